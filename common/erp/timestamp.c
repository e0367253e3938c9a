#include "common/erp/timestamp.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "common/text/text.h"

enum {
    SECONDS_DIGITS = 10, /* of a time between 2001 and 2286 */
    FRACTION_DIGITS = 6,
    MOST_FRACTION_DIGITS = 9,
};

/* Each returns where the fraction's digits start, or NULL if the text is not of its form. */

static const char *parse_epoch(struct arena *arena, const char *text, time_t *seconds)
{
    size_t size = strlen(text);
    if (text_digits(text) != size || size < SECONDS_DIGITS ||
        size > SECONDS_DIGITS + MOST_FRACTION_DIGITS || (size - SECONDS_DIGITS) % 3 != 0) {
        return NULL;
    }
    *seconds = (time_t)strtoll(arena_copy(arena, text, SECONDS_DIGITS), NULL, 10);
    return text + SECONDS_DIGITS;
}

static const char *parse_calendar(const char *text, time_t *seconds)
{
    struct tm parts = {0};
    const char *at = strptime(text, "%Y-%m-%d", &parts);
    at = at == NULL || (*at != 'T' && *at != ' ') ? NULL : strptime(at + 1, "%H:%M:%S", &parts);
    if (at == NULL) {
        return NULL;
    }
    const char *fraction = at + (*at == '.');
    at = fraction + text_digits(fraction);
    at = *at == '\0' ? at : strptime(at, "%z", &parts);
    long offset = parts.tm_gmtoff; /* before timegm clears it */
    *seconds = timegm(&parts) - offset;
    return at != NULL && *at == '\0' ? fraction : NULL;
}

char *timestamp_normalise(struct arena *arena, char *text)
{
    time_t seconds = 0;
    const char *fraction = parse_epoch(arena, text, &seconds);
    fraction = fraction != NULL ? fraction : parse_calendar(text, &seconds);
    struct tm parts;
    char calendar[32];
    if (fraction == NULL || gmtime_r(&seconds, &parts) == NULL ||
        strftime(calendar, sizeof calendar, "%Y-%m-%d %H:%M:%S", &parts) == 0) {
        return text;
    }
    const char *padded = arena_format(arena, "%.*s000000", (int)text_digits(fraction), fraction);
    return arena_format(arena, "%s.%.*s", calendar, FRACTION_DIGITS, padded);
}
