/* A member of a consumer group. Nothing counts as read until consumer_finish says so. */
#ifndef COMMON_KAFKA_CONSUMER_H
#define COMMON_KAFKA_CONSUMER_H

#include "common/kafka/settings.h"
#include "common/wire/envelope.h"

struct consumer;

/* Joins the group PREFIX.SERVICE. Does not wait for a broker, and notices within seconds when
 * missing topics appear. NULL if the settings are wrong. */
struct consumer *consumer_create(const struct kafka_settings *settings, const char *service,
                                 const Reslot__Topic *topics, size_t topic_count,
                                 struct error *error);

/* Commits what is finished and leaves the group, within a few seconds even if Kafka is down. */
void consumer_destroy(struct consumer *consumer);

/* Waits for a first message, then takes what else is there, up to `most`. The messages belong to
 * the consumer, and each stays valid until it is finished or the consumer is destroyed. With no
 * message, as when the time runs out or partitions change hands, the result is still KAFKA_OK.
 * Messages with one key keep their order, but others may pass a key that has many unfinished. */
enum kafka_result consumer_poll(struct consumer *consumer, int timeout_ms,
                                const Reslot__Envelope **messages, size_t most, size_t *count,
                                struct error *error);

/* Messages may finish in any order; a partition's offset advances to its first unfinished one. A
 * message from before a rebalance is only released. */
void consumer_finish(struct consumer *consumer, const Reslot__Envelope *message);

/* While paused, polling keeps the membership and brings no message. Safe to repeat. */
void consumer_set_paused(struct consumer *consumer, bool paused);

/* While absent it is out of the group, so that others take its partitions. It must still be polled.
 * Safe to repeat. */
void consumer_set_absent(struct consumer *consumer, bool absent);

/* Messages that Kafka dropped before the group had read them, as found by this member. Each such
 * gap is logged as an error. */
int64_t consumer_expired_count(const struct consumer *consumer);

/* Rises whenever partitions are assigned or revoked; 0 until the group is first joined. */
uint64_t consumer_assignment_epoch(const struct consumer *consumer);

/* Whether messages keyed by `zone` on the first of the topics come to this member. */
bool consumer_owns(const struct consumer *consumer, const char *zone);

/* Until each partition has been read to its end once since it was assigned. */
bool consumer_has_backlog(const struct consumer *consumer);

/* Messages of the assigned partitions that are not finished, as far as is known without asking. */
int64_t consumer_lag(struct consumer *consumer);

/* Whether it is in the group and a broker answers. */
bool consumer_is_connected(const struct consumer *consumer);

#endif
