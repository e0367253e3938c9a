#include "services/cli/zones/orphans.h"

#include <stdlib.h>
#include <string.h>

#include "common/wire/open_moves.h"
#include "common/zone/corrections.h"

struct history {
    const char *zone;
    struct open_moves *moves;
    struct names receipt_ids;
    Reslot__Outcome *outcomes; /* the latest of each receipt, without its strings */
    size_t outcome_capacity;
};

static void take_outcome(struct history *history, const Reslot__Outcome *outcome)
{
    int32_t known = history->receipt_ids.count;
    int32_t number = names_add(&history->receipt_ids, outcome->receipt_id);
    history->outcomes = memory_grow(history->outcomes, &history->outcome_capacity,
                                    (size_t)history->receipt_ids.count, sizeof *history->outcomes);
    if (number == known || outcome->revision >= history->outcomes[number].revision) {
        history->outcomes[number] = *outcome;
    }
}

static void take(void *context, const Reslot__Envelope *message)
{
    struct history *history = context;
    open_moves_take(history->moves, message);
    if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        struct arena arena = {0};
        struct error unused;
        const Reslot__Outcome *outcome =
            wire_decode(&arena, &reslot__outcome__descriptor, message->value, &unused);
        if (outcome != NULL && strcmp(outcome->zone, history->zone) == 0) {
            take_outcome(history, outcome);
        }
        arena_free(&arena);
    }
}

static void cancel(const struct history *history, struct change *change, struct orphans *found)
{
    for (const Reslot__Move *open = open_moves_next(history->moves, NULL); open != NULL;
         open = open_moves_next(history->moves, open)) {
        Reslot__Move move = *open;
        move.cancelled = true;
        move.revision++;
        change_send(change, RESLOT__TOPIC__TOPIC_MOVES, &move.base);
        found->moves++;
    }
    for (int32_t number = 0; number < history->receipt_ids.count; number++) {
        const Reslot__Outcome *last = &history->outcomes[number];
        if (last->status == RESLOT__OUTCOME__STATUS__PLANNED ||
            last->status == RESLOT__OUTCOME__STATUS__WAITING) {
            Stored__Receipt receipt = STORED__RECEIPT__INIT;
            receipt.receipt_id = (char *)names_at(&history->receipt_ids, number);
            receipt.revision = last->revision;
            receipt.boxes = last->boxes;
            receipt.boxes_stored = last->boxes_stored;
            change_report(change, receipt, RESLOT__OUTCOME__STATUS__CANCELLED, REPLACED_CAUSE);
            found->receipts++;
        }
    }
}

/* A receipt may have no outcome yet. Its memo stays, so the ERP must be told. */
static void take_receipts(struct history *history, const struct zone *zone)
{
    for (const struct record *each = zone->receipts.first; each != NULL; each = each->next) {
        Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
        outcome.receipt_id = record_receipt(each)->receipt_id;
        outcome.status = RESLOT__OUTCOME__STATUS__WAITING;
        outcome.boxes = record_receipt(each)->boxes;
        take_outcome(history, &outcome);
    }
}

static bool take_outbox(struct history *history, const struct live *live, struct arena *arena,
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
        take(history, view.outbox.items[i]);
    }
    return true;
}

bool orphans_cancel(const struct exchange *exchange, const struct live *live, struct change *change,
                    struct orphans *found, struct error *error)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_MOVES,
                                           RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
                                           RESLOT__TOPIC__TOPIC_OUTCOMES};
    struct history history = {.zone = change->zone->name,
                              .moves = open_moves_create(change->zone->name)};
    *found = (struct orphans){0};
    bool done = take_outbox(&history, live, change->arena, ACTOR_PLANNER, error) &&
                take_outbox(&history, live, change->arena, ACTOR_EXECUTOR, error) &&
                (exchange_read(exchange, topics, COUNT_OF(topics), take, &history, error) ||
                 error_prefix(error, "the moves to cancel must be read from Kafka"));
    if (done) {
        if (live->zone != NULL) {
            take_receipts(&history, live->zone);
        }
        cancel(&history, change, found);
    }
    open_moves_destroy(history.moves);
    names_free(&history.receipt_ids);
    free(history.outcomes);
    return done;
}
