/* The values on one worksheet of a workbook. */
#ifndef COMMON_FILES_XLSX_WORKSHEET_H
#define COMMON_FILES_XLSX_WORKSHEET_H

#include "common/files/xlsx/workbook.h"

enum {
    WORKSHEET_MOST_ROWS = 1048576,
    WORKSHEET_MOST_COLUMNS = 16384,
};

enum worksheet_kind {
    WORKSHEET_TEXT,
    WORKSHEET_DATE,
    WORKSHEET_ERROR,        /* such as #N/A */
    WORKSHEET_UNCALCULATED, /* a formula that was saved without its value */
};

struct worksheet_value {
    int32_t row;    /* from 1 */
    int32_t column; /* from 0 */
    enum worksheet_kind kind;
    bool is_merged;     /* it repeats the value above, with which it is merged */
    const char *text;   /* as it is shown, trimmed */
    const char *number; /* without its format; or NULL */
};

struct worksheet {
    struct worksheet_value *values; /* row by row, without the empty ones */
    size_t count;
    size_t capacity;
    bool has_formulas;
    struct arena arena;
};

/* It stops after `most_rows` that hold a value; 0 is all. The worksheet borrows the workbook's
 * strings. Free it after a failure too. */
bool worksheet_read(struct worksheet *worksheet, struct workbook *workbook, size_t tab,
                    int32_t most_rows, struct error *error);
void worksheet_free(struct worksheet *worksheet);

#endif
