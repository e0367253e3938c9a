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

/* Before the first catch-up: leaves out all but the last `count` messages of each partition. */
void reader_skip(struct reader *reader, Reslot__Topic topic, int64_t count);

/* After a catch-up: makes the next one go back and read a topic from one time to another, by the
 * messages' timestamps. It reads only the topics so named, and then the reader goes on from where
 * it was. With 0 it is from the beginning, or to the end. The embedded broker finds nothing by
 * time. */
void reader_revisit(struct reader *reader, Reslot__Topic topic, int64_t since_ms, int64_t until_ms);

/* Visits what has not been visited, up to the ends that the partitions have now. After
 * KAFKA_NOT_YET the next call goes on from there. Nothing is fetched between two catch-ups. */
enum kafka_result reader_catch_up(struct reader *reader, int timeout_ms, reader_visit *visit,
                                  void *context, struct error *error);

/* Waits for new messages and visits those that are there. */
enum kafka_result reader_follow(struct reader *reader, int timeout_ms, reader_visit *visit,
                                void *context, struct error *error);

/* While following: whether a broker has answered of late. */
bool reader_is_connected(const struct reader *reader);

#endif
