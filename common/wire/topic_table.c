#include "common/wire/topic_table.h"

#include "common/base/clock.h"

/* A scanner reads what compaction has not yet reached, and has no use for tombstones. */
#define STATE_TUNINGS                                                                              \
    {                                                                                              \
        {"segment.bytes", "2097152"}, {"segment.ms", "600000"}, {"delete.retention.ms", "60000"},  \
        {                                                                                          \
            "min.cleanable.dirty.ratio", "0.1"                                                     \
        }                                                                                          \
    }

const struct topic_spec topic_table[TOPIC_COUNT] = {
    [RESLOT__TOPIC__TOPIC_RECEIPTS] = {.suffix = "receipts"},
    [RESLOT__TOPIC__TOPIC_PICKS] = {.suffix = "picks"},
    [RESLOT__TOPIC__TOPIC_EVENTS] = {.suffix = "events"},
    [RESLOT__TOPIC__TOPIC_PLANS] = {.suffix = "plans"},
    /* Confirmations outlive moves by more than a segment, even one of Kafka's usual week. */
    [RESLOT__TOPIC__TOPIC_MOVES] = {.suffix = "moves",
                                    .retention_ms = 7LL * DAY_MS,
                                    .tunings = {{"segment.ms", "86400000"}}},
    [RESLOT__TOPIC__TOPIC_CONFIRMATIONS] = {.suffix = "confirmations",
                                            .retention_ms = 15LL * DAY_MS},
    [RESLOT__TOPIC__TOPIC_OUTCOMES] = {.suffix = "outcomes"},
    /* Room for the largest input that Kafka takes by default, and the headers. */
    [RESLOT__TOPIC__TOPIC_DEAD_LETTERS] = {.suffix = "dead-letters",
                                           .max_message_bytes = 2 << 20,
                                           .risk = "a large dead letter is cut"},
    /* Only release 0.1 writes it. All of it is read before one of its zones joins the journal. */
    [RESLOT__TOPIC__TOPIC_CHECKPOINTS] =
        {.suffix = "checkpoints",
         .is_compacted = true,
         .risk = "a zone of release 0.1 could be upgraded though Redis has lost changes",
         .tunings = {{"segment.bytes", "2097152"}, {"min.cleanable.dirty.ratio", "0.1"}}},
    [RESLOT__TOPIC__TOPIC_ZONES] =
        {.suffix = "zones",
         .is_compacted = true,
         .risk = "scanners start slowly, and may offer a quiet zone's finished moves",
         .tunings = STATE_TUNINGS},
    [RESLOT__TOPIC__TOPIC_OPEN_MOVES] = {.suffix = "open-moves",
                                         .is_compacted = true,
                                         .risk = "scanners may miss a quiet zone's open moves",
                                         .tunings = STATE_TUNINGS},
    /* Compaction keeps a zone however long it is idle; reslot removes what a snapshot replaces. */
    [RESLOT__TOPIC__TOPIC_JOURNAL] = {.suffix = "journal",
                                      .partitions = 1,
                                      .is_compacted = true,
                                      .risk = "a quiet zone could not be rebuilt",
                                      .tunings = {{"segment.bytes", "16777216"},
                                                  {"min.cleanable.dirty.ratio", "0.3"},
                                                  {"min.compaction.lag.ms", "60000"},
                                                  {"delete.retention.ms", "60000"}}},
    [RESLOT__TOPIC__TOPIC_HISTORY] = {.suffix = "history",
                                      .partitions = 1,
                                      .retention_ms = 90 * (int64_t)DAY_MS,
                                      .risk = "reslot history looks back less than 90 days"},
};
