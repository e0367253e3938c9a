/* Creates and deletes reslot's topics, and tells how they stand. */
#ifndef COMMON_KAFKA_TOPICS_H
#define COMMON_KAFKA_TOPICS_H

#include "common/kafka/settings.h"
#include "common/wire/envelope.h"

enum {
    REPLICATION_AUTOMATIC = 0, /* as many copies as there are brokers, up or down, to three */
    USUAL_REPLICATION = 3,
    /* A broker passes a request to create topics on to the controller that it last knew. If that
     * one hangs, it turns to the new one only after 30 s (controller.socket.timeout.ms). */
    USUAL_TOPICS_WAIT_SECONDS = 60,
};

struct topic_shape {
    int32_t partitions;
    int32_t replication;
};

/* As Kafka shows it. A number that it does not show is 0. */
struct topic_config {
    bool is_known;
    bool compacts;
    bool deletes;
    bool elects_unclean_leaders;
    int64_t retention_ms;
    int64_t retention_bytes;
    int64_t segment_ms;
    int64_t max_message_bytes;
    int64_t min_insync_replicas;
};

struct topic_state {
    struct topic_shape shape; /* the copies are those of the partition with the fewest */
    bool is_new;
    bool has_copies_behind;
    struct topic_config config;
};

struct topic_survey {
    struct topic_state topics[TOPIC_COUNT];
    int32_t brokers_up;
    int32_t brokers_down; /* only those that hold a partition can be known of */
    bool is_embedded;
};

/* Creates the topics that are missing, leaves the others alone, and surveys them once all can be
 * used. It logs a warning for each setting that Kafka refuses and that a topic can do without. The
 * embedded broker chooses the shape itself. */
bool topics_create(const struct kafka_settings *settings, struct topic_shape shape, int timeout_ms,
                   struct topic_survey *survey, struct error *error);

/* For a trial's own topics: their messages are lost. */
bool topics_delete(const struct kafka_settings *settings, int timeout_ms, struct error *error);

#endif
