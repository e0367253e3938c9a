#include "common/wire/document.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"

enum {
    LONGEST_QUOTED_BYTES = 64,
};

static const double LARGEST_EXACT_REAL = 0x1p53;

static bool nests_too_deeply(ProtobufCBinaryData text)
{
    int depth = 0;
    bool quoted = false;
    for (size_t i = 0; i < text.len && depth <= LIMIT_NESTING; i++) {
        uint8_t byte = text.data[i];
        if (byte == '"') {
            quoted = !quoted;
        } else if (quoted) {
            i += byte == '\\';
        } else {
            depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
        }
    }
    return depth > LIMIT_NESTING;
}

static void explain_syntax(json_error_t *failure, struct error *error)
{
    const char *cause = failure->text;
    if (json_error_code(failure) == json_error_invalid_utf8) {
        cause = "it is not UTF-8";
    }
    /* jansson quotes the input, which may be cut in the middle of a character. */
    for (char *byte = failure->text; *byte != '\0'; byte++) {
        if (*byte < ' ' || *byte > '~') {
            *byte = '?';
        }
    }
    error_set(error, "invalid JSON at line %d, column %d: %s", failure->line, failure->column,
              cause);
}

json_t *document_parse(ProtobufCBinaryData text, struct error *error)
{
    if (nests_too_deeply(text)) {
        error_set(error, "the JSON is nested too deeply; the limit is %d levels", LIMIT_NESTING);
        return NULL;
    }
    json_error_t failure;
    json_t *document = json_loadb((const char *)text.data, text.len,
                                  JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &failure);
    if (document == NULL) {
        explain_syntax(&failure, error);
    }
    return document;
}

json_t *document_open(ProtobufCBinaryData text, struct error *error)
{
    json_t *document = document_parse(text, error);
    json_t *payload = json_object_get(document, "payload");
    if (payload == NULL || json_object_get(document, "schema") == NULL) {
        return document;
    }
    if (json_is_string(payload)) {
        /* A connector that relays text, such as an outbox column, leaves the JSON in a string. */
        ProtobufCBinaryData inner = {json_string_length(payload),
                                     (uint8_t *)json_string_value(payload)};
        payload = document_parse(inner, error);
        if (payload == NULL) {
            error_prefix(error, "payload");
        }
    } else {
        json_incref(payload);
    }
    json_decref(document);
    return payload;
}

bool document_has(const json_t *value)
{
    return value != NULL && !json_is_null(value);
}

void document_explain(const json_t *value, const struct place *place, const char *wanted,
                      struct error *error)
{
    char quoted[LONGEST_QUOTED_BYTES + 1] = "";
    const char *found = quoted;
    if (value == NULL) {
        error_set(error, "is missing");
        place_prefix(place, error);
        return;
    }
    if (json_is_object(value)) {
        found = "an object";
    } else if (json_is_array(value)) {
        found = "a list";
    } else if (json_dumpb(value, quoted, LONGEST_QUOTED_BYTES,
                          JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)) > LONGEST_QUOTED_BYTES) {
        found = "a long text";
    }
    error_set(error, "must be %s, not %s", wanted, found);
    place_prefix(place, error);
}

static bool holds_nul(const json_t *string)
{
    return strlen(json_string_value(string)) != json_string_length(string);
}

bool document_text(struct arena *arena, const json_t *value, const struct place *place, char **text,
                   struct error *error)
{
    if (json_is_integer(value)) {
        *text = arena_format(arena, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        return true;
    }
    if (!json_is_string(value)) {
        return document_refuse(value, place, "text", error);
    }
    if (holds_nul(value)) {
        return place_error(place, error, "holds a NUL character");
    }
    *text = arena_copy(arena, json_string_value(value), json_string_length(value));
    return true;
}

static bool parse_integer(const char *text, int64_t *number)
{
    char *end = NULL;
    errno = 0;
    *number = strtoll(text, &end, 10);
    if (errno != 0 || end == text) {
        return false;
    }
    if (*end == '.') {
        end += 1 + strspn(end + 1, "0");
    }
    return end[strspn(end, " ")] == '\0';
}

static bool as_integer(const json_t *value, int64_t *number)
{
    if (json_is_integer(value)) {
        *number = json_integer_value(value);
        return true;
    }
    if (json_is_real(value)) {
        double real = json_real_value(value);
        if (real < -LARGEST_EXACT_REAL || real > LARGEST_EXACT_REAL) {
            return false;
        }
        *number = (int64_t)real;
        return (double)*number == real;
    }
    return json_is_string(value) && !holds_nul(value) &&
           parse_integer(json_string_value(value), number);
}

bool document_integer(const json_t *value, const struct place *place, int64_t least, int64_t most,
                      int64_t *number, struct error *error)
{
    if (!as_integer(value, number)) {
        return document_refuse(value, place, "a whole number", error);
    }
    if (*number < least || *number > most) {
        return place_error(place, error, "must be at %s %" PRId64 ", not %" PRId64,
                           *number < least ? "least" : "most", *number < least ? least : most,
                           *number);
    }
    return true;
}
