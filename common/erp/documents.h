/* Finds the documents in a message, and the mapping for each. */
#ifndef COMMON_ERP_DOCUMENTS_H
#define COMMON_ERP_DOCUMENTS_H

#include "common/erp/mapping.h"
#include "common/erp/query.h"

struct erp_document {
    const struct mapping *mapping;
    struct found found;
};

struct erp_documents {
    struct erp_document *items; /* in the message's order */
    size_t count;
    size_t skipped;     /* others, which a mapping's `skip` leaves out */
    const char *unread; /* the cause, if part of the message would go unread; else NULL */
};

/* Only the mappings of that kind are tried. If none is meant for the message, all is zero. */
struct erp_documents documents_find(struct query *query, const struct mappings *mappings,
                                    enum mapping_kind kind, const json_t *message);

#endif
