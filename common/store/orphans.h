/* What was published of a zone and never finished, going by the public topics: both Redis and the
 * journal have lost it. */
#ifndef COMMON_STORE_ORPHANS_H
#define COMMON_STORE_ORPHANS_H

#include "common/store/live.h"

/* Set the reason, and zero the rest. */
struct orphans {
    const char *reason; /* for the ERP */
    struct envelopes cancellations;
    int32_t moves;
    int32_t receipts;
    int64_t state_revision; /* the last that was published, but for a stop */
    uint32_t state_parts;
};

/* Makes a cancellation of each open move and each unfinished receipt. What `live` still has of the
 * zone counts too: its receipts, and its outboxes, which outlast a load. */
bool orphans_find(const struct kafka_port *kafka, const struct live *live, struct arena *arena,
                  struct orphans *found, struct error *error);

/* The same for a load, which publishes them through its change. `live` must have a journal. */
bool orphans_cancel(const struct live *live, struct change *change, struct orphans *found,
                    struct error *error);

#endif
