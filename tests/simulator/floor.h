/* One zone as it really is: where each box stands, and what its people have sent and been told.
 * It shares no logic with the product. All of it lives in the world's arena. */
#ifndef TESTS_SIMULATOR_FLOOR_H
#define TESTS_SIMULATOR_FLOOR_H

#include "common/base/random.h"
#include "common/store/live.h"

enum {
    MOST_CELLS = 16,
    BRAND_COUNT = 6,
    REVISIONS_KEPT = 16,
};

/* Where a box is, if not in a cell. */
enum {
    ON_DOCK = -1,
    ON_CART = -2,
    GONE = -3,
    ABOARD = -4, /* between the two stops of a RELOCATE; ON_CART is after a LIFT */
};

struct real_box {
    const char *brand;
    const char *id;            /* may be empty */
    struct shipment *shipment; /* the first receipt of its delivery, or NULL */
    bool was_put_away;
    int32_t place;
    uint32_t visited; /* a bit for each cell that it was in since Redis last equalled the floor */
    struct real_box *next;
};

struct real_cell {
    struct real_box *box;
    bool blocked;

    /* Since Redis last equalled the floor. */
    bool disturbed;     /* something unplanned happened here */
    bool was_picked;    /* by a pick that named only the cell */
    bool had_stray_box; /* from an actual_cell or a cancelled move */
};

/* A receipt, as the ERP knows it. */
struct shipment {
    const char *id;
    struct sent *sent;
    struct shipment *first;    /* of the chain of corrections that it is part of */
    struct shipment *replaces; /* or NULL */
    bool is_replaced;
    int32_t created;
    uint32_t former_revisions; /* the outcomes up to this one are of a deleted document */
    uint32_t boxes;
    uint32_t put_away; /* of a first receipt: under any of its chain */
    uint64_t number;   /* its record in Redis, once that was seen */
    bool cancel_sent;
    const Reslot__Outcome *outcome; /* the highest revision, but for REJECTED */
    struct shipment *next;
};

/* A pick that may still be undone. */
struct undoable_pick {
    struct sent *sent;
    const char *id;
    struct real_box *box; /* NULL if there is none */
    int32_t cell;
};

/* A move. */
struct task {
    const char *id;
    const Reslot__Move *move; /* as first published; NULL until then */
    int32_t from, to;         /* places */
    const char *assignees[REVISIONS_KEPT];
    bool was_committed, was_withdrawn, was_overdue; /* as seen in Redis */
    bool is_offered, is_cancelled;                  /* as the scanners have read */
    bool was_done;
    struct real_box *aboard; /* its box, while that is on the way */
    int64_t closed_ms;       /* when the floor reported on it; 0 if it has not */
    bool was_mistyped;       /* that report named no cell of the zone, and nothing was done */
    bool was_refused;        /* that report became a dead letter */
    struct task *next;
};

struct announcement {
    struct task *task;
    const Reslot__Move *move;
    struct announcement *prev, *next;
};

struct floor {
    const char *name;
    struct real_cell cells[MOST_CELLS];
    int32_t cell_count;
    struct real_box *boxes;
    bool off_shelf_disturbed;

    struct shipment *shipments;
    struct undoable_pick last_pick;
    bool awaits_erp; /* nobody works until the ERP's last message is applied */
    struct task *tasks;
    struct announcement *unread;

    struct live redis;      /* the zone as of its latest commit that counts */
    uint64_t last_deferred; /* the highest number of a deferred input seen there */

    bool is_halted;     /* an operator has stopped all work */
    bool is_lost;       /* Redis and Kafka have lost it, and the shelf is not loaded anew yet */
    bool is_stopped;    /* a service has found that out */
    bool needs_count;   /* a true pick or confirmation became a dead letter */
    bool was_ambiguous; /* something happened after which that is allowed */
    bool lost_track;    /* it has happened, so boxes on the dock and the cart may be unaccounted */
};

const char *floor_brand(int32_t number);
const char *floor_label(int32_t cell);

/* The cell's number, or `otherwise` if the floor has no such label. */
int32_t floor_cell(const struct floor *floor, const char *label, int32_t otherwise);

struct real_box *floor_add_box(struct floor *floor, struct arena *arena, struct real_box box);
void floor_carry(struct floor *floor, struct real_box *box, int32_t place);
void floor_disturb(struct floor *floor, int32_t place);
bool floor_is_disturbed(const struct floor *floor, int32_t place);

/* A cell with a box or without, as asked; or RESLOT_NO_CELL. */
int32_t floor_random_cell(const struct floor *floor, struct random *random, bool with_box);

int32_t floor_free_cells(const struct floor *floor);

/* Of one shipment, or with NULL of any. */
int32_t floor_boxes_at(const struct floor *floor, int32_t place, const struct shipment *shipment);
bool floor_is_grouped(const struct floor *floor);

/* What a stock count would write down. */
struct shelf floor_shelf(const struct floor *floor);

/* The task with this id, a new one if need be. */
struct task *floor_task(struct floor *floor, struct arena *arena, const char *move_id);

/* NULL if the ERP sent no such receipt. */
struct shipment *floor_shipment(const struct floor *floor, const char *receipt_id);

#endif
