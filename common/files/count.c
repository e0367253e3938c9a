#include "common/files/count.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"

#define DIGITS "0123456789"

enum {
    GROUP_DIGITS = 3,
};

bool count_parse(const char *text, int32_t *count, struct error *error)
{
    if (*text == '\0') {
        return error_set(error, "the number of boxes is missing");
    }
    const char *digits = text + (*text == '+' || *text == '\'');
    size_t whole = strspn(digits, DIGITS);
    const char *fraction = digits + whole + (digits[whole] == '.' || digits[whole] == ',');
    long long number = whole > 0 ? strtoll(digits, NULL, 10) : 0;
    if (number > 0 && whole <= GROUP_DIGITS && strlen(fraction) == GROUP_DIGITS &&
        strspn(fraction, DIGITS) == GROUP_DIGITS) {
        return error_set(error,
                         "boxes '%s' is ambiguous: the '%c' may mark decimals or thousands; write "
                         "a plain whole number",
                         text, digits[whole]);
    }
    if (number == 0 || fraction[strspn(fraction, "0")] != '\0') {
        return error_set(error, "boxes must be a whole number of at least 1, not '%s'", text);
    }
    if (number > LIMIT_RECEIPT_BOXES) {
        return error_set(error, "%s boxes are more than the limit of %d", text,
                         LIMIT_RECEIPT_BOXES);
    }
    *count = (int32_t)number;
    return true;
}
