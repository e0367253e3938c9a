#include "common/files/metres.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"

bool metres_parse(const char *what, const char *text, double *metres, struct error *error)
{
    if (*text == '\0') {
        return error_set(error, "%s is missing; give every cell x and y, or none", what);
    }
    char *plain = text_narrow(text);
    char *comma = strchr(plain, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    char *end = NULL;
    *metres = strtod(plain, &end) + 0.0; /* the sum turns -0 into 0 */
    /* strtod alone would take nan, inf and hexadecimal. */
    bool is_number = *end == '\0' && plain[strspn(plain, "0123456789+-.eE")] == '\0';
    free(plain);
    if (!is_number) {
        return error_set(error, "%s must be a number of metres, such as 12.5, not '%s'", what,
                         text);
    }
    return (*metres >= -LIMIT_METRES && *metres <= LIMIT_METRES) ||
           error_set(error, "%s is %s, beyond the limit of %d metres", what, text, LIMIT_METRES);
}

const char *metres_format(double metres, char text[METRES_TEXT_SIZE])
{
    snprintf(text, METRES_TEXT_SIZE, "%.15g", metres);
    if (strtod(text, NULL) != metres) {
        snprintf(text, METRES_TEXT_SIZE, "%.17g", metres);
    }
    return text;
}
