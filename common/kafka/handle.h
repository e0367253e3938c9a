/* A librdkafka client with reslot's settings. Which faults pass and which are fatal is decided
 * here. */
#ifndef COMMON_KAFKA_HANDLE_H
#define COMMON_KAFKA_HANDLE_H

#include "common/kafka/properties.h"
#include "common/wire/envelope.h"

/* It is the opaque of every callback, so its owner has it as the first member. */
struct kafka_handle {
    rd_kafka_t *client;
    char *brokers;
    char *topic_names[TOPIC_COUNT];
    rd_kafka_topic_t *topics[TOPIC_COUNT]; /* made when first used */
    bool is_unreachable;                   /* until kafka_partition_count next gets an answer */
    bool is_fatal;
    struct error fault; /* the fatal one, else the newest; or empty */
    int64_t next_warning_ms;
};

/* Takes `conf`, which holds the owner's callbacks. Close the handle even if this fails. */
bool kafka_handle_open(struct kafka_handle *handle, rd_kafka_type_t type, rd_kafka_conf_t *conf,
                       const struct kafka_settings *settings,
                       const struct kafka_property *properties, struct error *error);
void kafka_handle_close(struct kafka_handle *handle);

/* Puts a new client in the old one's place. Should that fail, the old one stays and the fault is
 * fatal. */
bool kafka_handle_renew(struct kafka_handle *handle, rd_kafka_conf_t *conf,
                        const struct kafka_settings *settings,
                        const struct kafka_property *properties);

rd_kafka_topic_t *kafka_topic(struct kafka_handle *handle, Reslot__Topic topic);
Reslot__Topic kafka_topic_named(const struct kafka_handle *handle, const char *name);

/* Asks a broker. 0 if none answers or the topic is missing, and the fault is noted. */
int32_t kafka_partition_count(struct kafka_handle *handle, Reslot__Topic topic, int timeout_ms);

/* Keeps the fault. One that passes is logged, unless another was just now. `detail` is the topic's
 * name or librdkafka's own words. */
void kafka_note_fault(struct kafka_handle *handle, rd_kafka_resp_err_t code, const char *detail);

/* Whether librdkafka has given a producer up because a broker disputes its id or its sequence
 * numbers. A new producer starts with a new id, so this fault is not fatal. */
bool kafka_is_out_of_step(const struct kafka_handle *handle);

/* KAFKA_FATAL or KAFKA_NOT_YET, with the cause. */
enum kafka_result kafka_failure(const struct kafka_handle *handle, struct error *error);

/* What is left of the time until `deadline_ms` on the steady clock, from 0 to `most_ms`. */
int kafka_wait_ms(int64_t deadline_ms, int most_ms);

#endif
