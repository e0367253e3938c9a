/* A number of boxes or pieces, as spreadsheets write it. */
#ifndef COMMON_FILES_COUNT_H
#define COMMON_FILES_COUNT_H

#include <stdint.h>

#include "common/base/error.h"

/* Takes 2, +2, 2.0, 2,00, 2.0E+00 and full-width digits, from 1 to LIMIT_RECEIPT_BOXES. `what`
 * names the value in the error. */
bool count_parse(const char *what, const char *text, int32_t *count, struct error *error);

#endif
