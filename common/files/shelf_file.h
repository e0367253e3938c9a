/* A shelf as a table: a row for each cell, in walking order. */
#ifndef COMMON_FILES_SHELF_FILE_H
#define COMMON_FILES_SHELF_FILE_H

#include <stdio.h>

#include "common/files/sheet.h"
#include "common/shelf/shelf.h"

enum shelf_column {
    SHELF_CELL,
    SHELF_BRAND,
    SHELF_BOX_ID,
    SHELF_BLOCKED,
    SHELF_X,
    SHELF_Y,
    SHELF_WAS,
};

struct shelf_file {
    struct shelf shelf;
    const char *name; /* the source's */
    int32_t *lines;   /* where each cell first stands in the file; 0 if it is only in `list` */
    bool has_brands;  /* whether the file has that column */
    char **was;       /* see shelf_file_was */
    struct sheet_copy copy;  /* empty unless the options ask for it */
    struct shelf_file *list; /* owned: the list of cells that it was joined with; or NULL */
    struct arena arena;
};

/* The cell's former label, from the column `was` of a SHELF_LAYOUT; or NULL. */
static inline const char *shelf_file_was(const struct shelf_file *file, int32_t cell)
{
    return file->was == NULL ? NULL : file->was[cell];
}

/* Puts the file and line of the cell before the message, and returns false. */
bool shelf_file_blame(const struct shelf_file *file, int32_t cell, struct error *error);

/* Rows for one cell are one box, where they agree. After a failure there is nothing to free. */
bool shelf_file_parse(struct shelf_file *file, struct source *source, struct file_options *options,
                      struct error *error);
void shelf_file_free(struct shelf_file *file);

/* Whether its file could not be read back without a byte-order mark. */
bool shelf_file_needs_mark(const struct shelf *shelf);

/* The columns are cell and brand, then box_id, blocked, x and y if the shelf has any. There is a
 * byte-order mark only if it needs one. */
void shelf_file_write(FILE *out, const struct shelf *shelf);

#endif
