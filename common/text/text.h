/* Users' text: names that are checked, compared and shown. All of it is UTF-8. */
#ifndef COMMON_TEXT_TEXT_H
#define COMMON_TEXT_TEXT_H

#include <stddef.h>
#include <stdint.h>

#include "common/base/arena.h"
#include "common/base/error.h"

bool text_is_utf8(const char *bytes, size_t size);

/* Whatever can move a terminal's cursor, end a line of a log or disguise the text around it. */
bool text_is_control(int32_t character);

/* A zone, brand, cell label or id as it is kept: trimmed of white space and composed (NFC). NULL,
 * with a cause that starts with `what`, if it is not UTF-8, holds a control character or is longer
 * than LIMIT_NAME_BYTES. It may be empty. */
char *text_clean_name(struct arena *arena, const char *what, const char *bytes, size_t size,
                      struct error *error);

/* The form in which two spellings of a clean name are equal: they may differ in case, in
 * compatibility forms (NFKC), in invisible characters, in the length of a run of spaces and in the
 * shape of an apostrophe. The caller frees it. */
char *text_key(const char *name);

/* Whether two names have one key. */
bool text_same_name(const char *one, const char *other);

/* Like strcmp, but runs of digits are numbers, so A-2 comes before A-10. Case and leading zeros
 * only break ties. */
int text_compare_natural(const char *one, const char *other);

/* How many digits the text starts with. */
size_t text_digits(const char *text);

/* Whether the text is one whole number, from `least` to `most`. */
bool text_to_integer(const char *text, int64_t least, int64_t most, int64_t *number);

/* Full-width letters, digits and signs, as East Asian keyboards type them, become ASCII. The caller
 * frees the text. */
char *text_narrow(const char *text);

/* Moves `*bytes` and `*size` to leave out white space and invisible marks at both ends. */
void text_trim(const char **bytes, size_t *size);

enum {
    TEXT_EXCERPT_SIZE = 96,
};

/* The start of any bytes, fit for a message: what is not printable is written as \xNN. */
const char *text_excerpt(const char *bytes, size_t size, char excerpt[TEXT_EXCERPT_SIZE]);

/* Columns on a terminal. */
int text_width(const char *text);

/* The bytes in the longest start of `text` that takes at most `columns`. */
size_t text_fit(const char *text, int columns);

#endif
