#include "common/zone/history.h"

#include "common/zone/messages.h"

enum {
    MESSAGE_BYTES = 100000,
};

static char *copy_label(struct change *change, int32_t cell)
{
    return cell == RESLOT_NO_CELL
               ? ""
               : arena_copy_text(change->arena, shelf_label(&change->zone->shelf, cell));
}

Reslot__History__Entry *history_add(struct change *change, Reslot__History__Entry__Kind kind,
                                    struct box box, int32_t from, int32_t to)
{
    struct arena *arena = change->arena;
    Reslot__History__Entry *entry = arena_alloc(arena, 1, sizeof *entry);
    reslot__history__entry__init(entry);
    entry->kind = kind;
    entry->from = copy_label(change, from);
    entry->to = copy_label(change, to);
    if (box.brand != RESLOT_FREE) {
        entry->brand = arena_copy_text(arena, shelf_brand_name(&change->zone->shelf, box.brand));
        entry->box_id = arena_copy_text(arena, box.id);
    }
    change->history =
        arena_extend(arena, change->history, change->history_count, sizeof *change->history);
    change->history[change->history_count++] = entry;
    return entry;
}

Reslot__History__Entry *history_add_report(struct change *change, Reslot__History__Entry__Kind kind,
                                           const Stored__Move *move, int32_t from, int32_t to)
{
    Reslot__History__Entry *entry =
        history_add(change, kind, kind == HISTORY(BLOCKED) ? NO_BOX : move_box(move), from, to);
    entry->move_id = message_move_id(change->arena, change->zone, move->number);
    entry->sent_ms = change->report.sent_ms;
    if (change->report.device_id != NULL) {
        entry->device_id = arena_copy_text(change->arena, change->report.device_id);
    }
    if (move->action == RESLOT_PUTAWAY) {
        entry->receipt_id = arena_copy_text(change->arena, move->receipt_id);
    }
    return entry;
}

void history_publish(struct change *change, uint64_t generation, uint64_t version)
{
    Reslot__History message = RESLOT__HISTORY__INIT;
    message.zone = change->zone->name;
    message.generation = generation;
    message.version = version;
    message.at_ms = change->now_ms;
    while (message.first < change->history_count) {
        message.entries = change->history + message.first;
        message.n_entries = 0;
        for (size_t bytes = 0;
             bytes < MESSAGE_BYTES && message.first + message.n_entries < change->history_count;) {
            bytes +=
                protobuf_c_message_get_packed_size(&message.entries[message.n_entries++]->base);
        }
        change_send(change, RESLOT__TOPIC__TOPIC_HISTORY, &message.base);
        message.first += (uint32_t)message.n_entries;
    }
    change->history_count = 0;
}
