/* How to reach Kafka. */
#ifndef COMMON_KAFKA_SETTINGS_H
#define COMMON_KAFKA_SETTINGS_H

#include <stddef.h>

struct kafka_settings {
    const char *brokers;
    const char *prefix;            /* of topics and groups */
    const char *file;              /* librdkafka settings, as for kcat -F; or NULL */
    const char *const *properties; /* key=value; they win over the file */
    size_t property_count;
};

/* How a call to Kafka ended. */
enum kafka_result {
    KAFKA_OK,
    KAFKA_NOT_YET, /* the time ran out, or a fault that passes: call again */
    KAFKA_FATAL,   /* a refused login, or a handle that is useless now */
};

#endif
