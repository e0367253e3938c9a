#include "common/text/text.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "common/base/limits.h"

enum {
    NOT_UTF8 = -1,
    FIRST_NON_ASCII = 0x80,
    MOST_SHRINKING = 4, /* composing turns nine bytes of Hangul jamo into three */
    RIGHT_SINGLE_QUOTE = 0x2019,
    LEFT_SINGLE_QUOTE = 0x2018,
    FULL_WIDTH_SHIFT = 0xFEE0,
};

/* Reads the character at `bytes` and returns its length. A stray byte is NOT_UTF8, of length 1. */
static size_t read_character(const char *bytes, size_t size, int32_t *character)
{
    if ((unsigned char)*bytes < FIRST_NON_ASCII) {
        *character = (unsigned char)*bytes;
        return 1;
    }
    utf8proc_ssize_t length =
        utf8proc_iterate((const utf8proc_uint8_t *)bytes, (utf8proc_ssize_t)size, character);
    if (length < 0) {
        *character = NOT_UTF8;
        return 1;
    }
    return (size_t)length;
}

static bool is_visible_ascii(char byte)
{
    return byte > ' ' && byte <= '~';
}

static bool is_plain_ascii(const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at++) {
        if (bytes[at] < ' ' || bytes[at] > '~') {
            return false;
        }
    }
    return true;
}

