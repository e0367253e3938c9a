/* The assignment method: a layout read from the flow. */
#ifndef COMMON_SOLVER_ASSIGNMENT_H
#define COMMON_SOLVER_ASSIGNMENT_H

#include "common/solver/layout.h"
#include "common/solver/line.h"

enum coverage {
    COVER_CHANGES, /* leave out the brands that neither move nor receive */
    COVER_ALL,
};

/* Lays out a grouped line; `relocations` is not counted. The caller frees the spans, also after a
 * false result, which means that memory ran out or the flow is broken. */
bool assignment_layout(struct line *line, enum coverage coverage, struct layout *layout);

/* The optimum of (5)-(8), or -1 for a shelf that is not packed or a brand that is new. */
int64_t assignment_objective(struct line *line);

/* No plan has fewer relocations. */
int32_t assignment_bound(struct line *line);

#endif
