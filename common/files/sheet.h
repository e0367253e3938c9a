/* A CSV table as people save it: any usual encoding, separator and line end, a title above the
 * header, empty rows, and columns in any order, case and number. */
#ifndef COMMON_FILES_SHEET_H
#define COMMON_FILES_SHEET_H

#include "common/files/source.h"

enum {
    SHEET_MOST_COLUMNS = 8,
    SHEET_MOST_NAMES = 6,
};

/* What a user said a column is called. A file without such a header falls back on the usual names,
 * so one choice can serve two files; see afterwards that one of them used it. */
struct column_choice {
    const char *header; /* or a number from 1; NULL for no choice */
    bool used;
};

enum column_need {
    COLUMN_OPTIONAL,
    COLUMN_REQUIRED,
    COLUMN_ALTERNATIVE, /* the file needs at least one of these */
};

struct sheet_column {
    const char *names[SHEET_MOST_NAMES]; /* its own name, then others that mean the same */
    enum column_need need;
    bool is_list;                 /* the value is left unchecked, for the caller to split */
    const char *flag;             /* "--brand-column", to offer in messages; or NULL */
    struct column_choice *choice; /* or NULL */
};

struct sheet_row {
    int32_t line;
    /* In the order of the columns, as text_clean_name gives them; "" where there is nothing. */
    const char *values[SHEET_MOST_COLUMNS];
    bool has_column[SHEET_MOST_COLUMNS];
    bool cut_short; /* it ends before a required column */
};

struct sheet {
    const struct sheet_column *columns;
    size_t column_count;
    const char *encoding; /* see encoding_decode */
    /* Gets each row that has a value. Its error is given the file and the line. */
    bool (*take_row)(void *context, const struct sheet_row *row, struct error *error);
    void *context;
};

/* Leaves the source's bytes decoded; the caller still frees them. */
bool sheet_read(const struct sheet *sheet, struct source *source, struct error *error);

/* Whether a value is one of `words`, which are in lower case and end with NULL. */
bool sheet_value_is(const char *value, const char *const *words);

/* Whether a value is what a spreadsheet's last row is called when it adds up the others. */
bool sheet_value_is_total(const char *value);

#endif
