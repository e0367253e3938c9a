#include "common/files/count.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"

enum {
    GROUP_DIGITS = 3,
};

/* WHOLE[.FRACTION][eEXPONENT] */
struct numeral {
    const char *whole;
    size_t whole_size;
    const char *fraction;
    size_t fraction_size;
    size_t exponent;
    bool has_exponent;
};

static bool split_numeral(const char *text, struct numeral *numeral)
{
    const char *at = text + (*text == '+' || *text == '\'');
    *numeral = (struct numeral){.whole = at, .whole_size = text_digits(at)};
    at += numeral->whole_size;
    numeral->fraction = at + (*at == '.' || *at == ',');
    numeral->fraction_size = text_digits(numeral->fraction);
    at = numeral->fraction + numeral->fraction_size;
    if (*at == 'e' || *at == 'E') {
        at += 1 + (at[1] == '+');
        numeral->has_exponent = true;
        numeral->exponent = strtoul(at, NULL, 10);
        return numeral->whole_size > 0 && *at != '\0' && at[text_digits(at)] == '\0';
    }
    return numeral->whole_size > 0 && *at == '\0';
}

/* It stops growing once it is past the limit. */
static int32_t append_digits(int32_t number, const char *digits, size_t count)
{
    for (size_t at = 0; at < count && number <= LIMIT_RECEIPT_BOXES; at++) {
        number = number * 10 + (digits[at] - '0');
    }
    return number;
}

static bool refuse(const char *what, const char *text, struct error *error)
{
    return error_set(error, "%s must be a whole number of at least 1, not '%s'", what, text);
}

static bool evaluate(const struct numeral *numeral, const char *what, const char *text,
                     int32_t *count, struct error *error)
{
    int32_t number = append_digits(0, numeral->whole, numeral->whole_size);
    if (number > 0 && !numeral->has_exponent && numeral->whole_size <= GROUP_DIGITS &&
        numeral->fraction_size == GROUP_DIGITS) {
        return error_set(error,
                         "%s '%s' is ambiguous: the '%c' may mark decimals or thousands; write "
                         "a plain whole number",
                         what, text, numeral->fraction[-1]);
    }
    if (numeral->exponent > numeral->fraction_size) {
        return error_set(error, "%s '%s' may have been rounded; write a plain whole number", what,
                         text);
    }
    number = append_digits(number, numeral->fraction, numeral->exponent);
    size_t zeros = strspn(numeral->fraction + numeral->exponent, "0");
    if (number == 0 || numeral->exponent + zeros < numeral->fraction_size) {
        return refuse(what, text, error);
    }
    if (number > LIMIT_RECEIPT_BOXES) {
        return error_set(error, "%s %s are more than the limit of %d", text, what,
                         LIMIT_RECEIPT_BOXES);
    }
    *count = number;
    return true;
}

bool count_parse(const char *what, const char *text, int32_t *count, struct error *error)
{
    if (*text == '\0') {
        return error_set(error, "the number of %s is missing", what);
    }
    char *plain = text_narrow(text);
    struct numeral numeral;
    bool done = split_numeral(plain, &numeral) ? evaluate(&numeral, what, text, count, error)
                                               : refuse(what, text, error);
    free(plain);
    return done;
}
