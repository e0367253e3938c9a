#include "services/cli/operator/orphans.h"

#include <stdlib.h>
#include <string.h>

#include "common/wire/open_moves.h"
#include "common/zone/operations.h"

struct trail {
    const char *zone;
    struct open_moves *moves;
    struct names moved_receipt_ids; /* named by a published move */
    struct names receipt_ids;
    Reslot__Outcome *outcomes; /* the latest of each receipt, without its strings */
    size_t outcome_capacity;
};

static void take_outcome(struct trail *trail, const Reslot__Outcome *outcome)
{
    int32_t known = trail->receipt_ids.count;
    int32_t number = names_add(&trail->receipt_ids, outcome->receipt_id);
    trail->outcomes = memory_grow(trail->outcomes, &trail->outcome_capacity,
                                  (size_t)trail->receipt_ids.count, sizeof *trail->outcomes);
    if (number == known || outcome->revision >= trail->outcomes[number].revision) {
        trail->outcomes[number] = *outcome;
    }
}

static void note_move(struct trail *trail, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    struct error unused;
    const Reslot__Move *move =
        wire_decode(&arena, &reslot__move__descriptor, message->value, &unused);
    if (move != NULL && move->receipt_id[0] != '\0' && strcmp(move->zone, trail->zone) == 0) {
        names_add(&trail->moved_receipt_ids, move->receipt_id);
    }
    arena_free(&arena);
}

static void take(void *context, const Reslot__Envelope *message)
{
    struct trail *trail = context;
    open_moves_take(trail->moves, message);
    if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        note_move(trail, message);
    }
    if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        struct arena arena = {0};
        struct error unused;
        const Reslot__Outcome *outcome =
            wire_decode(&arena, &reslot__outcome__descriptor, message->value, &unused);
        if (outcome != NULL && strcmp(outcome->zone, trail->zone) == 0) {
            take_outcome(trail, outcome);
        }
        arena_free(&arena);
    }
}

static void cancel(const struct trail *trail, struct change *change, struct orphans *found)
{
    for (const Reslot__Move *open = open_moves_next(trail->moves, NULL); open != NULL;
         open = open_moves_next(trail->moves, open)) {
        Reslot__Move move = *open;
        move.cancelled = true;
        move.revision++;
        change_send(change, RESLOT__TOPIC__TOPIC_MOVES, &move.base);
        found->moves++;
    }
    for (int32_t number = 0; number < trail->receipt_ids.count; number++) {
        const Reslot__Outcome *last = &trail->outcomes[number];
        if (last->status == RESLOT__OUTCOME__STATUS__PLANNED ||
            last->status == RESLOT__OUTCOME__STATUS__WAITING) {
            Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
            outcome.receipt_id = (char *)names_at(&trail->receipt_ids, number);
            outcome.zone = (char *)trail->zone;
            outcome.status = RESLOT__OUTCOME__STATUS__CANCELLED;
            outcome.reason = REPLACED_CAUSE;
            outcome.revision = last->revision + 1;
            outcome.boxes = last->boxes;
            outcome.boxes_stored = last->boxes_stored;
            change_send(change, RESLOT__TOPIC__TOPIC_OUTCOMES, &outcome.base);
            found->receipts++;
        }
    }
}

/* A receipt's moves may have reached Kafka without its outcome. Some of its boxes may be put away,
 * so the ERP must not just send it again. */
static void take_moved_receipts(struct trail *trail)
{
    for (int32_t number = 0; number < trail->moved_receipt_ids.count; number++) {
        Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
        outcome.receipt_id = (char *)names_at(&trail->moved_receipt_ids, number);
        outcome.status = RESLOT__OUTCOME__STATUS__PLANNED;
        take_outcome(trail, &outcome);
    }
}

/* A receipt may have no outcome yet. Its idempotency key stays, so the ERP must be told. */
static void take_receipts(struct trail *trail, const struct zone *zone)
{
    for (const struct record *each = zone->receipts.first; each != NULL; each = each->next) {
        Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
        outcome.receipt_id = record_receipt(each)->receipt_id;
        outcome.status = RESLOT__OUTCOME__STATUS__WAITING;
        outcome.boxes = record_receipt(each)->boxes;
        take_outcome(trail, &outcome);
    }
}

static bool take_outbox(struct trail *trail, const struct live *live, struct arena *arena,
                        enum actor actor, struct error *error)
{
    struct store_query query = {.zone = live->name, .actor = actor};
    struct redis_call *call = store_read(arena, &live->store, &query);
    live->redis.run(live->redis.context, arena, &call, 1);
    struct store_view view;
    if (!store_view(arena, &query, call, &view, error)) {
        return view.stamp != NULL; /* a damaged one is never published */
    }
    for (size_t i = 0; i < view.outbox.count; i++) {
        take(trail, view.outbox.items[i]);
    }
    return true;
}

bool orphans_cancel(const struct exchange *exchange, const struct live *live, struct change *change,
                    struct orphans *found, struct error *error)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_MOVES,
                                           RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
                                           RESLOT__TOPIC__TOPIC_OUTCOMES};
    struct trail trail = {.zone = change->zone->name,
                          .moves = open_moves_create(change->zone->name)};
    *found = (struct orphans){0};
    bool done = take_outbox(&trail, live, change->arena, ACTOR_PLANNER, error) &&
                take_outbox(&trail, live, change->arena, ACTOR_EXECUTOR, error) &&
                (exchange_read(exchange, topics, COUNT_OF(topics), take, &trail, error) ||
                 error_prefix(error, "the moves to cancel must be read from Kafka"));
    if (done) {
        take_moved_receipts(&trail);
        if (live->zone != NULL) {
            take_receipts(&trail, live->zone);
        }
        cancel(&trail, change, found);
    }
    open_moves_destroy(trail.moves);
    names_free(&trail.moved_receipt_ids);
    names_free(&trail.receipt_ids);
    free(trail.outcomes);
    return done;
}
