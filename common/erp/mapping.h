/* How to read an ERP's own JSON documents as receipts. docs/integrating/erp.md describes each
 * setting. */
#ifndef COMMON_ERP_MAPPING_H
#define COMMON_ERP_MAPPING_H

#include <jansson.h>

#include "common/erp/items.h"

/* Paths and conditions are those of query.h. What is not set is NULL. */
struct mapping {
    json_t *settings; /* owned; the other pointers point into it */
    const char *name;

    const json_t *within; /* paths at which the document may lie in the message */
    const json_t *match;
    const json_t *refuse; /* rules: `when` or `unless`, and `cause` */
    const json_t *cancel;
    const char *id;
    const char *zone;
    const char *default_zone;
    const json_t *zones; /* the ERP's name for a zone, and reslot's */
    const char *lines;

    /* From here on, paths start at a line. */
    const json_t *skip_lines;
    const char *line_zone;
    const char *item;
    const char *brand;
    const char *quantity;
    const char *box_ids;

    const json_t *units_per_box;
    const char *item_table; /* a file */
    const char *encoding;   /* of that file */
    struct items items;
};

/* Reads a mapping file's text, but not its table of items. NULL with the cause. */
struct mapping *mapping_parse(const char *text, size_t size, struct error *error);
void mapping_destroy(struct mapping *mapping);

/* Tried in order on JSON that is not reslot's own. Zeroed, there are none. */
struct mappings {
    struct mapping **items;
    size_t count;
};

/* Reads the files and their tables of items. The mapping for ERPNext is always there, after them.
 * After a failure there is nothing to free. */
bool mappings_load(struct mappings *mappings, const char *const *paths, size_t count,
                   struct error *error);
void mappings_free(struct mappings *mappings);

#endif
