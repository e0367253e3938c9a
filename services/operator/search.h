/* Where a box or a brand is, as a table that grows zone by zone. */
#ifndef SERVICES_OPERATOR_SEARCH_H
#define SERVICES_OPERATOR_SEARCH_H

#include "common/report/table.h"
#include "common/zone/zone.h"

struct search {
    const char *text;
    bool takes_part; /* of a brand's name */
    struct table table;
    size_t found; /* rows */
};

/* `text` is a box id or a brand, from text_clean_name. It must outlive the search. */
void search_start(struct search *search, const char *text, bool takes_part);
void search_zone(struct search *search, const struct zone *zone);
void search_free(struct search *search);

#endif
