/* Creates and deletes reslot's topics. */
#ifndef COMMON_KAFKA_TOPICS_H
#define COMMON_KAFKA_TOPICS_H

#include "common/kafka/settings.h"
#include "common/wire/envelope.h"

enum {
    REPLICATION_AUTOMATIC = 0, /* as many copies as there are brokers, up to three */
};

struct topic_shape {
    int32_t partitions;
    int32_t replication;
};

struct topic_state {
    struct topic_shape shape;
    bool is_new;
    bool lacks_compaction; /* only the checkpoints need it */
};

/* Creates the topics that are missing, leaves the others alone, and tells how each stands once all
 * can be used. The embedded broker chooses the shape itself. */
bool topics_create(const struct kafka_settings *settings, struct topic_shape shape, int timeout_ms,
                   struct topic_state states[TOPIC_COUNT], struct error *error);

/* For a trial's own topics: their messages are lost. */
bool topics_delete(const struct kafka_settings *settings, int timeout_ms, struct error *error);

#endif
