/* Reads every partition of some topics from the oldest message on, in no group. */
#ifndef COMMON_KAFKA_READER_H
#define COMMON_KAFKA_READER_H

#include "common/kafka/settings.h"
#include "common/wire/envelope.h"

struct reader;

/* The message is valid only during the call. */
typedef void reader_visit(void *context, const Reslot__Envelope *message);

/* Does not wait for a broker. NULL if the settings are wrong. */
struct reader *reader_create(const struct kafka_settings *settings, const Reslot__Topic *topics,
                             size_t topic_count, struct error *error);
void reader_destroy(struct reader *reader);

/* Visits what has not been visited, up to the ends that the partitions have now. After
 * KAFKA_NOT_YET the next call goes on from there. Nothing is fetched between two catch-ups. */
enum kafka_result reader_catch_up(struct reader *reader, int timeout_ms, reader_visit *visit,
                                  void *context, struct error *error);

/* Waits for new messages and visits those that are there. */
enum kafka_result reader_follow(struct reader *reader, int timeout_ms, reader_visit *visit,
                                void *context, struct error *error);

#endif
