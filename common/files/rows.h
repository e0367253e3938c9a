/* CSV text, a row at a time, with the line on which each row starts. */
#ifndef COMMON_FILES_ROWS_H
#define COMMON_FILES_ROWS_H

#include <csv.h>

#include "common/base/arena.h"
#include "common/files/source.h"

struct field {
    const char *text;
    size_t size;
};

struct line_start {
    size_t offset;
    int32_t line;
};

struct rows {
    const struct source *source;
    char separator; /* both may be changed between rows */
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

void rows_start(struct rows *rows, const struct source *source);
void rows_free(struct rows *rows);

static inline bool rows_remain(const struct rows *rows)
{
    return rows->next.offset < rows->source->size;
}

/* Reads a row; an empty line has no fields. The error does not name the place. */
bool rows_read(struct rows *rows, struct error *error);

/* Passes over one line and returns it, without its end. */
struct field rows_take_line(struct rows *rows);

#endif
