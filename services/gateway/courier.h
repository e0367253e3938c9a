/* Writes one message to Kafka and waits for its acknowledgement, for many threads at once.
 *
 * The services' producer never gives a message up, and one that cannot be delivered holds up all
 * behind it. Here each message succeeds or fails by itself, and its sender tries again. */
#ifndef SERVICES_GATEWAY_COURIER_H
#define SERVICES_GATEWAY_COURIER_H

#include "common/kafka/settings.h"
#include "common/wire/envelope.h"

enum courier_result {
    COURIER_DELIVERED,
    COURIER_TOO_LARGE,
    COURIER_FAILED, /* Kafka may have the message all the same */
};

struct courier;

/* Does not wait for a broker. NULL if the settings are wrong. */
struct courier *courier_create(const struct kafka_settings *settings, struct error *error);
void courier_destroy(struct courier *courier);

/* The error is set unless the message is delivered. */
enum courier_result courier_send(struct courier *courier, const Reslot__Envelope *message,
                                 struct error *error);

/* One thread calls this again and again, to pass on Kafka's acknowledgements. */
void courier_poll(struct courier *courier, int timeout_ms);

#endif
