/* What the benchmark's two programs share. Both stop at the first fault. */
#ifndef TESTS_BENCH_PIPELINE_COMMON_H
#define TESTS_BENCH_PIPELINE_COMMON_H

#include <stdio.h>
#include <stdlib.h>

#include "common/kafka/consumer.h"
#include "common/kafka/producer.h"

enum {
    MOST_PER_POLL = 8192,
    POLL_MS = 100,
    FLUSH_MS = 30000,
};

static inline void require(bool done, const char *cause)
{
    if (!done) {
        fprintf(stderr, "benchmark: %s\n", cause);
        exit(1);
    }
}

static inline const char *setting(const char *name)
{
    const char *value = getenv(name);
    require(value != NULL, name);
    return value;
}

static inline struct kafka_settings kafka_from_environment(void)
{
    return (struct kafka_settings){.brokers = setting("RESLOT_BROKERS"),
                                   .prefix = setting("RESLOT_PREFIX")};
}

static inline void send_message(struct producer *producer, struct arena *arena, Reslot__Topic topic,
                                const char *zone, const ProtobufCMessage *message)
{
    producer_send(producer, envelope_make(arena, topic, zone, message, WIRE_PROTOBUF));
}

#endif
