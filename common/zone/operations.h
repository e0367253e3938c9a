/* All that can happen to a zone. Each operation works on a change, checks the zone's rules, and
 * leaves its messages in the change's outboxes; an input that it refuses becomes a dead letter
 * there. The rules are under rules/, where moves.h and outcomes.h have the state diagrams. */
#ifndef COMMON_ZONE_OPERATIONS_H
#define COMMON_ZONE_OPERATIONS_H

#include "common/shelf/work.h"
#include "common/zone/change.h"

/* From the ERP. Each counts once, and is true if boxes came or room was made. The change must have
 * the idempotency keys that the event asks for. A receipt may replace another, and a pick may be
 * the undoing of one. */
bool zone_accept(struct change *change, const Reslot__Receipt *receipt,
                 const Reslot__Envelope *origin);
bool zone_cancel(struct change *change, const Reslot__Receipt *cancel,
                 const Reslot__Envelope *origin);
bool zone_pick(struct change *change, const Reslot__Pick *pick, const Reslot__Envelope *origin);

/* A correction that brings this zone nothing. If the zone has what it replaces, that is withdrawn.
 */
void zone_pass_over(struct change *change, const Reslot__Receipt *receipt);

/* Planning. */

/* If any box has no cell, asks for a plan once later arrivals have had this long to join it. */
void zone_await_plan(struct change *change, int64_t window_ms);

/* The boxes that the next plan takes in: those on the cart, then whole receipts, oldest first. A
 * receipt that does not fit waits, and those behind it go ahead. It lives in the arena. */
struct admission {
    struct demand {
        int32_t brand;
        int32_t boxes;
    } * demands; /* by rising brand */
    size_t demand_count;

    struct applicant *applicants;
    size_t applicant_count;
    const Stored__Move **boxes; /* by brand and then by age */
    size_t box_count;
    size_t *next_box; /* for each demand */
};

struct admission zone_admit(struct arena *arena, const struct zone *zone, int32_t free_cells);

/* The solver's answer for the projected shelf and an admission's demands. */
struct solution {
    const struct reslot_plan *plan; /* NULL if there was nothing to solve */
    const struct reslot_route *route;
    enum reslot_method method;
    const struct work *work;
    double solve_us;
};

/* Queues the moves, and tells each receipt whether it is planned or waits. */
void zone_plan(struct change *change, struct admission *admission, const struct solution *solution);

/* From a scanner. A repeat changes nothing, and after a refusal the move stays open. */
void zone_confirm(struct change *change, const Reslot__Confirmation *confirmation,
                  const Reslot__Envelope *origin);

/* From the clock. */

struct zone_timeouts {
    int64_t overdue_ms;        /* an open move is announced again this often */
    int64_t claim_ms;          /* a claim lapses */
    int64_t hold_ms;           /* a deferred input becomes a dead letter */
    int64_t keep_cancelled_ms; /* a late DONE is no longer understood */
};

/* A timeout says that no message came in time, so none runs out while there is a backlog. */
void zone_expire(struct change *change, const struct zone_timeouts *timeouts);

/* When that next has something to do; 0 if never. */
int64_t zone_expiry_ms(const struct zone_timeouts *timeouts, const Stored__Head *head,
                       bool has_backlog);

/* From an operator. After any of these the zone is planned again. */

/* False if the cell was so already. A box in the cell stays there. */
bool zone_block(struct change *change, int32_t cell, bool blocked);

/* Asks for a plan that brings strays home, and that closes the holes too if `packed`. */
void zone_tidy(struct change *change, bool packed);

/* The cells that a count found otherwise than the zone had them, in the change's arena. */
struct differences {
    struct difference {
        int32_t cell;
        struct box before;
        struct box after;
    } * items;
    size_t count;
};

/* Makes the cells that `counted` lists, which the zone must all have, hold what it says. It blocks
 * the cells that it marks and unblocks none. A box without an id keeps the one it had. */
struct differences zone_count(struct change *change, const struct shelf *counted);

/* How a list of cells differs from the zone's. */
struct relayout {
    const struct shelf *cells;
    int32_t *old_cells; /* for each listed cell, or RESLOT_NO_CELL if it is new */
    int32_t *new_cells; /* for each of the zone's, or RESLOT_NO_CELL if it is dropped */
    int32_t culprit;    /* the listed cell that a refusal is about, or RESLOT_NO_CELL */
    int32_t added, dropped, relabelled, displaced;
    bool is_reordered;
    int32_t cancelled_moves;
};

/* `was` is NULL, or has each listed cell's former label or NULL. False if the list is refused. */
bool zone_match_cells(struct arena *arena, const struct zone *zone, const struct shelf *cells,
                      char *const *was, struct relayout *relayout, struct error *error);

/* Sets the change's zone to a new one with the listed cells, which the caller owns. The old one is
 * left with uncommitted writes. */
void zone_update(struct change *change, const struct relayout *relayout);

/* Before a zone is replaced or removed: makes dead letters of its deferred inputs, and cancels its
 * open moves and unfinished receipts, unless it is too far behind to know which those are. */
void zone_discard(struct change *change, bool is_current, const char *cause);

#define REPLACED_CAUSE "the zone's shelf was loaded anew"
#define REMOVED_CAUSE "the zone was removed"

/* Ends every change: applies deferred inputs, opens the moves whose cells are ready, reports the
 * receipts that are stored, and wakes the other service if there is work for it. */
void change_settle(struct change *change);

#endif
