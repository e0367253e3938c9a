/* What is unsafe about the topics as they stand. No I/O. */
#ifndef COMMON_KAFKA_RISKS_H
#define COMMON_KAFKA_RISKS_H

#include "common/kafka/topics.h"

/* Each is a sentence that says what is wrong, what follows, and what to do. */
struct risks {
    const char **items;
    size_t count;
};

struct risks risks_of_topic(struct arena *arena, const struct topic_survey *survey,
                            Reslot__Topic topic);

/* The longest that a message stays: Kafka drops a segment whole, once its newest message is old
 * enough. RETENTION_FOREVER if it may stay for good. */
int64_t risks_longest_life_ms(const struct topic_config *config);

#endif
