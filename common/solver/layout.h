/* What the solver's methods share: the question, and the form of an answer.
 *
 * A position is a cell's number once the blocked cells are left out.
 *
 *     position   0 1 2 3 4 5 6 7
 *     shelf      B B . B U U . .     runs   B 0+2, B 3+1, U 4+2      2 B incoming
 *     layout     B B B B B U U .     spans  B 0+5, U 5+2             1 relocation */
#ifndef COMMON_SOLVER_LAYOUT_H
#define COMMON_SOLVER_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

/* Consecutive positions that belong to one brand. */
struct span {
    int32_t brand;
    int32_t start;
    int32_t length;
};

struct problem {
    int32_t position_count;
    const struct span *runs; /* the longest runs of one brand's boxes, in walking order */
    int32_t run_count;
    const int32_t *incoming; /* boxes, by brand; they fit */
    int32_t brand_count;     /* a brand may have no box at all */
    bool packed;             /* every span must be exactly as long as its brand has boxes */
};

/* Where the brands end up: disjoint spans in walking order, one for each brand that has boxes, each
 * at least as long as its brand has boxes, old and incoming. A box inside its brand's span stays;
 * every other one is a relocation. */
struct layout {
    struct span *spans; /* room for brand_count */
    int32_t span_count;
    int32_t relocations;
};

#endif
