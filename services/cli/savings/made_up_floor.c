#include "services/cli/savings/made_up_floor.h"

#include <stdlib.h>

#include "common/base/memory.h"
#include "common/shelf/sample.h"

enum {
    CELLS_A_BAY = 5,
    BAYS_AN_AISLE = 25,
    PERCENT_FULL_AT_PEAK = 93,
};

static const double BAY_M = 0.6;
static const double AISLE_M = 3;

const char made_up_floor_text[] =
    "The floor is made up: aisles 3 m apart, of 25 bays of 0.6 m with 5 cells each.";

/* The walking order goes up one aisle and down the next. */
void made_up_floor_place(struct shelf *shelf)
{
    for (int32_t cell = 0; cell < shelf_cell_count(shelf); cell++) {
        int32_t aisle = cell / CELLS_A_BAY / BAYS_AN_AISLE;
        int32_t bay = cell / CELLS_A_BAY % BAYS_AN_AISLE;
        bay = aisle % 2 == 0 ? bay : BAYS_AN_AISLE - 1 - bay;
        shelf_set_point(shelf, cell, (struct reslot_point){aisle * AISLE_M, bay * BAY_M});
    }
}

bool made_up_floor_stock(struct shelf *shelf, struct history *history, int32_t cells, uint64_t seed,
                         struct error *error)
{
    if (cells == 0) {
        cells = (history->most_boxes * 100 / PERCENT_FULL_AT_PEAK / CELLS_A_BAY + 1) * CELLS_A_BAY;
    }
    if (cells < history->most_boxes) {
        return error_set(error, "--cells is %d, but at its peak the history holds %d boxes", cells,
                         history->most_boxes);
    }
    int32_t *sizes = memory_alloc((size_t)shelf->brands.keys.count, sizeof *sizes);
    for (size_t i = 0; i < history->stock_count; i++) {
        sizes[history->lines[i].brand] += history->lines[i].boxes;
    }
    /* Shuffled, or brands that a file lists together, and that often grow together, would be
     * neighbours. */
    struct random random = {~seed};
    int32_t *order = memory_alloc((size_t)shelf->brands.keys.count, sizeof *order);
    for (int32_t brand = 0; brand < shelf->brands.keys.count; brand++) {
        int32_t place = random_below(&random, brand + 1);
        order[brand] = order[place];
        order[place] = brand;
    }
    sample_stock(shelf, cells, sizes, order, &random);
    free(order);
    made_up_floor_place(shelf);
    history->stock_is_shelved = true;
    free(sizes);
    return true;
}
