/* Finds a sheet's header: its line, its separator and where each column is. */
#ifndef COMMON_FILES_HEADER_H
#define COMMON_FILES_HEADER_H

#include "common/files/rows.h"
#include "common/files/sheet.h"

enum {
    HEADER_MOST_LINES = 100, /* it is among the first so many */
};

enum header_fit {
    HEADER_NONE,
    HEADER_EXCUSED, /* it lacks a required column, by that column's `unless_only` */
    HEADER_WHOLE,
};

struct header {
    int positions[SHEET_MOST_COLUMNS]; /* or SHEET_ABSENT */
    size_t width;
};

/* Leaves the header as the latest of `rows`. */
bool header_find(struct header *header, const struct sheet *sheet, struct rows *rows,
                 struct error *error);

/* Only looks. The error is for HEADER_NONE. */
enum header_fit header_try(const struct sheet *sheet, struct rows *rows, struct error *error);

/* Whether a header is one of `names`, which end with NULL. "Box ID", "box_id" and "BoxId" are one
 * name. */
bool header_is_among(const char *title, const char *const *names);

#endif
