/* Finds a sheet's header: its line, its separator and where each column is. */
#ifndef COMMON_FILES_HEADER_H
#define COMMON_FILES_HEADER_H

#include "common/files/rows.h"
#include "common/files/sheet.h"

enum {
    HEADER_ABSENT = -1,
};

struct header {
    int positions[SHEET_MOST_COLUMNS]; /* or HEADER_ABSENT */
    size_t width;
};

/* Leaves the header as the latest of `rows`. */
bool header_find(struct header *header, const struct sheet *sheet, struct rows *rows,
                 struct error *error);

#endif
