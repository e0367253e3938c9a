/* A shelf as CSV: a row for each cell, in walking order. */
#ifndef COMMON_FILES_SHELF_FILE_H
#define COMMON_FILES_SHELF_FILE_H

#include <stdio.h>

#include "common/files/options.h"
#include "common/shelf/shelf.h"

struct shelf_file {
    struct shelf shelf;
    const char *name; /* the source's */
    int32_t *lines;   /* where each cell stands in the file */
};

/* After a failure there is nothing to free. */
bool shelf_file_parse(struct shelf_file *file, struct source *source, struct file_options *options,
                      struct error *error);
void shelf_file_free(struct shelf_file *file);

/* The columns are cell and brand, then box_id and blocked if the shelf has any. There is a
 * byte-order mark only if the file could not be read back without one. */
void shelf_file_write(FILE *out, const struct shelf *shelf);

#endif
