#include "common/shelf/census.h"

#include <stdlib.h>

#include "common/base/memory.h"

/* Boxes of one brand with no other brand's box between them. */
struct box_group {
    int32_t first;
    int32_t last;
    int32_t boxes;
};

/* Each brand's largest group. The caller frees the array. */
static struct box_group *find_main_groups(const struct shelf *shelf)
{
    struct box_group *main_groups =
        memory_alloc((size_t)shelf->brands.spellings.count, sizeof *main_groups);
    struct box_group group = {0};
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *cell = &shelf->cells[at];
        if (cell->blocked || cell->brand == RESLOT_FREE) {
            continue;
        }
        if (group.boxes == 0 || shelf->cells[group.first].brand != cell->brand) {
            group = (struct box_group){.first = at};
        }
        group.last = at;
        if (++group.boxes > main_groups[cell->brand].boxes) {
            main_groups[cell->brand] = group;
        }
    }
    return main_groups;
}

enum cell_role *census_roles(const struct shelf *shelf)
{
    enum cell_role *roles = memory_alloc((size_t)shelf_cell_count(shelf), sizeof *roles);
    struct box_group *main_groups = find_main_groups(shelf);
    int32_t previous_box = RESLOT_NO_CELL;
    for (int32_t at = 0; at < shelf_cell_count(shelf); at++) {
        const struct cell *cell = &shelf->cells[at];
        if (cell->blocked || cell->brand == RESLOT_FREE) {
            roles[at] = cell->blocked ? CELL_BLOCKED : CELL_GAP;
            continue;
        }
        const struct box_group *home = &main_groups[cell->brand];
        roles[at] = at >= home->first && at <= home->last ? CELL_HOME : CELL_STRAY;
        if (previous_box != RESLOT_NO_CELL && shelf->cells[previous_box].brand == cell->brand) {
            for (int32_t between = previous_box + 1; between < at; between++) {
                roles[between] = roles[between] == CELL_GAP ? CELL_HOLE : CELL_BLOCKED;
            }
        }
        previous_box = at;
    }
    free(main_groups);
    return roles;
}

struct census census_take(const struct shelf *shelf)
{
    struct census census = {.cells = shelf_cell_count(shelf)};
    enum cell_role *roles = census_roles(shelf);
    int32_t previous_brand = RESLOT_FREE;
    for (int32_t at = 0; at < census.cells; at++) {
        census.boxes += roles[at] == CELL_HOME || roles[at] == CELL_STRAY;
        census.free += roles[at] == CELL_GAP || roles[at] == CELL_HOLE;
        census.blocked += roles[at] == CELL_BLOCKED;
        census.strays += roles[at] == CELL_STRAY;
        census.holes += roles[at] == CELL_HOLE;
        if (roles[at] == CELL_HOME && shelf->cells[at].brand != previous_brand) {
            previous_brand = shelf->cells[at].brand;
            census.brands++;
        }
    }
    free(roles);
    return census;
}
