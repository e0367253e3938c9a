/* What each cell of a shelf is, in the terms of a warehouse in use, and how many there are. */
#ifndef COMMON_SHELF_CENSUS_H
#define COMMON_SHELF_CENSUS_H

#include "common/shelf/shelf.h"

enum cell_role {
    CELL_HOME,    /* a box in its brand's largest group; the first, among equals */
    CELL_STRAY,   /* any other box */
    CELL_GAP,     /* free, and not a hole */
    CELL_HOLE,    /* free, between two boxes of one brand */
    CELL_BLOCKED, /* whatever it holds */
};

/* A role for each cell. The caller frees the array. */
enum cell_role *census_roles(const struct shelf *shelf);

/* boxes + free + blocked = cells */
struct census {
    int32_t cells;
    int32_t boxes;
    int32_t free;
    int32_t blocked;
    int32_t strays; /* among the boxes */
    int32_t holes;  /* among the free cells */
    int32_t brands; /* that have one of those boxes */
};

struct census census_take(const struct shelf *shelf);

static inline bool census_is_grouped(const struct census *census)
{
    return census->strays == 0;
}

static inline bool census_is_packed(const struct census *census)
{
    return census->strays == 0 && census->holes == 0;
}

#endif
