#include "common/zone/messages.h"

#include <stdlib.h>
#include <string.h>

#include "common/shelf/work.h"

enum {
    ID_SIZE = 13 + 2 + 20, /* the generation in base 36, "-p", and a number */
};

/* Writes backwards from `end`, and returns the first digit. */
static char *put_digits(char *end, uint64_t number, unsigned base)
{
    do {
        *--end = "0123456789abcdefghijklmnopqrstuvwxyz"[number % base];
        number /= base;
    } while (number != 0);
    return end;
}

/* Every move needs several of these, and printf would be much of its cost. */
static char *make_id(struct arena *arena, const struct zone *zone, bool is_plan, uint64_t number)
{
    char text[ID_SIZE];
    char *first = put_digits(text + sizeof text, number, 10);
    if (is_plan) {
        *--first = 'p';
    }
    *--first = '-';
    first = put_digits(first, zone->head.generation, 36);
    return arena_copy(arena, first, (size_t)(text + sizeof text - first));
}

char *message_move_id(struct arena *arena, const struct zone *zone, uint64_t number)
{
    return make_id(arena, zone, false, number);
}

char *message_plan_id(struct arena *arena, const struct zone *zone, uint64_t number)
{
    return make_id(arena, zone, true, number);
}

uint64_t message_move_number(struct arena *arena, const struct zone *zone, const char *move_id)
{
    const char *dash = strchr(move_id, '-');
    uint64_t number = dash == NULL ? 0 : strtoull(dash + 1, NULL, 10);
    bool is_ours = number <= zone->head.last_number &&
                   strcmp(message_move_id(arena, zone, number), move_id) == 0;
    return is_ours ? number : 0;
}

bool message_is_of_earlier_shelf(const struct zone *zone, const char *move_id)
{
    char *end = NULL;
    uint64_t generation = strtoull(move_id, &end, 36);
    return end != move_id && *end == '-' && generation < zone->head.generation;
}

static char *label_of(const struct zone *zone, int32_t cell, char *as_published)
{
    if (as_published[0] != '\0') {
        return as_published;
    }
    return (char *)(cell == RESLOT_NO_CELL ? protobuf_c_empty_string
                                           : shelf_label(&zone->shelf, cell));
}

static int32_t centimetres(double metres)
{
    return (int32_t)(metres * 100 + (metres < 0 ? -0.5 : 0.5));
}

static Reslot__Move__Stop *stop_at(struct arena *arena, const struct zone *zone, int32_t cell,
                                   uint32_t rank)
{
    if (cell == RESLOT_NO_CELL) {
        return NULL;
    }
    double width_m =
        zone->head.cell_width_m > 0 ? zone->head.cell_width_m : RESLOT_USUAL_CELL_WIDTH_M;
    struct reslot_point point = work_point(&zone->shelf, width_m, cell);
    Reslot__Move__Stop *stop = arena_alloc(arena, 1, sizeof *stop);
    reslot__move__stop__init(stop);
    stop->x_cm = centimetres(point.x);
    stop->y_cm = centimetres(point.y);
    stop->rank = rank;
    return stop;
}

Reslot__Move message_of_move(struct arena *arena, const struct zone *zone, const Stored__Move *move)
{
    Reslot__Move message = RESLOT__MOVE__INIT;
    message.move_id = message_move_id(arena, zone, move->number);
    message.zone = zone->name;
    message.plan_id = message_plan_id(arena, zone, move->plan);
    message.action = (Reslot__Move__Action)move->action;
    message.brand = (char *)shelf_brand_name(&zone->shelf, move->brand);
    message.from = label_of(zone, move->from, move->from_label);
    message.to = label_of(zone, move->to, move->to_label);
    if (move->action == RESLOT_PUTAWAY) {
        message.receipt_id = move->receipt_id;
    }
    message.box_id = move->box_id;
    message.assignee = move->assignee;
    message.cancelled = move->state == STORED__STATE__CANCELLED;
    message.revision = move->revision;
    message.refused_ms = move->refused_ms;
    message.take = stop_at(arena, zone, move->from, move->take_rank);
    message.put = stop_at(arena, zone, move->to, move->put_rank);
    message.cart = move->cart;
    message.least_y_cm = centimetres(zone->shelf.least_y);
    message.most_y_cm = centimetres(zone->shelf.most_y);
    message.mixed_labels = shelf_has_mixed_labels(&zone->shelf);
    return message;
}

Reslot__Outcome message_of_receipt(struct arena *arena, const struct zone *zone,
                                   const Stored__Receipt *receipt)
{
    Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
    outcome.receipt_id = receipt->receipt_id;
    outcome.zone = zone->name;
    outcome.status = (Reslot__Outcome__Status)receipt->status;
    outcome.reason = receipt->reason;
    outcome.boxes = receipt->boxes;
    outcome.boxes_stored = receipt->boxes_stored;
    outcome.boxes_surplus = receipt->boxes_surplus;
    outcome.revision = receipt->revision;
    if (outcome.status == RESLOT__OUTCOME__STATUS__PLANNED && receipt->plan != 0) {
        outcome.plan_id = message_plan_id(arena, zone, receipt->plan);
    }
    return outcome;
}

Reslot__Outcome message_rejection(const char *zone, const char *receipt_id, const char *cause)
{
    Reslot__Outcome outcome = RESLOT__OUTCOME__INIT;
    outcome.receipt_id = (char *)receipt_id;
    outcome.zone = (char *)zone;
    outcome.status = RESLOT__OUTCOME__STATUS__REJECTED;
    outcome.reason = (char *)cause;
    return outcome;
}

const char *message_status_name(Reslot__Outcome__Status status)
{
    return protobuf_c_enum_descriptor_get_value(&reslot__outcome__status__descriptor, (int)status)
        ->name;
}

const char *message_action_name(Reslot__Move__Action action)
{
    return protobuf_c_enum_descriptor_get_value(&reslot__move__action__descriptor, (int)action)
        ->name;
}
