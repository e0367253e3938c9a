#include "common/report/table.h"

#include <stdarg.h>
#include <stdlib.h>

#include "common/base/invariant.h"
#include "common/text/text.h"

enum {
    COLUMN_SPACING = 2,
};

struct table_column {
    enum table_style style;
    int width;
    bool has_values;
};

static void append(struct table *table, const char *text)
{
    table->values = memory_grow(table->values, &table->value_capacity, table->value_count + 1,
                                sizeof *table->values);
    table->values[table->value_count++] = arena_copy_text(&table->arena, text);
}

static void append_in_column(struct table *table, struct table_column *column, const char *text)
{
    append(table, text);
    int width = text_width(text);
    column->width = width > column->width ? width : column->width;
}

void table_add_columns(struct table *table, enum table_style style, ...)
{
    INVARIANT(table->value_count == table->column_count);
    va_list titles;
    va_start(titles, style);
    for (const char *title; (title = va_arg(titles, const char *)) != NULL;) {
        table->columns = arena_extend(&table->arena, table->columns, table->column_count,
                                      sizeof *table->columns);
        struct table_column *column = &table->columns[table->column_count++];
        *column = (struct table_column){.style = style};
        append_in_column(table, column, title);
    }
    va_end(titles);
}

void table_add_texts(struct table *table, ...)
{
    va_list texts;
    va_start(texts, table);
    for (const char *text; (text = va_arg(texts, const char *)) != NULL;) {
        struct table_column *column = &table->columns[table->value_count % table->column_count];
        column->has_values |= *text != '\0';
        append_in_column(table, column, text);
    }
    va_end(texts);
}

void table_add(struct table *table, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        memory_exhausted();
    }
    table_add_texts(table, text, NULL);
    free(text);
}

void table_end_row(struct table *table, const char *text)
{
    append(table, text);
    while (table->value_count % table->column_count != 0) {
        append(table, "");
    }
}

static void print_row(const struct table *table, size_t first, FILE *out)
{
    int owed = 0; /* spaces, held back so that no line ends with them */
    for (size_t i = 0; i < table->column_count && first + i < table->value_count; i++) {
        const struct table_column *column = &table->columns[i];
        if (column->style == TABLE_IF_ANY && !column->has_values) {
            continue;
        }
        const char *text = table->values[first + i];
        int slack = column->width - text_width(text);
        int before = column->style == TABLE_RIGHT ? slack : 0;
        owed += before;
        if (*text != '\0') {
            fprintf(out, "%*s%s", owed, "", text);
            owed = 0;
        }
        owed += slack - before + COLUMN_SPACING;
    }
    putc('\n', out);
}

void table_print(const struct table *table, FILE *out)
{
    for (size_t first = 0; first < table->value_count; first += table->column_count) {
        print_row(table, first, out);
    }
}

void table_free(struct table *table)
{
    free(table->values);
    arena_free(&table->arena);
    *table = (struct table){0};
}
