#include "services/cli/dead_letters/print.h"

#include <inttypes.h>
#include <jansson.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/text/text.h"

/* All of the text, a character at a time, with what is not printable escaped. */
static void print_safely(const char *before, const char *text)
{
    fputs(before, stdout);
    for (size_t size = 1; *text != '\0'; text += size) {
        for (size = 1; size < 4 && (text[size] & 0xC0) == 0x80; size++) {
        }
        char excerpt[TEXT_EXCERPT_SIZE];
        fputs(text_excerpt(text, size, excerpt), stdout);
    }
}

void letters_print_text(const struct letters *letters)
{
    for (size_t i = 0; i < letters->count; i++) {
        const struct letter *letter = &letters->items[i];
        char time[CLOCK_TEXT_SIZE];
        char excerpt[TEXT_EXCERPT_SIZE];
        printf("%s%s  %s  %s", i == 0 ? "" : "\n", letter->id, clock_format(letter->time_ms, time),
               letter->replayed ? "replayed" : "pending");
        print_safely(letter->zone[0] == '\0' ? "" : "  zone ", letter->zone);
        print_safely("\n  cause:  ", letter->cause);
        print_safely("\n  origin: ", letter->origin_topic);
        printf(", partition %" PRId64 ", offset %" PRId64 "\n  value:  %s\n",
               letter->origin_partition, letter->origin_offset,
               text_excerpt((const char *)letter->value.data, letter->value.len, excerpt));
    }
}

/* As text under `name`, or else in hexadecimal under NAME_hex. */
static void set_bytes(json_t *object, const char *name, const void *bytes, size_t size)
{
    if (text_is_utf8(bytes, size) && memchr(bytes, 0, size) == NULL) {
        json_object_set_new(object, name, json_stringn(bytes, size));
        return;
    }
    struct arena arena = {0};
    char *digits = arena_alloc(&arena, 2 * size + 1, 1);
    for (size_t i = 0; i < size; i++) {
        snprintf(digits + 2 * i, 3, "%02x", ((const uint8_t *)bytes)[i]);
    }
    json_object_set_new(object, arena_format(&arena, "%s_hex", name), json_string(digits));
    arena_free(&arena);
}

static json_t *as_json(const struct letter *letter)
{
    char time[CLOCK_TEXT_SIZE];
    json_t *object = json_pack("{s:s, s:s, s:b}", "id", letter->id, "time",
                               clock_format(letter->time_ms, time), "replayed", letter->replayed);
    set_bytes(object, "zone", letter->zone, strlen(letter->zone));
    set_bytes(object, "cause", letter->cause, strlen(letter->cause));
    set_bytes(object, "origin_topic", letter->origin_topic, strlen(letter->origin_topic));
    json_object_set_new(object, "origin_partition", json_integer(letter->origin_partition));
    json_object_set_new(object, "origin_offset", json_integer(letter->origin_offset));
    set_bytes(object, "key", letter->key.data, letter->key.len);
    set_bytes(object, "value", letter->value.data, letter->value.len);
    return object;
}

void letters_print_json(const struct letters *letters)
{
    putchar('[');
    for (size_t i = 0; i < letters->count; i++) {
        json_t *object = as_json(&letters->items[i]);
        fputs(i == 0 ? "" : ",\n ", stdout);
        json_dumpf(object, stdout, 0);
        json_decref(object);
    }
    puts("]");
}
