/* The shelf file for the next day: the user's own table, with its headers and all its columns, and
 * the boxes where the plan leaves them. A name that ends in .xlsx gets a workbook, any other CSV.
 *
 * The file is drafted before the plan is printed and committed after it, so that nobody is left
 * with a plan and no shelf, or with a new shelf and no plan. */
#ifndef SERVICES_CLI_OFFLINE_SHELF_AFTER_H
#define SERVICES_CLI_OFFLINE_SHELF_AFTER_H

#include "common/files/replacement.h"
#include "common/files/shelf_file.h"
#include "services/cli/offline/result.h"

/* Refuses a place where the file would destroy more than an old shelf. `inputs` are the paths of
 * the command's other files, or NULL for one that it does not have. */
bool shelf_after_check(const char *path, const char *const *inputs, size_t input_count,
                       struct error *error);

/* `file` was read with `copies_shelf`. `wants_mark` asks for a byte-order mark. */
bool shelf_after_draft(struct replacement *replacement, const char *path,
                       const struct shelf_file *file, const struct result *result, bool wants_mark,
                       struct error *error);

/* Commits it if the plan has reached standard output. */
bool shelf_after_commit(struct replacement *replacement, struct error *error);

#endif
