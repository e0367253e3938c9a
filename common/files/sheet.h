/* A table as people save it, in CSV or in a workbook: any usual encoding, separator and line end, a
 * title above the header, empty rows, and columns in any order, case and number.
 *
 *     CSV --> encoding --+
 *                        +--> rows --> header --> a value for each column --> take_row
 *     .xlsx --> tabs ----+
 */
#ifndef COMMON_FILES_SHEET_H
#define COMMON_FILES_SHEET_H

#include "common/files/options.h"
#include "common/files/value.h"

enum {
    SHEET_MOST_COLUMNS = 8,
    SHEET_MOST_NAMES = 6,
    SHEET_ABSENT = -1,
};

enum column_need {
    COLUMN_OPTIONAL,
    COLUMN_REQUIRED,
    COLUMN_ALTERNATIVE, /* the file needs at least one of these */
};

/* Lists of headers end with NULL, and may be NULL. */
struct sheet_column {
    const char *names[SHEET_MOST_NAMES]; /* its own name, then others that mean the same */
    enum column_need need;
    enum value_type type;
    const char *const *synonyms; /* that often mean the same, best first; any of `names` wins */
    /* A required column may be missing if the file has only these unknown ones, so that none of
     * them can be it under another name. */
    const char *const *unless_only;
    const char *flag;             /* "--brand-column", to offer in messages; or NULL */
    struct column_choice *choice; /* or NULL */
};

struct sheet_row {
    int32_t line; /* in a workbook, the row */
    /* In the order of the columns, as value_read gives them; "" where there is nothing. */
    const char *values[SHEET_MOST_COLUMNS];
    bool has_column[SHEET_MOST_COLUMNS];
    bool cut_short; /* a line of CSV that ends before a required column, or has one value of several
                     */
};

struct copied_row {
    const char *key; /* the value of the first of the sheet's columns */
    const char **fields;
    size_t count;
};

/* The whole table, with the columns that nobody asked for. Free its arena. */
struct sheet_copy {
    struct copied_row header;
    struct copied_row *rows;
    size_t row_count;
    int positions[SHEET_MOST_COLUMNS]; /* or SHEET_ABSENT */
    char separator;
    bool is_plain_utf8;   /* CSV with no byte-order mark */
    const char *tab_name; /* NULL for CSV */
    struct arena arena;
};

struct sheet {
    const struct sheet_column *columns;
    size_t column_count;
    struct file_options *options;
    /* Gets each row that has a value. Its error is given the file and the line. */
    bool (*take_row)(void *context, const struct sheet_row *row, struct error *error);
    void *context;
    struct sheet_copy *copy; /* zeroed, to be filled; or NULL */
};

/* Leaves CSV decoded in the source, which the caller still frees. Where a workbook has several
 * sheets, the source's name then tells which was read. */
bool sheet_read(const struct sheet *sheet, struct source *source, struct error *error);

#endif
