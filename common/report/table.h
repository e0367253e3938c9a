/* A text table whose columns line up on a terminal, with Korean names too.
 *
 *     struct table table = {0};
 *     table_add_columns(&table, TABLE_LEFT, "Zone", "State", NULL);
 *     table_add_columns(&table, TABLE_RIGHT, "Free", NULL);
 *     table_add_texts(&table, zone, state, NULL);
 *     table_add(&table, "%d", free_cells);
 *     table_print(&table, stdout);
 *     table_free(&table);
 */
#ifndef COMMON_REPORT_TABLE_H
#define COMMON_REPORT_TABLE_H

#include <stdio.h>

#include "common/base/arena.h"

enum table_style {
    TABLE_LEFT,
    TABLE_RIGHT,
    TABLE_IF_ANY, /* to the left; not printed if all its values are empty */
};

struct table {
    struct table_column *columns;
    size_t column_count;
    const char **values; /* the titles, then row after row */
    size_t value_count;
    size_t value_capacity;
    struct arena arena;
};

/* Takes titles, then NULL. All columns come before the first value. */
void table_add_columns(struct table *table, enum table_style style, ...) __attribute__((sentinel));

/* The next value; rows fill from left to right. It is printed as it is, so pass text that is not a
 * clean name through text_excerpt. */
void table_add(struct table *table, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same for several texts, then NULL. */
void table_add_texts(struct table *table, ...) __attribute__((sentinel));

/* Ends the row with a text that may run over its remaining columns, and widens none of them. */
void table_end_row(struct table *table, const char *text);

void table_print(const struct table *table, FILE *out);
void table_free(struct table *table);

#endif
