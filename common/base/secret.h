/* A small text file that may hold a secret: a password, or settings. */
#ifndef COMMON_BASE_SECRET_H
#define COMMON_BASE_SECRET_H

#include "common/base/arena.h"

/* Its text, without a byte-order mark. NULL with a cause, which never quotes the text and does not
 * name the file. */
char *secret_read(struct arena *arena, const char *path, size_t most_bytes, struct error *error);

#endif
