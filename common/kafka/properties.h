/* librdkafka's settings, in three layers: reslot's defaults, the user's -F and -X, and the fixed.
 */
#ifndef COMMON_KAFKA_PROPERTIES_H
#define COMMON_KAFKA_PROPERTIES_H

#include <librdkafka/rdkafka.h>

#include "common/base/error.h"
#include "common/kafka/settings.h"

struct kafka_property {
    const char *key;
    const char *value;
    bool is_fixed; /* the promises rest on it, so the user may not change it */
};

/* `own` are those of one kind of client, and end with a NULL key. An error names the place and the
 * key, but no value that could be a secret. */
bool kafka_properties_apply(rd_kafka_conf_t *conf, rd_kafka_type_t type,
                            const struct kafka_settings *settings, const struct kafka_property *own,
                            struct error *error);

#endif
