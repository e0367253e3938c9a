#include "common/kafka/move_feed.h"

#include <stdlib.h>

enum {
    /* Of each partition. They hold the confirmations that the executor has not applied yet. */
    RECENT_MESSAGES = 500,

    /* One worker writes a state's parts, straight after it. */
    PARTS_WITHIN_MS = 1000,
    LARGE_PARTS_WITHIN_MS = 60000,
};

/* In this order, and each after the first only if the sink still needs it. */
enum feed_step {
    STEP_STATES,      /* all of the zones topic, and the recent moves and confirmations */
    STEP_PARTS,       /* the parts published with the zone's state */
    STEP_LARGE_PARTS, /* those of a state that took long to publish */
    STEP_ALL_PARTS,   /* for many zones, or if timestamps do not lead to them */
    STEP_HISTORY,     /* moves and confirmations since the state, or all of them if there is none */
    STEP_DONE,
};

struct move_feed {
    struct reader *reader;
    struct move_feed_sink sink;
    enum feed_step step;
    bool is_advancing;
};

struct move_feed *move_feed_create(const struct kafka_settings *settings,
                                   struct move_feed_sink sink, struct error *error)
{
    static const Reslot__Topic topics[] = {
        RESLOT__TOPIC__TOPIC_MOVES, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, RESLOT__TOPIC__TOPIC_ZONES,
        RESLOT__TOPIC__TOPIC_OPEN_MOVES};
    struct reader *reader = reader_create(settings, topics, COUNT_OF(topics), error);
    if (reader == NULL) {
        return NULL;
    }
    reader_skip(reader, RESLOT__TOPIC__TOPIC_MOVES, RECENT_MESSAGES);
    reader_skip(reader, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, RECENT_MESSAGES);
    reader_skip(reader, RESLOT__TOPIC__TOPIC_OPEN_MOVES, 0);
    struct move_feed *feed = memory_alloc(1, sizeof *feed);
    *feed = (struct move_feed){.reader = reader, .sink = sink};
    return feed;
}

void move_feed_destroy(struct move_feed *feed)
{
    if (feed != NULL) {
        reader_destroy(feed->reader);
        free(feed);
    }
}

static void pass_on(void *context, const Reslot__Envelope *message)
{
    struct move_feed *feed = context;
    feed->is_advancing = true;
    feed->sink.take(feed->sink.context, message);
}

/* Points the reader at what the step reads. False if that is nothing. */
static bool aim_step(struct move_feed *feed)
{
    struct open_moves_needs needs = feed->sink.needs(feed->sink.context);
    if (feed->step == STEP_HISTORY && needs.history_ms != 0) {
        int64_t since_ms = needs.history_ms <= SINCE_EVER ? 0 : needs.history_ms;
        reader_revisit(feed->reader, RESLOT__TOPIC__TOPIC_MOVES, since_ms, 0);
        reader_revisit(feed->reader, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, since_ms, 0);
        return true;
    }
    if (feed->step == STEP_HISTORY || needs.parts_ms == 0) {
        return false;
    }
    if (feed->step == STEP_ALL_PARTS) {
        reader_revisit(feed->reader, RESLOT__TOPIC__TOPIC_OPEN_MOVES, 0, 0);
    } else {
        int64_t within_ms = feed->step == STEP_PARTS ? PARTS_WITHIN_MS : LARGE_PARTS_WITHIN_MS;
        reader_revisit(feed->reader, RESLOT__TOPIC__TOPIC_OPEN_MOVES, needs.parts_ms,
                       needs.parts_ms + within_ms);
    }
    return true;
}

enum kafka_result move_feed_catch_up(struct move_feed *feed, int timeout_ms, struct error *error)
{
    feed->is_advancing = false;
    while (feed->step != STEP_DONE) {
        enum kafka_result result = reader_catch_up(feed->reader, timeout_ms, pass_on, feed, error);
        if (result != KAFKA_OK) {
            return result;
        }
        do {
            feed->step++;
        } while (feed->step != STEP_DONE && !aim_step(feed));
    }
    return KAFKA_OK;
}

bool move_feed_is_advancing(const struct move_feed *feed)
{
    return feed->is_advancing;
}

enum kafka_result move_feed_follow(struct move_feed *feed, int timeout_ms, struct error *error)
{
    return reader_follow(feed->reader, timeout_ms, pass_on, feed, error);
}

bool move_feed_is_connected(const struct move_feed *feed)
{
    return reader_is_connected(feed->reader);
}
