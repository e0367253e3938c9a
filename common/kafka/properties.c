#include "common/kafka/properties.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/memory.h"
#include "common/base/secret.h"

#define BLANKS " \t\r\n"

enum {
    LONGEST_FILE = 1 << 20,
};

static char *trim(char *text)
{
    text += strspn(text, BLANKS);
    size_t size = strlen(text);
    while (size > 0 && strchr(BLANKS, text[size - 1]) != NULL) {
        text[--size] = '\0';
    }
    return text;
}

/* What stands before '=' in a mistyped line may be part of a password. */
static bool looks_like_a_key(const char *key)
{
    return key[strspn(key, "abcdefghijklmnopqrstuvwxyz._")] == '\0' && strchr(key, '.') != NULL;
}

static bool apply(rd_kafka_conf_t *conf, char *property, struct error *error)
{
    char *equals = strchr(property, '=');
    if (equals == NULL) {
        return error_set(error, "a setting is written KEY=VALUE");
    }
    *equals = '\0';
    const char *key = trim(property);
    char cause[512];
    rd_kafka_conf_res_t result =
        rd_kafka_conf_set(conf, key, trim(equals + 1), cause, sizeof cause);
    if (result == RD_KAFKA_CONF_UNKNOWN && !looks_like_a_key(key)) {
        return error_set(error, "librdkafka has no such setting");
    }
    return result == RD_KAFKA_CONF_OK || error_set(error, "%s", cause);
}

static bool apply_lines(rd_kafka_conf_t *conf, char *text, struct error *error)
{
    const char *line_end = strchr(text, '\n') != NULL ? "\n" : "\r";
    for (int number = 1; text != NULL; number++) {
        char *line = trim(strsep(&text, line_end));
        if (*line != '\0' && *line != '#' && !apply(conf, line, error)) {
            return error_prefix(error, "line %d", number);
        }
    }
    return true;
}

static bool apply_file(rd_kafka_conf_t *conf, const char *path, struct error *error)
{
    struct arena arena = {0};
    char *text = secret_read(&arena, path, LONGEST_FILE, error);
    bool is_applied = text != NULL && apply_lines(conf, text, error);
    arena_free(&arena);
    return is_applied;
}

bool kafka_properties_apply(rd_kafka_conf_t *conf, const struct kafka_settings *settings,
                            struct error *error)
{
    if (settings->file != NULL && !apply_file(conf, settings->file, error)) {
        return error_prefix(error, "%s", settings->file);
    }
    for (size_t i = 0; i < settings->property_count; i++) {
        char *property = memory_copy_text(settings->properties[i]);
        bool is_applied = apply(conf, property, error);
        free(property);
        if (!is_applied) {
            return error_prefix(error, "-X number %zu", i + 1);
        }
    }
    return true;
}
