/* Kafka for a command that writes or reads once and ends. */
#ifndef COMMON_KAFKA_EXCHANGE_H
#define COMMON_KAFKA_EXCHANGE_H

#include "common/kafka/reader.h"

struct exchange {
    const struct kafka_settings *kafka;
    enum wire_format wire;
    int64_t timeout_ms;
};

/* True once Kafka has all of the messages. */
bool exchange_write(const struct exchange *exchange, struct envelopes messages,
                    struct error *error);

/* Writes one input for the ingest service, unless it is too large for it. */
bool exchange_send(const struct exchange *exchange, Reslot__Topic topic, const char *zone,
                   const ProtobufCMessage *message, struct error *error);

/* Visits all that the topics hold. The timeout counts from the latest message. */
bool exchange_read(const struct exchange *exchange, const Reslot__Topic *topics, size_t topic_count,
                   reader_visit *visit, void *context, struct error *error);

#endif
