/* How to read an ERP's own JSON documents as receipts or picks. docs/integrating/mappings.md
 * describes each setting. */
#ifndef COMMON_ERP_MAPPING_H
#define COMMON_ERP_MAPPING_H

#include <jansson.h>

#include "common/erp/items.h"

enum mapping_kind {
    MAPPING_OF_RECEIPTS,
    MAPPING_OF_PICKS,
};

/* Paths and conditions are those of query.h. A setting that is not given is NULL. */
struct mapping {
    json_t *settings; /* owned; the other pointers point into it */
    const json_t *name;
    const json_t *topic;

    const json_t *within; /* paths at which documents may lie in the message */
    const json_t *match;
    const json_t *skip;
    const json_t *refuse; /* rules: `when` or `unless`, and `cause` */
    const json_t *cancel;
    const json_t *id;
    const json_t *line_id;
    const json_t *replaces;
    const json_t *replaced_by;
    const json_t *created;
    const json_t *global_ids;
    const json_t *zone;
    const json_t *default_zone;
    const json_t *zones; /* the ERP's name for a zone, and reslot's */
    const json_t *lines;

    /* From here on, paths start at a line. */
    const json_t *skip_lines;
    const json_t *refuse_lines;
    const json_t *line_zone;
    const json_t *item;
    const json_t *brand;
    const json_t *quantity;
    const json_t *box_ids;
    const json_t *cell;

    const json_t *gs1;
    const json_t *units_per_box;
    const json_t *round_up;
    const json_t *item_table; /* a file */
    const json_t *encoding;   /* of that file */

    /* What follows from the settings. */
    enum mapping_kind kind;
    int64_t usual_units_per_box; /* or 0 */
    bool rounds_per_brand;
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
