/* reslot's topics, and what each needs of Kafka. `reslot setup` creates them from this table and
 * holds those that exist against it. A new topic is a value of Topic in internal.proto and a row.
 */
#ifndef COMMON_WIRE_TOPIC_TABLE_H
#define COMMON_WIRE_TOPIC_TABLE_H

#include <stdbool.h>

#include "internal.pb-c.h"

enum {
    TOPIC_COUNT = RESLOT__TOPIC__TOPIC_HISTORY + 1,
    TOPIC_MOST_TUNINGS = 4,
    RETENTION_FOREVER = -1,
};

struct topic_setting {
    const char *key;
    const char *value;
};

/* What is zero is left to the broker. */
struct topic_spec {
    const char *suffix; /* the name after the prefix and its dot */
    int32_t partitions; /* in place of --partitions */

    /* What the topic needs, and for a warning, what follows if it is otherwise. */
    bool is_compacted;
    int64_t retention_ms;      /* at least */
    int64_t max_message_bytes; /* at least */
    const char *risk;

    /* Only for speed or size, so a Kafka that refuses one does without it. */
    struct topic_setting tunings[TOPIC_MOST_TUNINGS];
};

extern const struct topic_spec topic_table[TOPIC_COUNT];

static inline const char *topic_suffix(Reslot__Topic topic)
{
    return topic_table[topic].suffix;
}

#endif
