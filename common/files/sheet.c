#include "common/files/sheet.h"

#include <stdlib.h>
#include <string.h>

#include "common/files/encoding.h"
#include "common/files/field.h"
#include "common/files/header.h"
#include "common/text/text.h"

enum {
    DOS_END_OF_FILE = 0x1A,
};

struct sheet_reader {
    const struct sheet *sheet;
    struct rows rows;
    struct header header;
    const char *titles[SHEET_MOST_COLUMNS]; /* the header's own spellings */
    struct arena title_texts;
};

static struct field field_of(const struct sheet_reader *reader, size_t column)
{
    int position = reader->header.positions[column];
    if (position == HEADER_ABSENT || (size_t)position >= reader->rows.field_count) {
        return (struct field){"", 0};
    }
    return reader->rows.fields[position];
}

/* An empty row, or the header again, as on each page of a report and in joined files. */
static bool is_filler(const struct sheet_reader *reader)
{
    bool empty = true;
    bool header_again = true;
    for (size_t i = 0; i < reader->sheet->column_count; i++) {
        struct field field = field_of(reader, i);
        empty = empty && field.size == 0;
        header_again = header_again && strcmp(field.text, reader->titles[i]) == 0;
    }
    return empty || header_again;
}

static bool check_width(const struct sheet_reader *reader, struct error *error)
{
    const struct rows *rows = &reader->rows;
    for (size_t at = reader->header.width; at < rows->field_count; at++) {
        if (rows->fields[at].size > 0) {
            char excerpt[TEXT_EXCERPT_SIZE];
            return error_set(error,
                             "'%s' is in column %zu, but the header has %zu; put quotes around a "
                             "value that holds the separator",
                             text_excerpt(rows->fields[at].text, rows->fields[at].size, excerpt),
                             at + 1, reader->header.width);
        }
    }
    return true;
}

static const char *read_value(struct sheet_reader *reader, size_t index, struct error *error)
{
    const struct sheet_column *column = &reader->sheet->columns[index];
    struct field field = field_of(reader, index);
    bool has_nul = strlen(field.text) < field.size;
    if (field.size == 0 || (column->is_list && !has_nul)) {
        return field.text;
    }
    if (!has_nul && strpbrk(field.text, "'=") != NULL) {
        char *text = arena_copy_text(&reader->rows.texts, field.text);
        field_unguard(text);
        field = (struct field){text, strlen(text)};
    }
    return text_clean_name(&reader->rows.texts, column->names[0], field.text, field.size, error);
}

static bool read_row(struct sheet_reader *reader, struct error *error)
{
    const struct sheet *sheet = reader->sheet;
    if (!rows_read(&reader->rows, error) || !check_width(reader, error)) {
        return false;
    }
    if (is_filler(reader)) {
        return true;
    }
    struct sheet_row row = {.line = reader->rows.line};
    for (size_t i = 0; i < sheet->column_count; i++) {
        row.values[i] = read_value(reader, i, error);
        if (row.values[i] == NULL) {
            return false;
        }
        row.has_column[i] = reader->header.positions[i] != HEADER_ABSENT;
        row.cut_short |= sheet->columns[i].need == COLUMN_REQUIRED &&
                         (size_t)reader->header.positions[i] >= reader->rows.field_count;
    }
    return sheet->take_row(sheet->context, &row, error);
}

static bool read_rows(struct sheet_reader *reader, struct error *error)
{
    if (!header_find(&reader->header, reader->sheet, &reader->rows, error)) {
        return false;
    }
    for (size_t i = 0; i < reader->sheet->column_count; i++) {
        reader->titles[i] = arena_copy_text(&reader->title_texts, field_of(reader, i).text);
    }
    while (rows_remain(&reader->rows)) {
        if (!read_row(reader, error)) {
            return source_blame(reader->rows.source->name, reader->rows.line, error);
        }
    }
    return true;
}

bool sheet_read(const struct sheet *sheet, struct source *source, struct error *error)
{
    if (!encoding_decode(source, sheet->encoding, error)) {
        return false;
    }
    if (source->size > 0 && source->bytes[source->size - 1] == DOS_END_OF_FILE) {
        source->size--;
    }
    struct sheet_reader reader = {.sheet = sheet};
    rows_start(&reader.rows, source);
    bool done = read_rows(&reader, error);
    rows_free(&reader.rows);
    arena_free(&reader.title_texts);
    return done;
}

bool sheet_value_is(const char *value, const char *const *words)
{
    char *key = text_key(value);
    while (*words != NULL && strcmp(*words, key) != 0) {
        words++;
    }
    free(key);
    return *words != NULL;
}

bool sheet_value_is_total(const char *value)
{
    static const char *const words[] = {"total", "total:", "totals", "grand total", "subtotal",
                                        "sum",   "summe",  "gesamt", "합계",        "총계",
                                        "소계",  "총합계", NULL};
    return sheet_value_is(value, words);
}
