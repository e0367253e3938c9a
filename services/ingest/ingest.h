/* The ingest step: a message from an ERP becomes events for the planner. No I/O. */
#ifndef SERVICES_INGEST_INGEST_H
#define SERVICES_INGEST_INGEST_H

#include "common/wire/envelope.h"

/* How to read other JSON documents as receipts. */
struct mapping;

struct ingest {
    struct mapping **mappings; /* tried in order on JSON that is not reslot's own */
    size_t mapping_count;
};

struct ingested {
    Reslot__Event **events; /* one for each zone that the message names; none for a tombstone */
    size_t event_count;
    const char *zone;       /* of a refused message, where it could be read; else NULL */
    const char *receipt_id; /* likewise */
};

/* Reads a message of the receipts or the picks topic. Each event is valid, holds the origin and
 * fits in a Kafka message; its origin points into `input`. False, with the cause, if the message is
 * a dead letter. */
bool ingest_step(const struct ingest *ingest, struct arena *arena, const Reslot__Envelope *input,
                 struct ingested *result, struct error *error);

#endif
