/* Users' text: names that are checked, compared and shown. All of it is UTF-8. */
#ifndef COMMON_TEXT_TEXT_H
#define COMMON_TEXT_TEXT_H

#include <stddef.h>

#include "common/base/arena.h"
#include "common/base/error.h"

bool text_is_utf8(const char *bytes, size_t size);

/* A zone, brand, cell label or id as it is kept: trimmed of white space and composed (NFC). NULL,
 * with a cause that starts with `what`, if it is not UTF-8, holds a control character or is longer
 * than LIMIT_NAME_BYTES. It may be empty. */
char *text_clean_name(struct arena *arena, const char *what, const char *bytes, size_t size,
                      struct error *error);

/* The form in which two spellings of a clean name are equal. The caller frees it. */
char *text_key(const char *name);

/* Columns on a terminal. */
int text_width(const char *text);

#endif
