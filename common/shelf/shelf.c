#include "common/shelf/shelf.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"
#include "common/base/memory.h"

struct cell *shelf_append(struct shelf *shelf, const char *label)
{
    int32_t count = shelf_cell_count(shelf);
    if (names_add(&shelf->labels, label) != count) {
        return NULL;
    }
    for (const unsigned char *at = (const unsigned char *)label; *at != '\0'; at++) {
        shelf->has_upper_case |= *at > '~' || (*at >= 'A' && *at <= 'Z');
        shelf->has_lower_case |= *at > '~' || (*at >= 'a' && *at <= 'z');
    }
    shelf->cells =
        memory_grow(shelf->cells, &shelf->cell_capacity, (size_t)count + 1, sizeof *shelf->cells);
    shelf->cells[count] = (struct cell){.brand = RESLOT_FREE};
    return &shelf->cells[count];
}

void shelf_set_point(struct shelf *shelf, int32_t cell, struct reslot_point point)
{
    INVARIANT(cell >= 0 && cell < shelf_cell_count(shelf));
    shelf->least_y = shelf->points == NULL || point.y < shelf->least_y ? point.y : shelf->least_y;
    shelf->most_y = shelf->points == NULL || point.y > shelf->most_y ? point.y : shelf->most_y;
    shelf->points = memory_grow(shelf->points, &shelf->point_capacity,
                                (size_t)shelf_cell_count(shelf), sizeof point);
    shelf->points[cell] = point;
}

void shelf_read_contents(const void *shelf, int32_t first, int32_t count, int32_t *contents)
{
    /* A large shelf has left the cache, and the processor does not fetch ahead across pages. */
    enum {
        AHEAD = 512
    };
    const struct cell *cells = ((const struct shelf *)shelf)->cells;
    int32_t ahead = first + count + AHEAD <= shelf_cell_count(shelf) ? AHEAD : 0;
    for (int32_t i = 0; i < count; i++) {
        __builtin_prefetch(&cells[first + i + ahead]);
        int32_t brand = cells[first + i].brand;
        contents[i] = cells[first + i].blocked ? RESLOT_BLOCKED : brand;
    }
}

int32_t *shelf_contents(const struct shelf *shelf)
{
    int32_t *contents = memory_alloc((size_t)shelf_cell_count(shelf), sizeof *contents);
    shelf_read_contents(shelf, 0, shelf_cell_count(shelf), contents);
    return contents;
}

int32_t shelf_find_box(const struct shelf *shelf, const char *box_id)
{
    for (int32_t cell = 0; cell < shelf_cell_count(shelf); cell++) {
        if (shelf->cells[cell].box_id != NULL && strcmp(shelf->cells[cell].box_id, box_id) == 0) {
            return cell;
        }
    }
    return RESLOT_NO_CELL;
}

bool shelf_same_brand(const struct shelf *one, int32_t cell, const struct shelf *other,
                      int32_t other_cell)
{
    int32_t brand = one->cells[cell].brand;
    int32_t other_brand = other->cells[other_cell].brand;
    if (brand == RESLOT_FREE || other_brand == RESLOT_FREE) {
        return brand == other_brand;
    }
    return strcmp(names_at(&one->brands.keys, brand), names_at(&other->brands.keys, other_brand)) ==
           0;
}

void shelf_free(struct shelf *shelf)
{
    for (int32_t cell = 0; cell < shelf_cell_count(shelf); cell++) {
        free(shelf->cells[cell].box_id);
    }
    free(shelf->cells);
    free(shelf->points);
    names_free(&shelf->labels);
    brands_free(&shelf->brands);
    *shelf = (struct shelf){0};
}
