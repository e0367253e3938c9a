/* A live zone in memory: the confirmed shelf, and the records of all that is unfinished.
 *
 *     cells      | A | A | B | B | . |        the confirmed shelf
 *     queues               m1      m1         m1: RELOCATE B, open because it heads both queues
 *                          m2                 m2: PUTAWAY A, queued behind m1
 *     projected  | A | A | A | B | B |        each cell after the last move of its queue
 *
 * Carrying out the queued and open moves by rising `order` is always possible. Open moves share no
 * cell, so they can be done in any order.
 *
 * Read the fields freely, but change a zone only through operations.h. What a change writes goes
 * into an undo log, from which it is either stored as a delta or taken back. */
#ifndef COMMON_ZONE_ZONE_H
#define COMMON_ZONE_ZONE_H

#include "common/base/arena.h"
#include "common/base/tables.h"
#include "common/shelf/shelf.h"
#include "common/zone/ids.h"
#include "common/zone/lookup.h"
#include "reslot.pb-c.h"
#include "stored.pb-c.h"

struct box {
    int32_t brand;
    uint64_t serial;
    const char *id; /* may be empty */
};

#define NO_BOX ((struct box){RESLOT_FREE, 0, ""})

struct record_list {
    struct record *first;
    int32_t count;
};

/* A record, and what it points to, stays valid until zone_keep or zone_undo. */
struct record {
    uint64_t number;
    ProtobufCMessage *message; /* a Move, Receipt, PutAway or Deferred; or NULL */
    ProtobufCMessage *before;  /* while it is in the undo log */
    bool is_logged;
    bool is_recalled; /* of a move: cancelled in this change, and not announced yet */

    struct record_list *list;
    struct record *prev, *next;
    struct record *behind[2]; /* of a move: the next in the queues of its `from` and its `to` */
    struct lookup_link links[LOOKUP_COUNT];

    struct record_list unplanned; /* of a receipt: its boxes that have no cell yet */
    int32_t moves;                /* of a receipt: all its moves, but for cancelled ones */
    int32_t putaways;             /* of a receipt: the PUTAWAYs among them */
    int32_t lost_boxes;           /* of a receipt: those that a late DONE may still put away */
    UT_hash_handle hh;
};

struct undo_log {
    Stored__Head head;
    int32_t brand_count;
    struct logged_cell {
        int32_t number;
        struct cell cell;
        uint64_t serial;
    } * cells;
    size_t cell_count, cell_capacity;
    struct record **records;
    size_t record_count, record_capacity;
    void **retired; /* replaced since the undo log began, and freed when it ends */
    size_t retired_count, retired_capacity;
};

struct unknown_part {
    int32_t cell; /* RESLOT_NO_CELL for the deltas themselves */
    UT_hash_handle hh;
    size_t size;
    uint8_t bytes[]; /* a message with no other fields */
};

struct zone {
    char *name;
    Stored__Head head; /* its counts are as of zone_fill_counts */
    struct shelf shelf;
    uint64_t *serials;
    struct record **queues;
    uint8_t *cell_flags;

    struct record *records;    /* a table by number */
    struct record_list cart;   /* unplanned boxes of no receipt: lifted, or put back */
    struct record_list queued; /* behind another move */
    struct record_list ready;  /* queued, but at the head of their queues */
    struct record_list open, cancelled, deferred;
    struct record_list receipts; /* the unfinished ones */

    struct ids box_ids; /* on the shelf, the dock or the cart; the place is a cell */
    struct lookup_table lookups[LOOKUP_COUNT];
    int32_t free_cells, blocked_cells;
    int32_t unplanned_boxes, overdue_moves, waiting_receipts;

    int32_t *dirty; /* cells whose projected content may have changed since zone_clear_dirty */
    size_t dirty_count, dirty_capacity;
    struct undo_log undo;
    ProtobufCBinaryData unknown_fields; /* of its snapshot, as a later release wrote them */
    struct unknown_part *unknown_parts; /* the same of its cells and deltas: a table by cell */
};

