/* Writes messages in order, and tells when Kafka has them all. */
#ifndef COMMON_KAFKA_PRODUCER_H
#define COMMON_KAFKA_PRODUCER_H

#include "common/kafka/settings.h"
#include "common/wire/envelope.h"

/* On a dead letter that had to be cut to fit Kafka: how many bytes its key and value had. */
#define HEADER_TRUNCATED "truncated-from-bytes"

struct producer;

/* Does not wait for a broker. NULL if the settings are wrong. They must outlive the producer. */
struct producer *producer_create(const struct kafka_settings *settings, struct error *error);
void producer_destroy(struct producer *producer);

/* Copies the message and sends it as soon as it can. It is never given up: a failed delivery is
 * tried again by producer_flush. Only then can later messages overtake it, or Kafka get it twice.
 */
void producer_send(struct producer *producer, const Reslot__Envelope *envelope);

/* KAFKA_OK once every message sent so far is acknowledged. */
enum kafka_result producer_flush(struct producer *producer, int timeout_ms, struct error *error);

#endif
