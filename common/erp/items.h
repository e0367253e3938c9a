/* A mapping's table of items: CSV with the columns item, and brand or units_per_box or both. */
#ifndef COMMON_ERP_ITEMS_H
#define COMMON_ERP_ITEMS_H

#include "common/base/arena.h"
#include "common/base/names.h"
#include "common/files/source.h"

struct listed_item {
    char *brand;           /* or NULL */
    int32_t units_per_box; /* or 0 */
    int32_t line;
};

/* Zeroed, it is empty. */
struct items {
    struct names codes;
    struct listed_item *by_code;
    struct arena arena;
};

/* `encoding` is as in struct file_options. Free the table after a failure too. */
bool items_parse(struct items *items, struct source *source, const char *encoding,
                 struct error *error);
void items_free(struct items *items);

/* NULL if the table does not have the item. */
const struct listed_item *items_find(const struct items *items, const char *code);

#endif
