#include "services/cli/demo/sample_erp.h"

#include <string.h>

#include "common/base/clock.h"
#include "common/base/limits.h"
#include "common/wire/receipt_message.h"

#define OWN_ID_START "ERP-"

enum {
    SLICE_MS = 50,
    PATIENCE_MS = 60000, /* without any message */
};

bool erp_open(struct erp *erp, struct processes *processes, struct error *error)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_PLANS, RESLOT__TOPIC__TOPIC_MOVES,
                                           RESLOT__TOPIC__TOPIC_OUTCOMES,
                                           RESLOT__TOPIC__TOPIC_DEAD_LETTERS};
    *erp = (struct erp){.processes = processes, .delivery.receipt_id = ""};
    erp->producer = producer_create(&processes->kafka, error);
    if (erp->producer != NULL) {
        erp->reader = reader_create(&processes->kafka, topics, COUNT_OF(topics), error);
    }
    return erp->reader != NULL;
}

static void forget(struct receipt_news *delivery)
{
    names_free(&delivery->move_ids);
    arena_free(&delivery->arena);
    *delivery = (struct receipt_news){0};
}

void erp_close(struct erp *erp)
{
    reader_destroy(erp->reader);
    producer_destroy(erp->producer);
    forget(&erp->delivery);
}

static void hear_plan(struct receipt_news *delivery, Reslot__Plan *plan)
{
    for (size_t i = 0; plan != NULL && i < plan->n_receipt_ids; i++) {
        if (strcmp(plan->receipt_ids[i], delivery->receipt_id) == 0) {
            delivery->plan = plan;
        }
    }
}

static void hear_move(struct receipt_news *delivery, Reslot__Move *move)
{
    if (move == NULL || names_find(&delivery->move_ids, move->move_id) != NAMES_ABSENT) {
        return;
    }
    names_add(&delivery->move_ids, move->move_id);
    delivery->moves = arena_extend(&delivery->arena, delivery->moves, delivery->move_count,
                                   sizeof *delivery->moves);
    delivery->moves[delivery->move_count++] = move;
    delivery->boxes_placed += move->to[0] != '\0';
}

static void hear_outcome(struct erp *erp, Reslot__Outcome *outcome)
{
    if (outcome == NULL) {
        return;
    }
    if (strcmp(outcome->receipt_id, erp->delivery.receipt_id) == 0 &&
        outcome->status != RESLOT__OUTCOME__STATUS__PLANNED) {
        erp->delivery.outcome = outcome;
    }
    if (strcmp(outcome->zone, VISITOR_ZONE) == 0 &&
        outcome->status == RESLOT__OUTCOME__STATUS__STORED) {
        erp->visitor_has_work = false;
    }
    const ProtobufCEnumValue *status = protobuf_c_enum_descriptor_get_value(
        &reslot__outcome__status__descriptor, (int)outcome->status);
    if (erp->has_company && status != NULL &&
        strncmp(outcome->receipt_id, OWN_ID_START, strlen(OWN_ID_START)) != 0) {
        printf("Your receipt %s is %s%s%s\n", outcome->receipt_id, status->name,
               outcome->reason[0] != '\0' ? ": " : ".", outcome->reason);
    }
}

static void hear(void *context, const Reslot__Envelope *message)
{
    struct erp *erp = context;
    struct arena *arena = &erp->delivery.arena;
    struct error unreadable;
    erp->heard_ms = clock_steady_ms();
    if (message->topic == RESLOT__TOPIC__TOPIC_PLANS) {
        hear_plan(&erp->delivery,
                  wire_decode(arena, &reslot__plan__descriptor, message->value, &unreadable));
    } else if (message->topic == RESLOT__TOPIC__TOPIC_MOVES) {
        hear_move(&erp->delivery,
                  wire_decode(arena, &reslot__move__descriptor, message->value, &unreadable));
    } else if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        hear_outcome(erp,
                     wire_decode(arena, &reslot__outcome__descriptor, message->value, &unreadable));
    } else if (envelope_header(arena, message, HEADER_CAUSE) != NULL) {
        printf("A message became a dead letter: %s\n",
               envelope_header(arena, message, HEADER_CAUSE));
    }
}

