/* Writes a workbook of one plain worksheet. */
#ifndef COMMON_FILES_XLSX_NEW_WORKBOOK_H
#define COMMON_FILES_XLSX_NEW_WORKBOOK_H

#include <stdio.h>

#include "common/base/error.h"

struct new_workbook {
    FILE *rows; /* the worksheet's XML so far */
    char *bytes;
    size_t size;
    int row_count;
};

void new_workbook_start(struct new_workbook *workbook);

/* A field that is no number is formatted as text, so that Excel leaves 007 and 1-2 alone. */
void new_workbook_add_row(struct new_workbook *workbook, const char *const *fields,
                          const bool *is_number, size_t count);

/* Writes the file and frees the workbook, also after a failure. */
bool new_workbook_finish(struct new_workbook *workbook, const char *tab_name, FILE *out,
                         struct error *error);

#endif
