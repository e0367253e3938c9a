/* Reads what an ERP sends: the bytes of a message become receipts and picks, or a cause. No I/O, so
 * ingest and the gateway judge a message alike. */
#ifndef COMMON_ERP_ERP_H
#define COMMON_ERP_ERP_H

#include "common/erp/mapping.h"
#include "common/wire/envelope.h"

struct erp_message {
    Reslot__Event **events; /* one for each zone that the message names; none for a tombstone */
    size_t event_count;
    const char *zone;       /* of a refused message, where it could be read; else NULL */
    const char *receipt_id; /* likewise */
};

/* Reads a message of the receipts or the picks topic. Each event is valid, holds the origin and
 * fits in a Kafka message; its origin points into `input`. False, with the cause, if the message is
 * a dead letter. */
bool erp_read(const struct mappings *mappings, struct arena *arena, const Reslot__Envelope *input,
              struct erp_message *result, struct error *error);

#endif
