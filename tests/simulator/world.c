#include "tests/simulator/world.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool world_strikes(struct world *world, enum happening fault, int32_t rarity)
{
    bool strikes = world->is_storm && world->allows[fault] && world_one_in(world, rarity);
    if (strikes) {
        world_count(world, fault);
    }
    return strikes;
}

void world_count(struct world *world, enum happening happening)
{
    world->setup->tally.counts[happening]++;
    if (happening < FAULT_END) {
        TRACE(world, "* %s", tally_name(happening));
    }
}

void world_trace(const struct world *world, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("%9.3f ", (double)(world->now_ms - world->began_ms) / 1000);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

void world_fail(struct world *world, const char *format, ...)
{
    if (world->has_failed) {
        return;
    }
    world->has_failed = true;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(world->failure.message, sizeof world->failure.message, format, arguments);
    va_end(arguments);
    TRACE(world, "FAILED: %s", world->failure.message);
}

struct floor *world_floor(struct world *world, const char *name)
{
    for (int32_t i = 0; i < world->floor_count; i++) {
        if (strcmp(world->floors[i].name, name) == 0) {
            return &world->floors[i];
        }
    }
    return NULL;
}

struct journal_settings world_journal_settings(struct world *world)
{
    struct journal_settings settings = world->journal;
    settings.first_id = random_next(&world->random) | 1;
    return settings;
}

char *world_id(struct world *world, char letter)
{
    return arena_format(&world->arena, "%c%d", letter, ++world->last_id);
}

void world_resend(struct world *world, struct sent *sent, bool is_retry)
{
    Reslot__Envelope message = *sent->message;
    world->now_ms++;
    if (!is_retry) {
        message.timestamp_ms = world->now_ms;
    }
    int32_t partition = ANY_PARTITION;
    if (world_strikes(world, FAULT_UNKEYED, 2)) {
        message.key = (ProtobufCBinaryData){0};
        partition = world_below(world, world->kafka.partition_count);
    }
    struct entry *entry = kafka_append(&world->kafka, &message, partition);
    entry->sent = sent;
    world->has_news = true;
    TRACE(world, "  is %s %d:%d", topic_suffix(message.topic), entry->message.partition,
          (int)entry->message.offset);
}

struct sent *world_send_bytes(struct world *world, struct floor *floor, Reslot__Topic topic,
                              ProtobufCBinaryData bytes, enum worth worth)
{
    struct arena *arena = &world->arena;
    struct sent *sent = arena_alloc(arena, 1, sizeof *sent);
    *sent = (struct sent){.floor = floor, .worth = worth, .may_repeat = true, .next = world->sent};
    sent->message = envelope_of_bytes(
        arena, topic, envelope_copy_bytes(arena, floor->name, strlen(floor->name)), bytes);
    sent->message->timestamp_ms = world->now_ms + 1;
    world->sent = sent;
    world_resend(world, sent, true);
    return sent;
}

struct sent *world_send(struct world *world, struct floor *floor, Reslot__Topic topic,
                        const ProtobufCMessage *message, enum worth worth)
{
    struct arena *arena = &world->arena;
    TRACE(world, "floor sends %s", (char *)wire_encode(arena, message, WIRE_JSON).data);
    enum wire_format format = world_one_in(world, 16) ? WIRE_JSON : WIRE_PROTOBUF;
    return world_send_bytes(world, floor, topic, wire_encode(arena, message, format), worth);
}
