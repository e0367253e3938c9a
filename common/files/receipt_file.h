/* A receipt as a table: brand and boxes, and optionally the boxes' ids. */
#ifndef COMMON_FILES_RECEIPT_FILE_H
#define COMMON_FILES_RECEIPT_FILE_H

#include "common/files/shelf_file.h"
#include "common/shelf/incoming.h"

/* Rows with one box id are one box. Rows of one brand are added up: into one line for those with
 * ids, and one for those without. An id that is on `shelf`, which may be NULL, is refused. After a
 * failure there is nothing to free.
 */
bool receipt_file_parse(struct incoming *receipt, struct source *source,
                        struct file_options *options, const struct shelf_file *shelf,
                        struct error *error);

#endif
