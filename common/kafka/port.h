/* Kafka as the engine and the journal use it, apart from any client, so that a simulator can stand
 * in for it. */
#ifndef COMMON_KAFKA_PORT_H
#define COMMON_KAFKA_PORT_H

#include "common/wire/envelope.h"

/* The message is valid only during the call. */
typedef void kafka_visit(void *context, const Reslot__Envelope *message);

struct kafka_port {
    void *context;
    int patience_ms; /* how long Kafka may be silent before a reader gives up for now */

    /* `flush` is true once Kafka has every message sent. If not, it may be called again. */
    void (*send)(void *context, const Reslot__Envelope *message);
    bool (*flush)(void *context, struct error *error);

    /* The offset that the journal's next message will have. */
    bool (*journal_end)(void *context, int64_t *offset, struct error *error);

    /* Waits for the journal's messages from `offset` on, and visits those that are there. One with
     * no key says only that the messages up to its offset are gone. */
    void (*journal_read)(void *context, int64_t offset, int wait_ms, kafka_visit *visit,
                         void *visitor);

    /* No read will follow for a while, so nothing need be fetched ahead. It may be NULL. */
    void (*journal_rest)(void *context);

    /* Visits all that the topics hold. */
    bool (*read_topics)(void *context, const Reslot__Topic *topics, size_t count,
                        kafka_visit *visit, void *visitor, struct error *error);
};

#endif
