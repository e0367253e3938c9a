#include "common/kafka/properties.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/memory.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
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
    if (strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
        text += strlen(BYTE_ORDER_MARK);
    }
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
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return error_set(error, "%s", strerror(errno));
    }
    char *text = memory_alloc(LONGEST_FILE + 2, 1);
    size_t size = fread(text, 1, LONGEST_FILE + 1, file);
    bool is_applied = false;
    if (ferror(file)) {
        error_set(error, "%s", strerror(errno));
    } else if (size > LONGEST_FILE || strlen(text) < size) {
        error_set(error, "it is not UTF-8 text of at most %d bytes", LONGEST_FILE);
    } else {
        is_applied = apply_lines(conf, text, error);
    }
    fclose(file);
    free(text);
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
