#include "common/files/rows.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/text/text.h"

enum {
    PARSER_BLOCK_BYTES = 16384,
};

static void add_field(struct rows *rows, struct field field)
{
    rows->fields =
        memory_grow(rows->fields, &rows->field_capacity, rows->field_count + 1, sizeof field);
    rows->fields[rows->field_count++] = field;
}

static void take_field(void *bytes, size_t size, void *context)
{
    struct rows *rows = context;
    struct field field = {.text = bytes, .size = size};
    text_trim(&field.text, &field.size);
    field.text = arena_copy(&rows->texts, field.text, field.size);
    add_field(rows, field);
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    ((struct rows *)context)->row_ended = true;
}

static void start_parser(struct rows *rows)
{
    csv_init(&rows->parser, 0);
    csv_set_blk_size(&rows->parser, PARSER_BLOCK_BYTES);
}

void rows_start(struct rows *rows, const struct source *source, const struct worksheet *worksheet)
{
    *rows =
        (struct rows){.source = source, .worksheet = worksheet, .separator = ',', .next.line = 1};
    if (worksheet != NULL && worksheet->count > 0) {
        rows->next.line = worksheet->values[0].row;
    }
    start_parser(rows);
}

void rows_free(struct rows *rows)
{
    csv_free(&rows->parser);
    arena_free(&rows->texts);
    free(rows->fields);
}

static void read_worksheet_row(struct rows *rows)
{
    const struct worksheet_value *values = rows->worksheet->values;
    arena_free(&rows->texts);
    rows->field_count = 0;
    rows->line = rows->next.line;
    for (; rows_remain(rows); rows->next.offset++) {
        const struct worksheet_value *value = &values[rows->next.offset];
        if (value->row != rows->line) {
            rows->next.line = value->row;
            return;
        }
        while (rows->field_count <= (size_t)value->column) {
            add_field(rows, (struct field){.text = ""});
        }
        rows->fields[value->column] = (struct field){value->text, strlen(value->text), value};
    }
}

static struct field join_worksheet_row(struct rows *rows)
{
    read_worksheet_row(rows);
    const char *line = "";
    for (size_t at = 0; at < rows->field_count && strlen(line) < TEXT_EXCERPT_SIZE; at++) {
        line = arena_format(&rows->texts, "%s%s%s", line, at > 0 ? "," : "", rows->fields[at].text);
    }
    return (struct field){.text = line, .size = strlen(line)};
}

struct field rows_take_line(struct rows *rows)
{
    if (rows->worksheet != NULL) {
        return join_worksheet_row(rows);
    }
    const char *start = rows->source->bytes + rows->next.offset;
    size_t left = rows->source->size - rows->next.offset;
    size_t size = 0;
    while (size < left && start[size] != '\n' && start[size] != '\r') {
        size++;
    }
    bool two_ends = left - size >= 2 && start[size] == '\r' && start[size + 1] == '\n';
    rows->next.offset += size + (size < left) + two_ends;
    rows->next.line++;
    return (struct field){.text = start, .size = size};
}

static bool feed(struct rows *rows, const char *bytes, size_t size)
{
    size_t taken = csv_parse(&rows->parser, bytes, size, take_field, end_row, rows);
    if (csv_error(&rows->parser) == CSV_ENOMEM) {
        memory_exhausted();
    }
    return taken == size;
}

/* Only a well-quoted row may go on past its line. Otherwise one stray quote would swallow the rows
 * up to the next. */
static bool parse_row(struct rows *rows, bool strict, struct error *error)
{
    size_t start = rows->next.offset;
    arena_free(&rows->texts);
    rows->field_count = 0;
    rows->row_ended = false;
    csv_set_delim(&rows->parser, (unsigned char)rows->separator);
    csv_set_opts(&rows->parser, CSV_REPALL_NL | (strict ? CSV_STRICT : 0));
    bool valid = true;
    do {
        struct field line = rows_take_line(rows);
        valid = rows->next.offset - start <= LIMIT_ROW_BYTES && feed(rows, line.text, line.size) &&
                feed(rows, "\n", 1);
    } while (valid && strict && !rows->row_ended && rows_remain(rows));
    if (rows->row_ended) {
        return true;
    }
    csv_free(&rows->parser);
    start_parser(rows);
    if (rows->next.offset - start > LIMIT_ROW_BYTES) {
        return error_set(error, "the row is longer than the limit of %d bytes", LIMIT_ROW_BYTES);
    }
    return error_set(error, "a quote (\") is not closed; inside quotes, write a quote as \"\"");
}

bool rows_read(struct rows *rows, struct error *error)
{
    if (rows->worksheet != NULL) {
        read_worksheet_row(rows);
        return true;
    }
    struct line_start start = rows->next;
    rows->line = start.line;
    if (parse_row(rows, true, error)) {
        return true;
    }
    rows->next = start;
    return parse_row(rows, false, error);
}
