/* A field as a value of its column, and what spreadsheets and databases leave in place of one. */
#ifndef COMMON_FILES_VALUE_H
#define COMMON_FILES_VALUE_H

#include "common/files/rows.h"

enum value_type {
    VALUE_LABEL, /* or an id: text, however much it looks like a number */
    VALUE_BRAND,
    VALUE_NUMBER,
    VALUE_COUNT, /* a number that adds up, so merged rows have it once */
    VALUE_LIST,  /* left uncleaned, for the caller to split */
    VALUE_ANY,   /* even a date or an error */
};

/* As text_clean_name gives it; NULL with a cause that starts with `what`. */
const char *value_read(struct arena *arena, const char *what, enum value_type type,
                       struct field field, struct error *error);

/* Refuses a long number that a spreadsheet has rounded, such as 3.40123E+17. */
bool value_check_label(const char *what, const char *value, struct error *error);

/* Which of the usual ways to write "nothing" the value is, from 0 to 31; or -1. */
int value_placeholder(const char *value);

/* Whether a value is one of `words`, which are in lower case and end with NULL. */
bool value_is(const char *value, const char *const *words);

/* Whether a value is what a spreadsheet's last row is called when it adds up the others. */
bool value_is_total(const char *value);

#endif
