#include "common/store/summary.h"

#include "common/wire/json.h"
#include "common/zone/messages.h"

json_t *summary_of_zone(const struct live_summary *zone)
{
    const Stored__Head *head = zone->head;
    const struct {
        const char *name;
        json_int_t value;
    } figures[] = {
        {"cells", head->cells},
        {"free_cells", head->free_cells},
        {"blocked_cells", head->blocked_cells},
        {"unfinished_receipts", head->receipts},
        {"waiting_receipts", head->waiting_receipts},
        {"open_moves", head->open_moves},
        {"overdue_moves", head->overdue_moves},
        {"queued_moves", head->queued_moves},
        {"held_inputs", head->deferred},
        {"cart_boxes", head->cart_boxes},
        {"plans", (json_int_t)head->plans},
        {"plans_proved", (json_int_t)head->plans_proved},
        {"relocations", (json_int_t)head->relocations},
        {"relocations_saved", (json_int_t)head->relocations_saved},
        {"walk_m", (json_int_t)head->walk_m},
        {"seconds", (json_int_t)head->work_s},
        {"latest_plan_walk_m", (json_int_t)head->plan_walk_m},
        {"latest_plan_seconds", (json_int_t)head->plan_work_s},
        {"version", (json_int_t)head->version},
    };
    json_t *object = json_pack("{s:s, s:s?}", "zone", zone->name, "stopped", zone->trouble);
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        json_object_set_new(object, figures[i].name, json_integer(figures[i].value));
    }
    return object;
}

json_t *summary_of_move(const struct zone *zone, const Stored__Move *move)
{
    struct arena arena = {0};
    Reslot__Move message = message_of_move(&arena, zone, move);
    json_t *object = wire_to_json(&message.base);
    json_object_set_new(object, "overdue", json_boolean(move->overdue));
    arena_free(&arena);
    return object;
}

static json_t *list_open_moves(const struct zone *zone)
{
    struct arena arena = {0};
    json_t *moves = json_array();
    for (struct record **open = zone_list(&arena, &zone->open); *open != NULL; open++) {
        json_array_append_new(moves, summary_of_move(zone, record_move(*open)));
    }
    arena_free(&arena);
    return moves;
}

json_t *summary_of_zones(const struct live_summary *zones, size_t count, const struct zone *detail)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *zone = summary_of_zone(&zones[i]);
        if (detail != NULL) {
            json_object_set_new(zone, "receipts", summary_of_receipts(detail));
            json_object_set_new(zone, "moves", list_open_moves(detail));
        }
        json_array_append_new(list, zone);
    }
    return json_pack("{s:o}", "zones", list);
}

const char *summary_receipt_status(const Stored__Receipt *receipt)
{
    return receipt->status == 0 ? "ACCEPTED"
                                : message_status_name((Reslot__Outcome__Status)receipt->status);
}

json_t *summary_of_receipts(const struct zone *zone)
{
    struct arena arena = {0};
    json_t *receipts = json_array();
    for (struct record **each = zone_list(&arena, &zone->receipts); *each != NULL; each++) {
        const Stored__Receipt *receipt = record_receipt(*each);
        json_array_append_new(receipts,
                              json_pack("{s:s, s:s, s:I, s:I}", "receipt_id", receipt->receipt_id,
                                        "status", summary_receipt_status(receipt), "boxes",
                                        (json_int_t)receipt->boxes, "boxes_stored",
                                        (json_int_t)receipt->boxes_stored));
    }
    arena_free(&arena);
    return receipts;
}
