#include "common/files/sheet.h"

#include <string.h>

#include "common/base/invariant.h"
#include "common/files/encoding.h"
#include "common/files/field.h"
#include "common/files/header.h"
#include "common/files/tabs.h"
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
    uint32_t placeholders_seen; /* a bit for each, so that it draws one warning */
};

static struct field field_of(const struct sheet_reader *reader, size_t column)
{
    int position = reader->header.positions[column];
    if (position == SHEET_ABSENT || (size_t)position >= reader->rows.field_count) {
        return (struct field){.text = ""};
    }
    return reader->rows.fields[position];
}

/* An empty row, or the header again: on each page of a report, in joined files, or merged down. */
static bool is_filler(const struct sheet_reader *reader)
{
    bool empty = true;
    bool header_again = true;
    for (size_t i = 0; i < reader->sheet->column_count; i++) {
        struct field field = field_of(reader, i);
        bool is_title = strcmp(field.text, reader->titles[i]) == 0;
        if (is_title && field.stored != NULL && field.stored->is_merged) {
            return true;
        }
        empty = empty && field.size == 0 && field.stored == NULL;
        header_again = header_again && is_title;
    }
    return empty || header_again;
}

static bool check_width(const struct sheet_reader *reader, struct error *error)
{
    const struct rows *rows = &reader->rows;
    for (size_t at = reader->header.width; at < rows->field_count && rows->worksheet == NULL;
         at++) {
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

/* It is not refused, since a brand may have any name. */
static void warn_of_placeholder(struct sheet_reader *reader, const char *brand)
{
    int placeholder = *brand == '\0' ? -1 : value_placeholder(brand);
    if (placeholder >= 0 && (reader->placeholders_seen & 1U << placeholder) == 0) {
        reader->placeholders_seen |= 1U << placeholder;
        struct error warning;
        (void)error_set(&warning,
                        "'%s' is taken for the name of a brand, here and in any later row; if it "
                        "means no brand, leave the value empty",
                        brand);
        source_blame(reader->rows.source->name, reader->rows.line, &warning);
        options_warn(reader->sheet->options, &warning);
    }
}

static struct copied_row copy_row(const struct rows *rows, const char *key, struct arena *arena)
{
    const char **fields = arena_alloc(arena, rows->field_count, sizeof *fields);
    for (size_t at = 0; at < rows->field_count; at++) {
        char *text =
            rows->fields[at].size == 0 ? NULL : arena_copy_text(arena, rows->fields[at].text);
        if (text != NULL && rows->worksheet == NULL) {
            field_unguard(text);
        }
        fields[at] = text == NULL ? "" : text;
    }
    return (struct copied_row){arena_copy_text(arena, key), fields, rows->field_count};
}

static bool read_row(struct sheet_reader *reader, struct error *error)
{
    const struct sheet *sheet = reader->sheet;
    struct rows *rows = &reader->rows;
    if (!rows_read(rows, error) || !check_width(reader, error)) {
        return false;
    }
    if (is_filler(reader)) {
        return true;
    }
    struct sheet_row row = {.line = rows->line,
                            .cut_short = rows->worksheet == NULL && rows->field_count == 1 &&
                                         reader->header.width > 1};
    for (size_t i = 0; i < sheet->column_count; i++) {
        const struct sheet_column *column = &sheet->columns[i];
        int position = reader->header.positions[i];
        row.has_column[i] = position != SHEET_ABSENT;
        row.values[i] = row.has_column[i] ? value_read(&rows->texts, column->names[0], column->type,
                                                       field_of(reader, i), error)
                                          : "";
        if (row.values[i] == NULL) {
            return false;
        }
        if (column->type == VALUE_BRAND) {
            warn_of_placeholder(reader, row.values[i]);
        }
        row.cut_short |= column->need == COLUMN_REQUIRED && rows->worksheet == NULL &&
                         position >= (int)rows->field_count;
    }
    struct sheet_copy *copy = sheet->copy;
    if (copy != NULL) {
        copy->rows = arena_extend(&copy->arena, copy->rows, copy->row_count, sizeof *copy->rows);
        copy->rows[copy->row_count++] = copy_row(rows, row.values[0], &copy->arena);
    }
    return sheet->take_row(sheet->context, &row, error);
}

static void take_header(struct sheet_reader *reader)
{
    for (size_t i = 0; i < reader->sheet->column_count; i++) {
        reader->titles[i] = arena_copy_text(&reader->title_texts, field_of(reader, i).text);
    }
    struct sheet_copy *copy = reader->sheet->copy;
    if (copy != NULL) {
        copy->header = copy_row(&reader->rows, "", &copy->arena);
        copy->separator = reader->rows.separator;
        memcpy(copy->positions, reader->header.positions, sizeof copy->positions);
    }
}

static bool read_table(const struct sheet *sheet, const struct source *source,
                       const struct worksheet *worksheet, struct error *error)
{
    struct sheet_reader reader = {.sheet = sheet};
    rows_start(&reader.rows, source, worksheet);
    bool done = header_find(&reader.header, sheet, &reader.rows, error);
    if (done) {
        take_header(&reader);
    }
    while (done && rows_remain(&reader.rows)) {
        done = read_row(&reader, error) || source_blame(source->name, reader.rows.line, error);
    }
    rows_free(&reader.rows);
    arena_free(&reader.title_texts);
    return done;
}

static bool read_csv(const struct sheet *sheet, struct source *source, struct error *error)
{
    size_t saved_size = source->size;
    if (!encoding_decode(source, sheet->options, error)) {
        return false;
    }
    if (sheet->copy != NULL) {
        sheet->copy->is_plain_utf8 = source->size == saved_size;
    }
    if (source->size > 0 && source->bytes[source->size - 1] == DOS_END_OF_FILE) {
        source->size--;
    }
    return read_table(sheet, source, NULL, error);
}

static bool read_workbook(const struct sheet *sheet, struct source *source, struct error *error)
{
    struct workbook workbook;
    struct worksheet worksheet = {0};
    size_t tab = 0;
    bool done = (workbook_open(&workbook, source, error) || tabs_refuse(source->name, error)) &&
                tabs_choose(sheet, &workbook, source, &tab, error) &&
                (worksheet_read(&worksheet, &workbook, tab, 0, error) ||
                 tabs_refuse(source->name, error)) &&
                read_table(sheet, source, &worksheet, error);
    if (done && sheet->copy != NULL) {
        sheet->copy->tab_name = arena_copy_text(&sheet->copy->arena, workbook.tabs[tab].name);
    }
    worksheet_free(&worksheet);
    workbook_close(&workbook);
    return done;
}

bool sheet_read(const struct sheet *sheet, struct source *source, struct error *error)
{
    INVARIANT(sheet->column_count <= SHEET_MOST_COLUMNS);
    return (package_is_zip(source) ? read_workbook : read_csv)(sheet, source, error);
}