/* Takes the shelf over and leaves it empty. `serials` has one for each cell and is copied; with
 * NULL the boxes are numbered anew. */
struct zone *zone_create(const char *name, struct shelf *shelf, const uint64_t *serials);
void zone_destroy(struct zone *zone);

/* Ends the undo log and begins another: the changes since it began stay, or are taken back. */
void zone_keep(struct zone *zone);
void zone_undo(struct zone *zone);

/* Before the head is stored: fills its counts, for readers that do not want the shelf. */
void zone_fill_counts(struct zone *zone);
void zone_clear_dirty(struct zone *zone);

/* The memory that the zone takes, counted in cells. A record weighs as much as several. */
int64_t zone_weight(const struct zone *zone);

/* Cells. */

struct box zone_box(const struct zone *zone, int32_t cell);
struct box zone_projected_box(const struct zone *zone, int32_t cell);

/* As the solver takes it: a brand, RESLOT_FREE or RESLOT_BLOCKED. */
int32_t zone_projected_content(const struct zone *zone, int32_t cell);

/* RESLOT_NO_CELL, with the cause, if there is no such cell. */
int32_t zone_find_cell(const struct zone *zone, const char *label, struct error *error);

static inline bool zone_has_box(const struct zone *zone, int32_t cell)
{
    return zone->shelf.cells[cell].brand != RESLOT_FREE;
}

/* Records. */

/* NULL if the number has no record, or one of another kind. */
struct record *zone_record(const struct zone *zone, uint64_t number);
const Stored__Move *zone_move(const struct zone *zone, uint64_t number);
const Stored__Receipt *zone_receipt(const struct zone *zone, uint64_t number);

static inline const void *record_message(const struct record *record,
                                         const ProtobufCMessageDescriptor *type)
{
    bool matches = record != NULL && record->message != NULL && record->message->descriptor == type;
    return matches ? record->message : NULL;
}

static inline const Stored__Move *record_move(const struct record *record)
{
    return record_message(record, &stored__move__descriptor);
}

static inline const Stored__Receipt *record_receipt(const struct record *record)
{
    return record_message(record, &stored__receipt__descriptor);
}

static inline const Stored__PutAway *record_put_away(const struct record *record)
{
    return record_message(record, &stored__put_away__descriptor);
}

static inline const Stored__Deferred *record_deferred(const struct record *record)
{
    return record_message(record, &stored__deferred__descriptor);
}

/* A list's records by rising number, then NULL. The zone may change while they are visited. */
struct record **zone_list(struct arena *arena, const struct record_list *list);

/* By rising number. */
void records_sort(struct arena *arena, struct record **records, size_t count);

/* The newest record of a receipt with this id, finished or not; or NULL. */
const Stored__Receipt *zone_find_receipt(const struct zone *zone, const char *receipt_id);

/* The open move to or from the cell, or NULL. */
const Stored__Move *zone_open_move(const struct zone *zone, int32_t cell);

/* The PUTAWAY of the box with this id, else its DROP; or NULL. */
const Stored__Move *zone_find_incoming(const struct zone *zone, const char *box_id);

/* Whether the move is still to be done. NULL is not. */
bool move_is_live(const Stored__Move *move);

/* Going by the move alone; see also move_awaits_lift. */
enum whereabouts move_whereabouts(const Stored__Move *move);

/* Whether the move is a DROP whose box is not lifted yet. */
bool move_awaits_lift(const struct zone *zone, const Stored__Move *move);

/* Which of a move's `behind` links belongs to the queue of this cell. */
static inline int queue_side(const struct record *record, int32_t cell)
{
    return record_move(record)->to == cell;
}

static inline bool receipt_is_finished(const Stored__Receipt *receipt)
{
    return receipt->status == RESLOT__OUTCOME__STATUS__STORED ||
           receipt->status == RESLOT__OUTCOME__STATUS__CANCELLED;
}

static inline struct box move_box(const Stored__Move *move)
{
    return (struct box){move->brand, move->serial, move->box_id};
}

#endif
