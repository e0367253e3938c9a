#include "common/wire/document.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"

enum {
    LONGEST_QUOTED_BYTES = 64,
    MOST_FIELDS_PER_MEMBER =
        64,                  /* Connect writes a member for each field, or leaves out the nulls */
    MOST_DECIMAL_BYTES = 32, /* 77 digits */
    MOST_INTEGER_DIGITS = 19,
    LARGEST_SCALE = 40,
    DECIMAL_TEXT_SIZE = 128,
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

static json_t *parse(ProtobufCBinaryData text, size_t flags, struct error *error)
{
    if (nests_too_deeply(text)) {
        error_set(error, "the JSON is nested too deeply; the limit is %d levels", LIMIT_NESTING);
        return NULL;
    }
    json_error_t failure;
    json_t *document = json_loadb((const char *)text.data, text.len,
                                  flags | JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &failure);
    if (document == NULL) {
        explain_syntax(&failure, error);
    }
    return document;
}

json_t *document_parse(ProtobufCBinaryData text, struct error *error)
{
    return parse(text, 0, error);
}

json_t *document_parse_string(const json_t *string, struct error *error)
{
    return document_parse(
        (ProtobufCBinaryData){json_string_length(string), (uint8_t *)json_string_value(string)},
        error);
}

/* Kafka Connect writes a DECIMAL column as base64, and its scale only in the schema. Each gets the
 * form that Debezium gives a decimal of variable scale. Returns a new reference. */
static json_t *with_scales(const json_t *schema, json_t *value)
{
    const char *type = json_string_value(json_object_get(schema, "name"));
    if (json_is_string(value) && type != NULL &&
        strcmp(type, "org.apache.kafka.connect.data.Decimal") == 0) {
        return json_pack("{s:O?, s:O}", "scale",
                         json_object_get(json_object_get(schema, "parameters"), "scale"), "value",
                         value);
    }
    const json_t *item_schema = json_object_get(schema, "items");
    for (size_t i = 0; item_schema != NULL && i < json_array_size(value); i++) {
        json_array_set_new(value, i, with_scales(item_schema, json_array_get(value, i)));
    }
    /* A schema with many fields over many small items must not take quadratic time. */
    const json_t *fields = json_object_get(schema, "fields");
    size_t most = MOST_FIELDS_PER_MEMBER * json_object_size(value);
    for (size_t i = 0; i < json_array_size(fields) && i < most; i++) {
        const json_t *field = json_array_get(fields, i);
        const char *name = json_string_value(json_object_get(field, "field"));
        json_t *member = json_object_get(value, name);
        if (member != NULL) {
            json_object_set_new(value, name, with_scales(field, member));
        }
    }
    return json_incref(value);
}

/* Takes over `document`. */
static json_t *unwrap(json_t *document, struct error *error)
{
    if (json_is_string(document)) {
        json_t *string = document;
        document = document_parse_string(string, error);
        json_decref(string);
    }
    json_t *payload = json_object_get(document, "payload");
    const json_t *schema = json_object_get(document, "schema");
    if (payload == NULL || schema == NULL) {
        return document;
    }
    /* A connector that relays text, such as an outbox column, leaves the JSON in a string. */
    payload = json_is_string(payload) ? document_parse_string(payload, error)
                                      : with_scales(schema, payload);
    if (payload == NULL) {
        error_prefix(error, "payload");
    }
    json_decref(document);
    return payload;
}

json_t *document_open(ProtobufCBinaryData text, struct error *error)
{
    return unwrap(parse(text, text.len > 0 && text.data[0] == '"' ? JSON_DECODE_ANY : 0, error),
                  error);
}

/* Python writes NaN and Infinity, and some systems write an SSCC as a number of 20 digits. Each
 * becomes an empty list, which is no name. */
static void blank_odd_numbers(char *text, size_t size)
{
    bool quoted = false;
    for (size_t i = 0; i < size; i++) {
        if (quoted || text[i] == '"') {
            quoted = quoted != (text[i] == '"');
            i += text[i] == '\\';
            continue;
        }
        size_t length = strspn(text + i, "-+.0123456789eENIafinty");
        if (length > MOST_INTEGER_DIGITS ||
            (length > 2 && isupper((unsigned char)text[i + (text[i] == '-')]))) {
            memset(text + i, ' ', length);
            text[i] = '[';
            text[i + 1] = ']';
        }
        i += length > 0 ? length - 1 : 0;
    }
}

json_t *document_salvage(ProtobufCBinaryData text)
{
    char *copy = memory_copy(text.data, text.len);
    /* DEL is a control character, so a name that is damaged here cannot pass for another. */
    for (size_t i = text_is_utf8(copy, text.len) ? text.len : 0; i < text.len; i++) {
        copy[i] = (char)(text.data[i] > 0x7F ? 0x7F : copy[i]);
    }
    blank_odd_numbers(copy, text.len);
    json_t *document = json_loadb(copy, text.len, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    free(copy);
    struct error ignored;
    return unwrap(document, &ignored);
}

static bool decode_base64(const json_t *text, uint8_t bytes[MOST_DECIMAL_BYTES], size_t *count)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const char *digits = json_is_string(text) ? json_string_value(text) : "";
    size_t size = strspn(digits, alphabet);
    if (size + strspn(digits + size, "=") != json_string_length(text) || size < 2 ||
        size * 6 / 8 > MOST_DECIMAL_BYTES) {
        return false;
    }
    unsigned bits = 0;
    *count = 0;
    for (size_t i = 0; i < size; i++) {
        bits = (bits & 0xFF) << 6 | (unsigned)(strchr(alphabet, digits[i]) - alphabet);
        if (i % 4 != 0) {
            bytes[(*count)++] = (uint8_t)(bits >> (6 - i % 4 * 2));
        }
    }
    return true;
}

static bool negate_if_negative(uint8_t *bytes, size_t count)
{
    bool is_negative = bytes[0] >= 0x80;
    for (size_t i = count, carry = 1; is_negative && i-- > 0; carry >>= 8) {
        carry += (uint8_t)~bytes[i];
        bytes[i] = (uint8_t)carry;
    }
    return is_negative;
}

/* Divides by ten. Whether anything is left. */
static bool take_digit(uint8_t *bytes, size_t count, char *digit)
{
    unsigned remainder = 0;
    bool goes_on = false;
    for (size_t i = 0; i < count; i++) {
        remainder = remainder << 8 | bytes[i];
        bytes[i] = (uint8_t)(remainder / 10);
        remainder %= 10;
        goes_on = goes_on || bytes[i] != 0;
    }
    *digit = (char)('0' + remainder);
    return goes_on;
}

static bool as_integer(const json_t *value, int64_t *number);

/* Debezium's {"scale": 1, "value": "Dw=="} is "1.5": a big-endian integer in two's complement, and
 * its digits after the point. The result points into `text`. NULL for any other value. */
static const char *decimal_text(const json_t *value, char text[DECIMAL_TEXT_SIZE])
{
    uint8_t bytes[MOST_DECIMAL_BYTES] = {0};
    size_t count = 0;
    int64_t scale = 0;
    if (json_object_size(value) != 2 || !as_integer(json_object_get(value, "scale"), &scale) ||
        scale < -LARGEST_SCALE || scale > LARGEST_SCALE ||
        !decode_base64(json_object_get(value, "value"), bytes, &count)) {
        return NULL;
    }
    bool is_negative = negate_if_negative(bytes, count);
    char *start = text + DECIMAL_TEXT_SIZE - 1;
    *start = '\0';
    for (; scale < 0; scale++) {
        *--start = '0';
    }
    for (bool goes_on = true; goes_on || scale >= 0;) {
        goes_on = take_digit(bytes, count, --start);
        if (--scale == 0) {
            *--start = '.';
        }
    }
    if (is_negative) {
        *--start = '-';
    }
    return start;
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
    char decimal[DECIMAL_TEXT_SIZE];
    if (json_is_object(value)) {
        found = decimal_text(value, decimal);
        found = found == NULL ? "an object" : found;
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
    int64_t number = 0;
    if ((json_is_integer(value) || json_is_object(value)) && as_integer(value, &number)) {
        *text = arena_format(arena, "%" PRId64, number);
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
    char decimal[DECIMAL_TEXT_SIZE];
    const char *text = json_is_string(value) && !holds_nul(value) ? json_string_value(value)
                                                                  : decimal_text(value, decimal);
    return text != NULL && parse_integer(text, number);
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
