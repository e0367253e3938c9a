#include "services/cli/demo/floor.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/memory.h"

/* NULL unless the cell is in use and holds that. */
static struct cell *cell_holding(struct shelf *floor, const char *label, int32_t brand)
{
    int32_t number = names_find(&floor->labels, label);
    struct cell *cell = number != NAMES_ABSENT ? &floor->cells[number] : NULL;
    return cell != NULL && !cell->blocked && cell->brand == brand ? cell : NULL;
}

bool floor_carry_out(struct shelf *floor, const Reslot__Move *move, struct error *error)
{
    int32_t brand = brands_add(&floor->brands, move->brand);
    struct cell *from = cell_holding(floor, move->from, brand);
    struct cell *to = cell_holding(floor, move->to, RESLOT_FREE);
    if (move->from[0] != '\0' && from == NULL) {
        return error_set(error, "move %s cannot be done: cell %s holds no box of %s", move->move_id,
                         move->from, move->brand);
    }
    if (move->to[0] != '\0' && to == NULL) {
        return error_set(error, "move %s cannot be done: cell %s is not free", move->move_id,
                         move->to);
    }
    if (from != NULL) {
        free(from->box_id);
        *from = (struct cell){.brand = RESLOT_FREE};
    }
    if (to != NULL) {
        to->brand = brand;
        to->box_id = move->box_id[0] != '\0' ? memory_copy_text(move->box_id) : NULL;
    }
    return true;
}

bool floor_matches(const struct shelf *floor, const struct shelf *stored, struct error *error)
{
    if (shelf_cell_count(floor) != shelf_cell_count(stored)) {
        return error_set(error, "the floor has %d cells and Redis %d", shelf_cell_count(floor),
                         shelf_cell_count(stored));
    }
    for (int32_t cell = 0; cell < shelf_cell_count(floor); cell++) {
        if (strcmp(shelf_brand_in(floor, cell), shelf_brand_in(stored, cell)) != 0 ||
            strcmp(shelf_box_id_in(floor, cell), shelf_box_id_in(stored, cell)) != 0) {
            return error_set(error,
                             "cell %s holds brand '%s', box '%s' on the floor, but brand '%s', "
                             "box '%s' in Redis",
                             shelf_label(floor, cell), shelf_brand_in(floor, cell),
                             shelf_box_id_in(floor, cell), shelf_brand_in(stored, cell),
                             shelf_box_id_in(stored, cell));
        }
    }
    return true;
}

void floor_sketch(struct shelf *sketch, const struct shelf *floor)
{
    for (int32_t brand = 0; brand < floor->brands.spellings.count; brand++) {
        brands_add(&sketch->brands, shelf_brand_name(floor, brand));
    }
    for (int32_t cell = 0; cell < shelf_cell_count(floor); cell++) {
        *shelf_append(sketch, shelf_label(floor, cell)) =
            (struct cell){.brand = floor->cells[cell].brand, .blocked = floor->cells[cell].blocked};
    }
}
