/* A cell's x or y, as spreadsheets write it. */
#ifndef COMMON_FILES_METRES_H
#define COMMON_FILES_METRES_H

#include "common/base/error.h"

enum {
    METRES_TEXT_SIZE = 32,
};

/* Takes 12, -0.6, 0,6, .6, 6E-01 and full-width digits, within LIMIT_METRES. A point or a comma
 * always marks decimals. `what` names the value in the error. */
bool metres_parse(const char *what, const char *text, double *metres, struct error *error);

/* A short text that metres_parse reads as the same number. */
const char *metres_format(double metres, char text[METRES_TEXT_SIZE]);

#endif
