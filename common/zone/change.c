#include "common/zone/change.h"

#include <stdarg.h>
#include <stdio.h>

static struct envelopes *own_outbox(struct change *change)
{
    return &change->outboxes[change->actor == ACTOR_PLANNER ? ACTOR_PLANNER : ACTOR_EXECUTOR];
}

static void send_to(struct change *change, struct envelopes *outbox, Reslot__Topic topic,
                    const ProtobufCMessage *message)
{
    envelopes_append(
        change->arena, outbox,
        envelope_make(change->arena, topic, change->zone->name, message, WIRE_PROTOBUF));
}

void change_send(struct change *change, Reslot__Topic topic, const ProtobufCMessage *message)
{
    send_to(change, own_outbox(change), topic, message);
}

void change_send_by_executor(struct change *change, Reslot__Topic topic,
                             const ProtobufCMessage *message)
{
    send_to(change, &change->outboxes[ACTOR_EXECUTOR], topic, message);
}

void change_note(struct change *change, bool warns, const char *receipt_id, const char *format, ...)
{
    struct error text;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    bool has_receipt = receipt_id != NULL && receipt_id[0] != '\0';
    change->notes =
        arena_extend(change->arena, change->notes, change->note_count, sizeof *change->notes);
    change->notes[change->note_count++] =
        (struct note){warns, has_receipt ? arena_copy_text(change->arena, receipt_id) : NULL,
                      arena_copy_text(change->arena, text.message)};
}

void change_dead_letter(struct change *change, const Reslot__Envelope *origin,
                        const char *receipt_id, const char *cause)
{
    envelopes_add_dead_letter(change->arena, own_outbox(change), change->prefix, origin,
                              change->zone->name, cause);
    change->dead_letters++;
    change_note(change, true, receipt_id, "dead letter: %s", cause);
}

void change_bar_repeat(struct change *change, const Reslot__Envelope *origin)
{
    idempotency_set(change->arena, &change->keys, idempotency_refusal_key(change->arena, origin),
                    1);
}

void change_refuse(struct change *change, const Reslot__Envelope *origin, const char *receipt_id,
                   const char *cause)
{
    change_bar_repeat(change, origin);
    change_dead_letter(change, origin, receipt_id, cause);
}

bool change_is_barred(const struct change *change, const Reslot__Envelope *origin)
{
    const char *key = idempotency_refusal_key(change->arena, origin);
    return idempotency_get(&change->keys, key).digest != 0;
}
