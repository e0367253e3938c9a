/* How a workbook shows a number. It stores the label 007 as 7 with the format 000, and a date as a
 * count of days, so the format is part of the value. */
#ifndef COMMON_FILES_XLSX_NUMBER_FORMAT_H
#define COMMON_FILES_XLSX_NUMBER_FORMAT_H

#include <stdbool.h>
#include <stdint.h>

#include "common/base/arena.h"

struct number_format {
    bool is_date;
    const char *pattern; /* digits and fixed text, such as "A-"000; NULL for any other format */
    int decimals;
};

struct number_format number_format_built_in(int32_t id);
struct number_format number_format_parse(struct arena *arena, const char *code);

/* The number with no format, to the 15 digits that a spreadsheet keeps. A longer one has lost its
 * last digits, and gets an exponent, as on the screen. `stored` is its text in the file. */
const char *number_format_plain(struct arena *arena, const char *stored, double number);

/* The number in its pattern, or as an ISO 8601 date; NULL where the format has neither to give. */
const char *number_format_show(struct arena *arena, const struct number_format *format,
                               double number, bool counts_from_1904);

#endif