static bool listen_briefly(struct erp *erp, struct error *error)
{
    fflush(stdout);
    return producer_flush(erp->producer, SLICE_MS, error) != KAFKA_FATAL &&
           reader_follow(erp->reader, SLICE_MS, hear, erp, error) != KAFKA_FATAL &&
           processes_are_running(erp->processes, error);
}

/* The outcome can overtake the plan and its last moves, which are on other topics. */
static bool is_settled(const struct erp *erp)
{
    const struct receipt_news *delivery = &erp->delivery;
    if (delivery->outcome == NULL) {
        return false;
    }
    return erp->has_company || delivery->outcome->status != RESLOT__OUTCOME__STATUS__STORED ||
           (delivery->plan != NULL &&
            delivery->boxes_placed >= delivery->plan->incoming + delivery->plan->relocations);
}

bool erp_deliver(struct erp *erp, const struct incoming *incoming, struct error *error)
{
    struct receipt_news *delivery = &erp->delivery;
    forget(delivery);
    struct arena *arena = &delivery->arena;
    delivery->receipt_id = arena_format(arena, OWN_ID_START "%d", ++erp->receipt_count);
    Reslot__Receipt *receipt = receipt_message(arena, DEMO_ZONE, delivery->receipt_id, incoming);
    Reslot__Envelope *envelope = envelope_make(arena, RESLOT__TOPIC__TOPIC_RECEIPTS, DEMO_ZONE,
                                               &receipt->base, WIRE_PROTOBUF);
    if (envelope->value.len > LIMIT_MESSAGE_BYTES) {
        return error_set(error, "the receipt takes %zu bytes and the limit is %d; split it",
                         envelope->value.len, LIMIT_MESSAGE_BYTES);
    }
    producer_send(erp->producer, envelope);
    for (erp->heard_ms = clock_steady_ms(); !is_settled(erp);) {
        if (!listen_briefly(erp, error)) {
            return false;
        }
        if (!erp->has_company && clock_steady_ms() - erp->heard_ms > PATIENCE_MS) {
            return error_set(error, "nothing was heard of receipt %s for %d s",
                             delivery->receipt_id, PATIENCE_MS / 1000);
        }
    }
    return true;
}

void erp_send_to_visitor(struct erp *erp, const struct incoming *incoming)
{
    struct arena arena = {0};
    const char *id = arena_format(&arena, "PALLET-%d", ++erp->receipt_count);
    Reslot__Receipt *receipt = receipt_message(&arena, VISITOR_ZONE, id, incoming);
    producer_send(erp->producer, envelope_make(&arena, RESLOT__TOPIC__TOPIC_RECEIPTS, VISITOR_ZONE,
                                               &receipt->base, WIRE_PROTOBUF));
    erp->visitor_has_work = true;
    arena_free(&arena);
}

void erp_pick(struct erp *erp, const char *cell)
{
    struct arena arena = {0};
    Reslot__Pick pick = RESLOT__PICK__INIT;
    pick.pick_id = arena_format(&arena, OWN_ID_START "%d", ++erp->pick_count);
    pick.zone = arena_copy_text(&arena, DEMO_ZONE);
    pick.cell = arena_copy_text(&arena, cell);
    producer_send(erp->producer, envelope_make(&arena, RESLOT__TOPIC__TOPIC_PICKS, DEMO_ZONE,
                                               &pick.base, WIRE_PROTOBUF));
    arena_free(&arena);
}

bool erp_rest(struct erp *erp, int duration_ms, struct error *error)
{
    for (int64_t until_ms = clock_steady_ms() + duration_ms; clock_steady_ms() < until_ms;) {
        if (!listen_briefly(erp, error)) {
            return false;
        }
    }
    return true;
}
