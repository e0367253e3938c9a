/* Where a box or a brand is, as a table that grows zone by zone. */
#ifndef SERVICES_CLI_OPERATOR_LOCATE_H
#define SERVICES_CLI_OPERATOR_LOCATE_H

#include "common/report/table.h"
#include "common/zone/zone.h"

struct locate {
    const char *text;
    bool takes_part; /* of a brand's name */
    struct table table;
    size_t found; /* rows */
};

/* `text` is a box id or a brand, from text_clean_name. It must outlive the search. */
void locate_start(struct locate *locate, const char *text, bool takes_part);
void locate_zone(struct locate *locate, const struct zone *zone);
void locate_free(struct locate *locate);

#endif
