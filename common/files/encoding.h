/* Turns a file's bytes into UTF-8. */
#ifndef COMMON_FILES_ENCODING_H
#define COMMON_FILES_ENCODING_H

#include "common/files/options.h"
#include "common/files/source.h"

/* Whether iconv knows the name. */
bool encoding_is_known(const char *encoding);

/* Replaces the source's bytes by UTF-8 without a byte-order mark. `options` may be NULL. Their
 * encoding is for a file that does not show its own, so one choice can serve a mix of files.
 * Workbooks and other files that are not text are refused with advice. */
bool encoding_decode(struct source *source, const struct file_options *options,
                     struct error *error);

#endif
