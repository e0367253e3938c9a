/* An envelope that owns its bytes, in one allocation, and can stand in a list. */
#ifndef COMMON_KAFKA_MESSAGE_H
#define COMMON_KAFKA_MESSAGE_H

#include "common/kafka/handle.h"

struct kafka_message {
    Reslot__Envelope envelope; /* first, so that a pointer to it leads here */
    struct kafka_message *prev;
    struct kafka_message *next;
    struct kafka_message *behind; /* read and set aside: the next in its lane */
    uint64_t epoch;               /* read: the assignment under which it came */
    bool goes_alone;       /* to be written: Kafka refused a batch that held it as too large */
    size_t original_bytes; /* to be written: of the key and the value, before any cut */
};

/* Release both with free(). The key, the value and each header are followed by a NUL. */
struct kafka_message *kafka_message_copy(const Reslot__Envelope *envelope);
struct kafka_message *kafka_message_read(const struct kafka_handle *handle,
                                         const rd_kafka_message_t *fetched);

/* Frees a whole list. */
void kafka_messages_free(struct kafka_message *list);

#endif
