/* Reads from Kafka what a model of open moves needs (common/wire/open_moves.h), and little more, so
 * that a start takes the same time however many moves have finished. */
#ifndef COMMON_KAFKA_MOVE_FEED_H
#define COMMON_KAFKA_MOVE_FEED_H

#include "common/kafka/reader.h"
#include "common/wire/open_moves.h"

struct move_feed_sink {
    void *context;
    reader_visit *take;
    struct open_moves_needs (*needs)(void *context);
};

struct move_feed;

/* Does not wait for a broker. NULL if the settings are wrong. */
struct move_feed *move_feed_create(const struct kafka_settings *settings,
                                   struct move_feed_sink sink, struct error *error);
void move_feed_destroy(struct move_feed *feed);

/* KAFKA_OK once the sink knows the open moves. After KAFKA_NOT_YET the next call goes on. */
enum kafka_result move_feed_catch_up(struct move_feed *feed, int timeout_ms, struct error *error);

/* Whether messages came during the last call of that: if so, Kafka is not what keeps it. */
bool move_feed_is_advancing(const struct move_feed *feed);

/* Then: waits for new messages, and gives the sink those that are there. */
enum kafka_result move_feed_follow(struct move_feed *feed, int timeout_ms, struct error *error);
bool move_feed_is_connected(const struct move_feed *feed);

#endif
