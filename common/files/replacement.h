/* A file that takes another's place whole, or not at all: it is written beside it, flushed to the
 * disk, and then renamed over it. */
#ifndef COMMON_FILES_REPLACEMENT_H
#define COMMON_FILES_REPLACEMENT_H

#include <stddef.h>

#include "common/base/error.h"

/* Zeroed, it replaces nothing. */
struct replacement {
    char *path;
    char *draft_path; /* NULL once there is nothing left to rename */
};

/* Writes the draft. The old file, if there is one, gives it its permissions, and a symbolic link
 * stays one. A pipe or device is written at once. Free the replacement after a failure too. */
bool replacement_draft(struct replacement *replacement, const char *path, const char *bytes,
                       size_t size, struct error *error);

bool replacement_commit(struct replacement *replacement, struct error *error);

/* Removes a draft that was not committed. */
void replacement_free(struct replacement *replacement);

#endif
