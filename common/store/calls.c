#include "common/store/calls.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* A brace in a name would end the hash tag early, or leave it empty. */
static const char *escape_braces(struct arena *arena, const char *zone)
{
    size_t size = strlen(zone) * 3 + 1;
    char *escaped = arena_alloc(arena, size, 1);
    size_t used = 0;
    for (; *zone != '\0'; zone++) {
        if (strchr("{}%", *zone) == NULL) {
            escaped[used++] = *zone;
        } else {
            used += (size_t)snprintf(escaped + used, size - used, "%%%02X", (unsigned)*zone);
        }
    }
    return escaped;
}

struct call_builder call_begin(struct arena *arena, const struct store *store, const char *zone,
                               const char *script)
{
    struct redis_call *call = arena_alloc(arena, 1, sizeof *call);
    call->script = script;
    const char *key_start =
        zone == NULL ? arena_format(arena, "%s:", store->prefix)
                     : arena_format(arena, "%s:{%s}:", store->prefix, escape_braces(arena, zone));
    return (struct call_builder){arena, call, key_start};
}

void call_add_bytes(struct call_builder *builder, ProtobufCBinaryData bytes)
{
    struct redis_call *call = builder->call;
    ProtobufCBinaryData *arguments = arena_extend(builder->arena, (void *)call->arguments,
                                                  call->argument_count, sizeof *arguments);
    arguments[call->argument_count++] =
        bytes.len == 0 ? (ProtobufCBinaryData){0, (uint8_t *)""} : bytes;
    call->arguments = arguments;
}

void call_add_text(struct call_builder *builder, const char *text)
{
    call_add_bytes(builder, (ProtobufCBinaryData){strlen(text), (uint8_t *)text});
}

void call_add_number(struct call_builder *builder, uint64_t number)
{
    call_add_text(builder, arena_format(builder->arena, "%" PRIu64, number));
}

void call_add_key(struct call_builder *builder, const char *name)
{
    char *key = arena_alloc(builder->arena, strlen(builder->key_start) + strlen(name) + 1, 1);
    stpcpy(stpcpy(key, builder->key_start), name);
    call_add_text(builder, key);
    builder->call->key_count++;
}

void call_add_outbox_key(struct call_builder *builder, enum actor actor)
{
    call_add_key(builder, actor == ACTOR_PLANNER ? "outbox:planner" : "outbox:executor");
}

void call_add_zone_keys(struct call_builder *builder)
{
    static const char *const keys[] = {"head", "labels", "snapshot", "log", "memos", "memo-times"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        call_add_key(builder, keys[i]);
    }
    call_add_outbox_key(builder, ACTOR_PLANNER);
    call_add_outbox_key(builder, ACTOR_EXECUTOR);
}
