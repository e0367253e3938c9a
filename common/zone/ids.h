/* The box ids that a zone's cells and records mention. Zeroed, it is empty. */
#ifndef COMMON_ZONE_IDS_H
#define COMMON_ZONE_IDS_H

#include <stdbool.h>
#include <stdint.h>

struct ids {
    struct id *table;
};

/* Counts a mention, or takes one back. `place` is a cell, or IDS_NO_PLACE.
 * The empty id is ignored. */
void ids_add(struct ids *ids, const char *id, int64_t place);
void ids_remove(struct ids *ids, const char *id, int64_t place);

enum {
    IDS_NO_PLACE = -1,
};

bool ids_contain(const struct ids *ids, const char *id);

/* The place of the latest mention that has one, or IDS_NO_PLACE. */
int64_t ids_place(const struct ids *ids, const char *id);

void ids_free(struct ids *ids);

#endif
