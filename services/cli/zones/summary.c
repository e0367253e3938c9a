#include "services/cli/zones/summary.h"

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
        {"held_inputs", head->held},
        {"plans", (json_int_t)head->plans},
        {"plans_proved", (json_int_t)head->plans_proved},
        {"relocations", (json_int_t)head->relocations},
        {"relocations_saved", (json_int_t)head->relocations_saved},
        {"version", (json_int_t)head->version},
    };
    json_t *object = json_pack("{s:s, s:s?}", "zone", zone->name, "stopped", zone->trouble);
    for (size_t i = 0; i < COUNT_OF(figures); i++) {
        json_object_set_new(object, figures[i].name, json_integer(figures[i].value));
    }
    return object;
}

json_t *summary_of_open_moves(const struct zone *zone)
{
    struct arena arena = {0};
    json_t *moves = json_array();
    for (struct record **open = zone_list(&arena, &zone->open); *open != NULL; open++) {
        Reslot__Move message = message_of_move(&arena, zone, record_move(*open));
        json_t *move = wire_to_json(&message.base);
        json_object_set_new(move, "overdue", json_boolean(record_move(*open)->overdue));
        json_array_append_new(moves, move);
    }
    arena_free(&arena);
    return moves;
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
