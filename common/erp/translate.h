/* Reads an ERP's document as receipts, the way a mapping says. */
#ifndef COMMON_ERP_TRANSLATE_H
#define COMMON_ERP_TRANSLATE_H

#include "common/base/limits.h"
#include "common/erp/mapping.h"
#include "reslot.pb-c.h"

/* Zeroed, it is empty. What it points to lives in the arena. */
struct translation {
    Reslot__Receipt *receipts[LIMIT_RECEIPT_ZONES]; /* one for each zone */
    size_t receipt_count;
    char *receipt_id; /* also after a refusal, where it could be read */
    char *zone;       /* likewise: that of the first line */
};

/* The document in the message, or NULL if the mapping is not meant for it. */
const json_t *translate_find(const struct mapping *mapping, const json_t *message);

/* The receipts are valid. An error names the document, and the place in the ERP's own terms. */
bool translate(const struct mapping *mapping, struct arena *arena, const json_t *document,
               struct translation *result, struct error *error);

#endif
