/* A CSV field that a spreadsheet shows as text, and the way back.
 *
 * What could start a formula gets an apostrophe before it. So do apostrophes that already stand
 * before such a sign, which makes the guard reversible: =A1 is written '=A1, and '=A1 as ''=A1. */
#ifndef COMMON_FILES_FIELD_H
#define COMMON_FILES_FIELD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Writes one field, guarded and quoted. NULL is an empty field. */
void field_write(FILE *out, const char *text, char separator);

/* Whether the text is a number as a spreadsheet would write it again: 12 or -0.5, but not 007. */
bool field_is_number(const char *text);

/* Writes the fields, with commas between, and a line end. */
void field_write_row(FILE *out, const char *const *fields, size_t count);

/* Writes the byte-order mark without which Excel does not take a file for UTF-8. */
void field_write_bom(FILE *out);

/* Takes the guards off in place, and the ="007" that other programs put around digits. */
void field_unguard(char *text);

#endif
