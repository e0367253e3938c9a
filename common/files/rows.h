/* CSV text or a worksheet, a row at a time, with the line on which each row starts. */
#ifndef COMMON_FILES_ROWS_H
#define COMMON_FILES_ROWS_H

#include <csv.h>

#include "common/base/arena.h"
#include "common/files/xlsx/worksheet.h"

struct field {
    const char *text;
    size_t size;
    const struct worksheet_value *stored; /* NULL in CSV, and where a worksheet has nothing */
};

struct line_start {
    size_t offset; /* in the bytes, or in the worksheet's values */
    int32_t line;
};

struct rows {
    const struct source *source;
    const struct worksheet *worksheet; /* NULL for CSV */
    char separator;                    /* both may be changed between rows */
    struct line_start next;

    /* The latest row, valid until the next. */
    int32_t line;
    struct field *fields; /* trimmed, and each followed by a NUL */
    size_t field_count;

    size_t field_capacity;
    struct arena texts;
    struct csv_parser parser;
    bool row_ended;
};

void rows_start(struct rows *rows, const struct source *source, const struct worksheet *worksheet);
void rows_free(struct rows *rows);

static inline bool rows_remain(const struct rows *rows)
{
    return rows->next.offset <
           (rows->worksheet != NULL ? rows->worksheet->count : rows->source->size);
}

/* Reads a row; an empty line has no fields, and a worksheet has no empty rows. The error does not
 * name the place. */
bool rows_read(struct rows *rows, struct error *error);

/* Passes over one line and returns it, without its end. A worksheet's is its first fields with
 * commas between, valid until the next row. */
struct field rows_take_line(struct rows *rows);

#endif
