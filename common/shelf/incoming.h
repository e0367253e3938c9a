/* The boxes that one receipt brings. Zeroed, it is empty. */
#ifndef COMMON_SHELF_INCOMING_H
#define COMMON_SHELF_INCOMING_H

#include <stdint.h>

#include "common/base/arena.h"

struct incoming_line {
    char *brand;
    int32_t boxes;
    char **box_ids; /* one for each box, or NULL */
};

struct incoming {
    struct incoming_line *lines;
    size_t line_count;
    int32_t boxes;      /* of all lines */
    struct arena arena; /* owns all of the above */
};

/* Appends a line without boxes. Valid until the next append. */
struct incoming_line *incoming_append(struct incoming *incoming, const char *brand);

/* `box_id` is copied. It is NULL for all of a line's boxes or for none. */
void incoming_add_box(struct incoming *incoming, struct incoming_line *line, const char *box_id);

void incoming_free(struct incoming *incoming);

#endif
