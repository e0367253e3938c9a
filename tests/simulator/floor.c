#include "tests/simulator/floor.h"

#include <string.h>

#include "common/text/brands.h"

const char *floor_brand(int32_t number)
{
    static const char *const brands[BRAND_COUNT] = {"Ash", "Beech", "Cedar", "Elm", "Fir", "Oak"};
    return brands[number];
}

const char *floor_label(int32_t cell)
{
    static const char *const labels[MOST_CELLS] = {"0", "1", "2",  "3",  "4",  "5",  "6",  "7",
                                                   "8", "9", "10", "11", "12", "13", "14", "15"};
    return labels[cell];
}

int32_t floor_cell(const struct floor *floor, const char *label, int32_t otherwise)
{
    for (int32_t cell = 0; cell < floor->cell_count; cell++) {
        if (strcmp(floor_label(cell), label) == 0) {
            return cell;
        }
    }
    return otherwise;
}

struct real_box *floor_add_box(struct floor *floor, struct arena *arena, struct real_box box)
{
    box.next = floor->boxes;
    floor->boxes = arena_copy(arena, &box, sizeof box);
    floor_carry(floor, floor->boxes, box.place);
    return floor->boxes;
}

void floor_carry(struct floor *floor, struct real_box *box, int32_t place)
{
    if (box->place >= 0) {
        box->visited |= 1U << box->place;
        floor->cells[box->place].box = NULL;
    }
    box->place = place;
    if (place >= 0) {
        box->visited |= 1U << place;
        floor->cells[place].box = box;
    }
}

void floor_disturb(struct floor *floor, int32_t place)
{
    *(place >= 0 ? &floor->cells[place].disturbed : &floor->off_shelf_disturbed) = true;
}

bool floor_is_disturbed(const struct floor *floor, int32_t place)
{
    return place >= 0 ? floor->cells[place].disturbed : floor->off_shelf_disturbed;
}

int32_t floor_random_cell(const struct floor *floor, struct random *random, bool with_box)
{
    int32_t chosen = RESLOT_NO_CELL;
    int32_t seen = 0;
    for (int32_t cell = 0; cell < floor->cell_count; cell++) {
        if ((floor->cells[cell].box != NULL) == with_box && random_below(random, ++seen) == 0) {
            chosen = cell;
        }
    }
    return chosen;
}

int32_t floor_free_cells(const struct floor *floor)
{
    int32_t count = 0;
    for (int32_t cell = 0; cell < floor->cell_count; cell++) {
        count += floor->cells[cell].box == NULL && !floor->cells[cell].blocked;
    }
    return count;
}

int32_t floor_boxes_at(const struct floor *floor, int32_t place, const struct shipment *shipment)
{
    int32_t count = 0;
    for (const struct real_box *box = floor->boxes; box != NULL; box = box->next) {
        count += box->place == place && (shipment == NULL || box->shipment == shipment);
    }
    return count;
}

bool floor_is_grouped(const struct floor *floor)
{
    for (int32_t brand = 0; brand < BRAND_COUNT; brand++) {
        int32_t runs = 0;
        bool in_run = false;
        for (const struct real_cell *cell = floor->cells; cell < floor->cells + floor->cell_count;
             cell++) {
            if (cell->box != NULL && !cell->blocked) {
                bool is_own = cell->box->brand == floor_brand(brand);
                runs += is_own && !in_run;
                in_run = is_own;
            }
        }
        if (runs > 1) {
            return false;
        }
    }
    return true;
}

struct shelf floor_shelf(const struct floor *floor)
{
    struct shelf shelf = {0};
    for (int32_t number = 0; number < floor->cell_count; number++) {
        const struct real_box *box = floor->cells[number].box;
        struct cell *cell = shelf_append(&shelf, floor_label(number));
        cell->blocked = floor->cells[number].blocked;
        if (box != NULL) {
            cell->brand = brands_add(&shelf.brands, box->brand);
            cell->box_id = box->id[0] == '\0' ? NULL : memory_copy_text(box->id);
        }
    }
    return shelf;
}

struct task *floor_task(struct floor *floor, struct arena *arena, const char *move_id)
{
    struct task *task = floor->tasks;
    while (task != NULL && strcmp(task->id, move_id) != 0) {
        task = task->next;
    }
    if (task == NULL) {
        task = arena_alloc(arena, 1, sizeof *task);
        task->id = arena_copy_text(arena, move_id);
        LL_PREPEND(floor->tasks, task);
    }
    return task;
}

struct shipment *floor_shipment(const struct floor *floor, const char *receipt_id)
{
    struct shipment *shipment = floor->shipments;
    while (shipment != NULL && strcmp(shipment->id, receipt_id) != 0) {
        shipment = shipment->next;
    }
    return shipment;
}
