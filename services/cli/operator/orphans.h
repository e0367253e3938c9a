/* What was published of a zone and never finished, going by Kafka alone: Redis has lost it. */
#ifndef SERVICES_CLI_OPERATOR_ORPHANS_H
#define SERVICES_CLI_OPERATOR_ORPHANS_H

#include "common/kafka/exchange.h"
#include "common/store/live.h"

struct orphans {
    int32_t moves;
    int32_t receipts;
};

/* Sends a cancellation of each open move and each unfinished receipt through the change. What
 * `live` still has of the zone counts too: its receipts, and its outboxes, which outlast a load. */
bool orphans_cancel(const struct exchange *exchange, const struct live *live, struct change *change,
                    struct orphans *found, struct error *error);

#endif
