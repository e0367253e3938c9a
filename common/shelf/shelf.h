/* A line of labelled cells in walking order, and the boxes in them. A zeroed shelf is empty. */
#ifndef COMMON_SHELF_SHELF_H
#define COMMON_SHELF_SHELF_H

#include <stdbool.h>

#include "common/solver/reslot.h"
#include "common/text/brands.h"

struct cell {
    int32_t brand; /* or RESLOT_FREE */
    bool blocked;  /* plans skip the cell, and leave a box in it where it is */
    char *box_id;  /* owned; NULL if the box has none */
};

struct shelf {
    struct names labels;                 /* one for each cell */
    bool has_upper_case, has_lower_case; /* in any label; a letter outside ASCII counts as both */
    struct cell *cells;
    size_t cell_capacity;
    struct brands brands;
    struct reslot_point *points; /* owned; one for each cell, or NULL if the shelf has no x and y */
    size_t point_capacity;
    double least_y; /* of the points: the ends of the aisles */
    double most_y;
};

static inline int32_t shelf_cell_count(const struct shelf *shelf)
{
    return shelf->labels.count;
}

static inline const char *shelf_label(const struct shelf *shelf, int32_t cell)
{
    return names_at(&shelf->labels, cell);
}

static inline const char *shelf_brand_name(const struct shelf *shelf, int32_t brand)
{
    return names_at(&shelf->brands.spellings, brand);
}

/* Both are "" if the cell has none. */
static inline const char *shelf_brand_in(const struct shelf *shelf, int32_t cell)
{
    int32_t brand = shelf->cells[cell].brand;
    return brand == RESLOT_FREE ? "" : shelf_brand_name(shelf, brand);
}

static inline const char *shelf_box_id_in(const struct shelf *shelf, int32_t cell)
{
    return shelf->cells[cell].box_id == NULL ? "" : shelf->cells[cell].box_id;
}

static inline bool shelf_has_mixed_labels(const struct shelf *shelf)
{
    return shelf->has_upper_case && shelf->has_lower_case;
}

/* Appends a free cell. NULL if the label is taken. Valid until the next append. */
struct cell *shelf_append(struct shelf *shelf, const char *label);

/* Give every cell its point once, or none. */
void shelf_set_point(struct shelf *shelf, int32_t cell, struct reslot_point point);

/* The cells as reslot_solver_create takes them. The caller frees the array. */
int32_t *shelf_contents(const struct shelf *shelf);

/* The same for reslot_solver_read, with the shelf as the context. */
reslot_cell_reader shelf_read_contents;

/* Whether cells of two shelves hold one brand, however each spells it, or are both free. */
bool shelf_same_brand(const struct shelf *one, int32_t cell, const struct shelf *other,
                      int32_t other_cell);

/* The cell that holds the box, or RESLOT_NO_CELL. It looks at every cell. */
int32_t shelf_find_box(const struct shelf *shelf, const char *box_id);

void shelf_free(struct shelf *shelf);

#endif
