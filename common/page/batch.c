#include "common/page/batch.h"

#include <stdlib.h>

#include "common/base/memory.h"

static const char *const role_names[] = {[CELL_HOME] = "home",
                                         [CELL_STRAY] = "stray",
                                         [CELL_GAP] = "gap",
                                         [CELL_HOLE] = "hole",
                                         [CELL_BLOCKED] = "blocked"};

/* `places` has, for each brand, its index in `names` plus one, or 0. */
static json_t *index_of_brand(const struct shelf *shelf, int32_t brand, json_t *names,
                              size_t *places)
{
    if (brand == RESLOT_FREE) {
        return json_null();
    }
    if (places[brand] == 0) {
        json_array_append_new(names, json_string(shelf_brand_name(shelf, brand)));
        places[brand] = json_array_size(names);
    }
    return json_integer((json_int_t)places[brand] - 1);
}

json_t *batch_of_cells(const struct shelf *shelf, const enum cell_role *roles,
                       const int32_t *numbers, size_t count)
{
    size_t *places = memory_alloc((size_t)shelf->brands.spellings.count, sizeof *places);
    json_t *names = json_array();
    json_t *rows = json_array();
    for (size_t i = 0; i < count; i++) {
        int32_t number = numbers[i];
        const struct cell *cell = &shelf->cells[number];
        json_t *brand = index_of_brand(shelf, cell->brand, names, places);
        json_array_append_new(rows, json_pack("[i s s o s?]", number, shelf_label(shelf, number),
                                              role_names[roles[number]], brand, cell->box_id));
    }
    free(places);
    return json_pack("{s:o, s:o}", "brands", names, "cells", rows);
}

void batch_place_move(json_t *move, int32_t from, int32_t to)
{
    if (from != RESLOT_NO_CELL) {
        json_object_set_new(move, "from_cell", json_integer(from));
    }
    if (to != RESLOT_NO_CELL) {
        json_object_set_new(move, "to_cell", json_integer(to));
    }
}
