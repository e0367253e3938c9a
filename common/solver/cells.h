/* Whether each cell is free, blocked or holds a box, at two bits a cell. Brands are in line.h.
 * Ranges are [start, end). */
#ifndef COMMON_SOLVER_CELLS_H
#define COMMON_SOLVER_CELLS_H

#include <stdbool.h>
#include <stdint.h>

enum cell_kind {
    KIND_BOX,
    KIND_FREE,
    KIND_BLOCKED,
};

struct cells {
    int32_t count;
    int32_t free_count;
    int32_t blocked_count;
    uint64_t *free;
    uint64_t *blocked;     /* NULL until cells_allow_blocking */
    int32_t *blocked_tree; /* a Fenwick tree of the blocked cells in each word */
};

/* Every cell starts with a box. Both give false if memory ran out. */
bool cells_init(struct cells *cells, int32_t count);
bool cells_allow_blocking(struct cells *cells);
void cells_release(struct cells *cells);

enum cell_kind cells_kind(const struct cells *cells, int32_t cell);
void cells_set(struct cells *cells, int32_t cell, enum cell_kind kind);

/* Frees a range in which every cell holds a box. */
void cells_free_range(struct cells *cells, int32_t start, int32_t end);

/* The first such cell of the range, or `end`; the last one, or `start - 1`. */
int32_t cells_first(const struct cells *cells, enum cell_kind kind, int32_t start, int32_t end);
int32_t cells_last(const struct cells *cells, enum cell_kind kind, int32_t start, int32_t end);

int32_t cells_count_boxes(const struct cells *cells, int32_t start, int32_t end);

int32_t cells_blocked_before(const struct cells *cells, int32_t cell);
int32_t cells_skip_blocked(const struct cells *cells, int32_t position);

/* How many cells in use lie before `cell`, which may be `count`. */
static inline int32_t cells_position(const struct cells *cells, int32_t cell)
{
    return cells->blocked_count == 0 ? cell : cell - cells_blocked_before(cells, cell);
}

/* The cell at a position. */
static inline int32_t cells_at(const struct cells *cells, int32_t position)
{
    return cells->blocked_count == 0 ? position : cells_skip_blocked(cells, position);
}

#endif