static bool reorders_text(int32_t character)
{
    return (character >= 0x202A && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

bool text_is_control(int32_t character)
{
    return character < ' ' || (character >= 0x7F && character <= 0x9F) || character == 0x2028 ||
           character == 0x2029 || reorders_text(character);
}

static bool is_padding(int32_t character)
{
    if (character < FIRST_NON_ASCII) {
        return character == ' ' || (character >= '\t' && character <= '\r');
    }
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP || utf8proc_get_property(character)->ignorable;
}

/* A variation selector is invisible, but belongs to the character before it. */
static bool is_mark(int32_t character)
{
    return character >= FIRST_NON_ASCII && utf8proc_category(character) == UTF8PROC_CATEGORY_MN;
}

static char *map_text(const char *bytes, size_t size, utf8proc_option_t options)
{
    utf8proc_uint8_t *mapped = NULL;
    if (utf8proc_map((const utf8proc_uint8_t *)bytes, (utf8proc_ssize_t)size, &mapped,
                     options | UTF8PROC_STABLE | UTF8PROC_COMPOSE) == UTF8PROC_ERROR_NOMEM) {
        memory_exhausted();
    }
    return mapped != NULL ? (char *)mapped : memory_copy(bytes, size);
}

bool text_is_utf8(const char *bytes, size_t size)
{
    int32_t character = 0;
    for (size_t at = 0; at < size && character != NOT_UTF8;) {
        at += read_character(bytes + at, size - at, &character);
    }
    return character != NOT_UTF8;
}

void text_trim(const char **bytes, size_t *size)
{
    if (*size > 0 && is_visible_ascii(**bytes) && is_visible_ascii((*bytes)[*size - 1])) {
        return;
    }
    size_t start = 0;
    size_t end = 0;
    for (size_t at = 0; at < *size;) {
        int32_t character = 0;
        size_t length = read_character(*bytes + at, *size - at, &character);
        if (!is_padding(character) || (end > 0 && end == at && is_mark(character))) {
            start = end == 0 ? at : start;
            end = at + length;
        }
        at += length;
    }
    if (start > 0) {
        *bytes += start;
    }
    *size = end - start;
}

const char *text_excerpt(const char *bytes, size_t size, char excerpt[TEXT_EXCERPT_SIZE])
{
    char *end = excerpt;
    size_t at = 0;
    while (at < size && end + sizeof "\\xNN\\xNN\\xNN..." <= excerpt + TEXT_EXCERPT_SIZE) {
        int32_t character = 0;
        size_t length = read_character(bytes + at, size - at, &character);
        for (; length > 0; length--, at++) {
            if (text_is_control(character)) {
                end += snprintf(end, sizeof "\\xNN", "\\x%02X", (unsigned char)bytes[at]);
            } else {
                *end++ = bytes[at];
            }
        }
    }
    stpcpy(end, at < size ? "..." : "");
    return excerpt;
}

static bool check_characters(const char *what, const char *bytes, size_t size, struct error *error)
{
    for (size_t at = 0; at < size;) {
        int32_t character = 0;
        at += read_character(bytes + at, size - at, &character);
        char excerpt[TEXT_EXCERPT_SIZE];
        if (character == NOT_UTF8) {
            return error_set(error, "%s '%s' is not valid UTF-8", what,
                             text_excerpt(bytes, size, excerpt));
        }
        if (text_is_control(character)) {
            return error_set(error, "%s '%s' holds a control character (U+%04X)", what,
                             text_excerpt(bytes, size, excerpt), (unsigned)character);
        }
    }
    return true;
}

char *text_clean_name(struct arena *arena, const char *what, const char *bytes, size_t size,
                      struct error *error)
{
    text_trim(&bytes, &size);
    char *name = NULL;
    if (size <= LIMIT_NAME_BYTES && is_plain_ascii(bytes, size)) {
        return arena_copy(arena, bytes, size);
    }
    if (size <= (size_t)LIMIT_NAME_BYTES * MOST_SHRINKING) {
        if (!check_characters(what, bytes, size, error)) {
            return NULL;
        }
        char *composed = map_text(bytes, size, 0);
        name = strlen(composed) <= LIMIT_NAME_BYTES ? arena_copy_text(arena, composed) : NULL;
        free(composed);
    }
    if (name == NULL) {
        char excerpt[TEXT_EXCERPT_SIZE];
        (void)error_set(error, "%s '%s' is longer than the limit of %d bytes", what,
                        text_excerpt(bytes, size, excerpt), LIMIT_NAME_BYTES);
    }
    return name;
}

char *text_key(const char *name)
{
    size_t size = strlen(name);
    char *key = is_plain_ascii(name, size)
                    ? memory_copy(name, size)
                    : map_text(name, size, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
    size = strlen(key);
    char *end = key;
    for (size_t at = 0, length = 0; at < size; at += length) {
        int32_t character = 0;
        length = read_character(key + at, size - at, &character);
        if (character >= 'A' && character <= 'Z') {
            *end++ = (char)(character - 'A' + 'a');
        } else if (character == LEFT_SINGLE_QUOTE || character == RIGHT_SINGLE_QUOTE) {
            *end++ = '\'';
        } else if (character != ' ' || (end > key && end[-1] != ' ')) {
            end = (char *)memmove(end, key + at, length) + length;
        }
    }
    *end = '\0';
    return key;
}

bool text_same_name(const char *one, const char *other)
{
    char *key = text_key(one);
    char *other_key = text_key(other);
    bool is_same = strcmp(key, other_key) == 0;
    free(key);
    free(other_key);
    return is_same;
}

size_t text_digits(const char *text)
{
    return strspn(text, "0123456789");
}

bool text_to_integer(const char *text, int64_t least, int64_t most, int64_t *number)
{
    char *end = NULL;
    errno = 0;
    *number = strtoll(text, &end, 10);
    return errno == 0 && end != text && *end == '\0' && *number >= least && *number <= most;
}

/* Compares the numbers that both texts start with, however long, and passes over them. */
static int compare_numbers(const char **one, const char **other)
{
    const char *digits[] = {*one + strspn(*one, "0"), *other + strspn(*other, "0")};
    size_t sizes[] = {text_digits(digits[0]), text_digits(digits[1])};
    *one = digits[0] + sizes[0];
    *other = digits[1] + sizes[1];
    return sizes[0] != sizes[1] ? (sizes[0] < sizes[1] ? -1 : 1)
                                : memcmp(digits[0], digits[1], sizes[0]);
}

int text_compare_natural(const char *one, const char *other)
{
    int order = 0;
    for (const char *a = one, *b = other; order == 0 && (*a != '\0' || *b != '\0');) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            order = compare_numbers(&a, &b);
        } else {
            order = tolower((unsigned char)*a++) - tolower((unsigned char)*b++);
        }
    }
    return order != 0 ? order : strcmp(one, other);
}

char *text_narrow(const char *text)
{
    size_t size = strlen(text);
    char *narrow = memory_alloc(size + 1, 1);
    char *end = narrow;
    for (size_t at = 0, length = 0; at < size; at += length) {
        int32_t character = 0;
        length = read_character(text + at, size - at, &character);
        if (character >= FULL_WIDTH_SHIFT + '!' && character <= FULL_WIDTH_SHIFT + '~') {
            *end++ = (char)(character - FULL_WIDTH_SHIFT);
        } else {
            end = mempcpy(end, text + at, length);
        }
    }
    return narrow;
}

/* Measures the longest start of `text` that takes at most `most` columns. */
static size_t measure(const char *text, int most, int *columns)
{
    size_t size = strlen(text);
    size_t at = 0;
    *columns = 0;
    while (at < size) {
        int32_t character = 0;
        size_t length = read_character(text + at, size - at, &character);
        int width = character < FIRST_NON_ASCII ? 1 : utf8proc_charwidth(character);
        if (width > most - *columns) {
            break;
        }
        *columns += width;
        at += length;
    }
    return at;
}

int text_width(const char *text)
{
    int columns = 0;
    measure(text, INT_MAX, &columns);
    return columns;
}

size_t text_fit(const char *text, int columns)
{
    int taken = 0;
    return measure(text, columns, &taken);
}
