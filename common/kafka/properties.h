/* The user's librdkafka settings, from -F and -X. */
#ifndef COMMON_KAFKA_PROPERTIES_H
#define COMMON_KAFKA_PROPERTIES_H

#include <librdkafka/rdkafka.h>

#include "common/base/error.h"
#include "common/kafka/settings.h"

/* An error names the place and the key, but no value that could be a secret. */
bool kafka_properties_apply(rd_kafka_conf_t *conf, const struct kafka_settings *settings,
                            struct error *error);

#endif
