/* Reads an ERP's documents as receipts or picks, the way their mappings say. */
#ifndef COMMON_ERP_TRANSLATE_H
#define COMMON_ERP_TRANSLATE_H

#include "common/erp/documents.h"
#include "common/wire/event.h"

/* Zeroed, it is empty. What it points to lives in the query's arena. */
struct translation {
    struct event_list inputs;        /* a valid receipt or pick in each, and no origin */
    struct receipt_list corrections; /* those that may replace a receipt of another zone */
    size_t skipped;                  /* flat rows that `skip_lines` leaves out */
};

/* All of the documents or none. An error names the document, and the place in the ERP's terms. */
bool translate(struct query *query, const struct erp_documents *documents,
               struct translation *result, struct error *error);

/* For a refusal: each zone and id that can be read from the documents, as a bare receipt. The id is
 * NULL where only the zone can be read. */
struct receipt_list translate_names(struct query *query, const struct erp_documents *documents);

#endif
