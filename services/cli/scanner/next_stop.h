/* Where a worker goes next. No I/O.
 *
 * Of the stops that can be made now, the first of these wins:
 *
 *     1. Back to its cell with a box on the cart whose move is no longer open.
 *     2. A move that this device has claimed and not begun.
 *     3. Any stop rather than one that leads into a bay where another device works.
 *     4. The next on the route of the last stop's plan, if it was planned for this cart.
 *     5. The nearest, or the oldest if places are not known. If that is on a route for this cart,
 *        the route is joined at its first open stop, unless that is a long detour.
 *
 * The handheld page has the same rules in next_stop.js, and tests/unit/scanner/stops.json holds
 * both to them. */
#ifndef SERVICES_CLI_SCANNER_NEXT_STOP_H
#define SERVICES_CLI_SCANNER_NEXT_STOP_H

#include "common/base/names.h"
#include "common/wire/open_moves.h"

enum {
    MOST_ABOARD = 64,
};

enum visit_act {
    VISIT_TAKE,
    VISIT_PUT,
    VISIT_RETURN,
};

struct visit {
    const Reslot__Move *move; /* NULL if there is nowhere to go */
    enum visit_act act;
};

/* It owns none of its members. */
struct trip {
    const char *device; /* or NULL */
    size_t cart;        /* its places */
    const Reslot__Move *aboard[MOST_ABOARD];
    size_t aboard_count;
    const struct names *skipped; /* move ids */
    struct visit last;           /* where the worker stands; without a move if that is not known */
};

struct visit next_stop(const struct open_moves *moves, const struct trip *trip);

/* Whether the stop after the last one on its route is not among the open moves. It may be about to
 * open, since a move waits for the one that empties its cell. */
bool next_stop_is_missing(const struct open_moves *moves, const struct trip *trip);

#endif
