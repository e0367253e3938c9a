#include "common/store/orphans.h"

#include <stdlib.h>
#include <string.h>

#include "common/wire/open_moves.h"
#include "common/zone/state.h"

struct traces {
    const char *zone;
    struct orphans *found;
    struct open_moves *moves;
    struct names moved_receipt_ids; /* named by a published move */
    struct names receipt_ids;
    Reslot__Outcome *outcomes; /* the latest of each receipt, without its strings */
    size_t outcome_capacity;
};

static void take_outcome(struct traces *traces, const Reslot__Outcome *outcome)
{
    int32_t known = traces->receipt_ids.count;
    int32_t number = names_add(&traces->receipt_ids, outcome->receipt_id);
    traces->outcomes = memory_grow(traces->outcomes, &traces->outcome_capacity,
                                   (size_t)traces->receipt_ids.count, sizeof *traces->outcomes);
    if (number == known || outcome->revision >= traces->outcomes[number].revision) {
        traces->outcomes[number] = *outcome;
    }
}

static void note_move(struct traces *traces, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    struct error unused;
    const Reslot__Move *move =
        wire_decode(&arena, &reslot__move__descriptor, message->value, &unused);
    if (move != NULL && move->receipt_id[0] != '\0' && strcmp(move->zone, traces->zone) == 0) {
        names_add(&traces->moved_receipt_ids, move->receipt_id);
    }
    arena_free(&arena);
}

static void note_state(struct traces *traces, const Reslot__Envelope *message)
{
    struct arena arena = {0};
    struct error unused;
    const Reslot__ZoneState *state =
        wire_decode(&arena, &reslot__zone_state__descriptor, message->value, &unused);
    if (state != NULL && strcmp(state->zone, traces->zone) == 0) {
        int64_t revision = state->revision - (state->stopped[0] != '\0');
        if (revision > traces->found->state_revision) {
            traces->found->state_revision = revision;
            traces->found->state_parts = state->parts;
        }
    }
    arena_free(&arena);
}

/* The model is not given the state: after a stop it would have no move left to cancel. */
static void take(void *context, const Reslot__Envelope *message)
{
    struct traces *traces = context;
    if (message->topic == RESLOT__TOPIC__TOPIC_ZONES) {
        note_state(traces, message);
    } else if (message->topic != RESLOT__TOPIC__TOPIC_OPEN_MOVES) {
        open_moves_take(traces->moves, message);
    }
    if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        note_move(traces, message);
    }
    if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        struct arena arena = {0};
        struct error unused;
        const Reslot__Outcome *outcome =
            wire_decode(&arena, &reslot__outcome__descriptor, message->value, &unused);
        if (outcome != NULL && strcmp(outcome->zone, traces->zone) == 0) {
            take_outcome(traces, outcome);
        }
        arena_free(&arena);
    }
}

static void cancel(const struct traces *traces, struct arena *arena, struct orphans *found)
{
    for (const Reslot__Move *open = open_moves_next(traces->moves, NULL); open != NULL;
         open = open_moves_next(traces->moves, open)) {
        Reslot__Move move = *open;
        move.cancelled = true;
        move.revision++;
        envelopes_append(arena, &found->cancellations,
                         envelope_make(arena, RESLOT__TOPIC__TOPIC_MOVES, traces->zone, &move.base,
                                       WIRE_PROTOBUF));
        found->moves++;
    }
    for (int32_t number = 0; number < traces->receipt_ids.count; number++) {
        const Reslot__Outcome *last = &traces->outcomes[number];
        if (last->status == RESLOT__OUTCOME__STATUS__PLANNED ||
            last->status == RESLOT__OUTCOME__STATUS__WAITING) {
            Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
            outcome.receipt_id = (char *)names_at(&traces->receipt_ids, number);
            outcome.zone = (char *)traces->zone;
            outcome.status = RESLOT__OUTCOME__STATUS__CANCELLED;
            outcome.reason = (char *)found->reason;
            outcome.revision = last->revision + 1;
            outcome.boxes = last->boxes;
            outcome.boxes_stored = last->boxes_stored;
            envelopes_append(arena, &found->cancellations,
                             envelope_make(arena, RESLOT__TOPIC__TOPIC_OUTCOMES, traces->zone,
                                           &outcome.base, WIRE_PROTOBUF));
            found->receipts++;
        }
    }
}

/* A receipt's moves may have reached Kafka without its outcome. Some of its boxes may be put away,
 * so the ERP must not just send it again. */
static void take_moved_receipts(struct traces *traces)
{
    for (int32_t number = 0; number < traces->moved_receipt_ids.count; number++) {
        Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
        outcome.receipt_id = (char *)names_at(&traces->moved_receipt_ids, number);
        outcome.status = RESLOT__OUTCOME__STATUS__PLANNED;
        take_outcome(traces, &outcome);
    }
}

/* A receipt may have no outcome yet. Its idempotency key stays, so the ERP must be told. */
static void take_receipts(struct traces *traces, const struct zone *zone)
{
    for (const struct record *each = zone->receipts.first; each != NULL; each = each->next) {
        Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
        outcome.receipt_id = record_receipt(each)->receipt_id;
        outcome.status = RESLOT__OUTCOME__STATUS__WAITING;
        outcome.boxes = record_receipt(each)->boxes;
        take_outcome(traces, &outcome);
    }
}

static bool take_outbox(struct traces *traces, const struct live *live, struct arena *arena,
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
        take(traces, view.outbox.items[i]);
    }
    return true;
}

bool orphans_find(const struct kafka_port *kafka, const struct live *live, struct arena *arena,
                  struct orphans *found, struct error *error)
{
    static const Reslot__Topic topics[] = {
        RESLOT__TOPIC__TOPIC_MOVES, RESLOT__TOPIC__TOPIC_CONFIRMATIONS,
        RESLOT__TOPIC__TOPIC_OUTCOMES, RESLOT__TOPIC__TOPIC_ZONES};
    struct traces traces = {
        .zone = live->name, .found = found, .moves = open_moves_create(live->name)};
    bool done =
        take_outbox(&traces, live, arena, ACTOR_PLANNER, error) &&
        take_outbox(&traces, live, arena, ACTOR_EXECUTOR, error) &&
        (kafka->read_topics(kafka->context, topics, COUNT_OF(topics), take, &traces, error) ||
         error_prefix(error, "the moves to cancel must be read from Kafka"));
    if (done) {
        take_moved_receipts(&traces);
        if (live->zone != NULL) {
            take_receipts(&traces, live->zone);
        }
        cancel(&traces, arena, found);
    }
    open_moves_destroy(traces.moves);
    names_free(&traces.moved_receipt_ids);
    names_free(&traces.receipt_ids);
    free(traces.outcomes);
    return done;
}

bool orphans_cancel(const struct live *live, struct change *change, struct orphans *found,
                    struct error *error)
{
    bool done = orphans_find(&live->journal->kafka, live, change->arena, found, error);
    state_inherit(&change->zone->head, found->state_revision + 1, 0); /* that of the stop */
    for (size_t i = 0; i < found->cancellations.count; i++) {
        envelopes_append(change->arena, &change->outboxes[ACTOR_EXECUTOR],
                         found->cancellations.items[i]);
    }
    return done;
}
