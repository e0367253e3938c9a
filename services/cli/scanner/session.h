/* A scanner's run: Kafka, the keyboard and the clock around the dialogue or the automatic
 * scanner. */
#ifndef SERVICES_CLI_SCANNER_SESSION_H
#define SERVICES_CLI_SCANNER_SESSION_H

#include "common/kafka/settings.h"
#include "common/wire/codec.h"

enum {
    SESSION_NO_LIMIT = -1,
};

struct session_options {
    const char *zone;
    const char *device; /* or NULL */
    enum wire_format wire;
    bool automatic;
    int64_t cart; /* its places; 0 if none was given, which counts as 1 */
    int64_t pace_ms;
    int64_t most_moves; /* or SESSION_NO_LIMIT */
    int64_t idle_ms;    /* likewise */
};

/* Runs until a limit, the end of the input or a signal. When it is true, Kafka has every
 * confirmation. */
bool session_run(const struct kafka_settings *kafka, const struct session_options *options,
                 struct error *error);

#endif
