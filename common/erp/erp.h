/* Reads what an ERP sends: the bytes of a message become receipts and picks, or a cause. No I/O, so
 * ingest and the gateway judge a message alike.
 *
 *     bytes -> unframed -> protobuf, or JSON of reslot's own -------------> an event for each zone
 *                       -> other JSON -> documents.h -> translate.h --/ */
#ifndef COMMON_ERP_ERP_H
#define COMMON_ERP_ERP_H

#include "common/erp/mapping.h"
#include "common/wire/envelope.h"
#include "common/wire/event.h"

struct erp_message {
    Reslot__Event **events; /* one for each zone that the message names; none for a tombstone */
    size_t event_count;
    size_t skipped;                  /* documents that a mapping says to leave out */
    struct receipt_list corrections; /* for erp_tell_elsewhere */

    /* Of a refused message: */
    const char *zone;             /* the first that could be read, or NULL */
    struct receipt_list rejected; /* each zone and receipt id that could be read */
    bool is_foreign;              /* it is JSON, but neither reslot's own nor any mapping's */
};

/* Reads a message of the receipts or the picks topic, whole or not at all. Each event is valid,
 * holds the origin and fits in a Kafka message; its origin points into `input`. False, with the
 * cause, if the message is a dead letter. */
bool erp_read(const struct mappings *mappings, struct arena *arena, const Reslot__Envelope *input,
              struct erp_message *result, struct error *error);

/* A corrected document need not name the zones that the old one named, and nothing but those zones
 * remembers which they were. So every zone that a correction does not name gets an event that says
 * so. `zones` are all that exist. */
struct event_list erp_tell_elsewhere(struct arena *arena, const struct erp_message *message,
                                     const struct names *zones);

#endif
