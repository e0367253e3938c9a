/* The real clients behind a kafka_port: a producer, and a reader of the journal. */
#ifndef COMMON_KAFKA_CLIENTS_H
#define COMMON_KAFKA_CLIENTS_H

#include "common/kafka/port.h"
#include "common/kafka/settings.h"

/* Zeroed, it may be closed. */
struct kafka_clients {
    const struct kafka_settings *settings;
    int patience_ms;
    struct producer *producer;
    struct tail *tail; /* made when first used */

    /* Of the latest call that failed. A fatal one stays, and the owner may reset any other. */
    enum kafka_result result;
    struct error fault;
};

/* Does not wait for a broker. False if the settings are wrong. */
bool kafka_clients_open(struct kafka_clients *clients, const struct kafka_settings *settings,
                        int patience_ms, struct error *error);
void kafka_clients_close(struct kafka_clients *clients);

struct kafka_port kafka_clients_port(struct kafka_clients *clients);

#endif
