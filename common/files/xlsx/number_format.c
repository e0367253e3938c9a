#include "common/files/xlsx/number_format.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/text/text.h"

enum {
    /* A pattern's places for digits, as bytes that XML cannot hold */
    DIGIT_OR_ZERO = 1,
    DIGIT_IF_ANY = 2,

    LONGEST_CODE = 255,
    KEPT_DIGITS = 15,
    DAY_SECONDS = 86400,
    DAYS_1900_TO_1970 = 25569,
    DAYS_1904_TO_1970 = 24107,
    DAYS_1900_TO_10000 = 2958466,
};

#define LEAST_ROUNDED 1e15

/* ECMA-376 part 1, 18.8.30. The later ranges are the East Asian dates. */
struct number_format number_format_built_in(int32_t id)
{
    static const char two_decimals[] = {DIGIT_OR_ZERO, '.', DIGIT_OR_ZERO, DIGIT_OR_ZERO, '\0'};
    if (id == 2) {
        return (struct number_format){.pattern = two_decimals, .decimals = 2};
    }
    return (struct number_format){.is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) ||
                                             (id >= 45 && id <= 47) || (id >= 50 && id <= 58)};
}

/* Passes over what is no sign of the format, and copies any fixed text in it. NULL at a sign. */
static const char *pass_fixed_text(const char *code, char **pattern)
{
    if (*code == '"' || *code == '[') {
        const char *end = strchrnul(code + 1, *code == '"' ? '"' : ']');
        *pattern = mempcpy(*pattern, code + 1, *code == '"' ? (size_t)(end - code - 1) : 0);
        return end + (*end != '\0');
    }
    if (strchr("\\_*", *code) == NULL || code[1] == '\0') {
        return NULL;
    }
    /* After _ and *, a character only pads the cell. */
    size_t size = 1;
    while ((code[1 + size] & 0xC0) == 0x80) {
        size++;
    }
    *pattern = mempcpy(*pattern, code + 1, *code == '\\' ? size : 0);
    return code + 1 + size;
}

struct number_format number_format_parse(struct arena *arena, const char *code)
{
    struct number_format format = {0};
    if (strlen(code) > LONGEST_CODE || strcasestr(code, "general") != NULL) {
        return format;
    }
    char pattern[LONGEST_CODE + 1] = {0};
    char *end = pattern;
    bool is_pattern = strpbrk(code, "<=>") == NULL; /* no condition chooses between sections */
    bool has_point = false;
    while (*code != '\0' && *code != ';') {
        const char *after = pass_fixed_text(code, &end);
        if (after != NULL) {
            code = after;
            continue;
        }
        format.is_date |= strchr("ymdhsYMDHS", *code) != NULL;
        is_pattern &= strchr(",%?@Ee", *code) == NULL && !(has_point && *code == '#');
        format.decimals += has_point && *code == '0';
        has_point |= *code == '.';
        *end++ = (char)(*code == '0' ? DIGIT_OR_ZERO : *code == '#' ? DIGIT_IF_ANY : *code);
        code++;
    }
    if (is_pattern && format.decimals <= KEPT_DIGITS && strchr(pattern, DIGIT_OR_ZERO) != NULL) {
        format.pattern = arena_copy_text(arena, pattern);
    }
    return format;
}

const char *number_format_plain(struct arena *arena, const char *stored, double number)
{
    size_t digits = text_digits(stored);
    /* Other programs than spreadsheets write all the digits of a long number. */
    if (stored[digits] == '\0' &&
        (digits <= KEPT_DIGITS ||
         stored[KEPT_DIGITS + strspn(stored + KEPT_DIGITS, "0")] != '\0')) {
        return arena_copy_text(arena, stored);
    }
    return arena_format(arena, "%.15G", number);
}

static const char *show_date(struct arena *arena, double days, bool counts_from_1904)
{
    time_t seconds =
        (time_t)(days * DAY_SECONDS + 0.5) -
        (time_t)(counts_from_1904 ? DAYS_1904_TO_1970 : DAYS_1900_TO_1970) * DAY_SECONDS;
    struct tm date;
    char text[sizeof "10003-12-31 23:59:59"];
    strftime(text, sizeof text,
             days < 1                     ? "%T"
             : seconds % DAY_SECONDS == 0 ? "%F"
                                          : "%F %T",
             gmtime_r(&seconds, &date));
    return arena_copy_text(arena, text);
}

/* Digits fill the places from the right, and the first place takes all that are left. */
static const char *fill_pattern(struct arena *arena, const char *pattern, const char *digits)
{
    size_t left = strlen(digits);
    size_t first_place = strcspn(pattern, (const char[]){DIGIT_OR_ZERO, DIGIT_IF_ANY, '\0'});
    size_t size = strlen(pattern) + left;
    char *start = (char *)arena_alloc(arena, size + 1, 1) + size;
    for (size_t at = strlen(pattern); at-- > 0;) {
        if (pattern[at] != DIGIT_OR_ZERO && pattern[at] != DIGIT_IF_ANY) {
            *--start = pattern[at];
        } else if (left > 0) {
            size_t taken = at == first_place ? left : 1;
            left -= taken;
            start = memcpy(start - taken, digits + left, taken);
        } else if (pattern[at] == DIGIT_OR_ZERO) {
            *--start = '0';
        }
    }
    return start;
}

const char *number_format_show(struct arena *arena, const struct number_format *format,
                               double number, bool counts_from_1904)
{
    if (format->is_date) {
        return number >= 0 && number < DAYS_1900_TO_10000
                   ? show_date(arena, number, counts_from_1904)
                   : NULL;
    }
    if (format->pattern == NULL || number < 0 || number >= LEAST_ROUNDED) {
        return NULL;
    }
    char digits[2 * KEPT_DIGITS + 4];
    snprintf(digits, sizeof digits, "%.*f", format->decimals, number + 0.0);
    if (strtod(digits, NULL) != number) {
        return NULL; /* rounded, two labels could become one */
    }
    char *point = strchr(digits, '.');
    if (point != NULL) {
        memmove(point, point + 1, strlen(point));
    }
    return fill_pattern(arena, format->pattern, digits);
}
