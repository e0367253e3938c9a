/* Keeps one key's flood from holding up the other keys. A consumer hands out messages in the order
 * that it read them, until a key has many unfinished. That key's later messages are then set aside,
 * in their order, and reading goes on past them. No I/O. Zeroed, nothing is out or aside. */
#ifndef COMMON_KAFKA_LANES_H
#define COMMON_KAFKA_LANES_H

#include "common/kafka/message.h"

enum {
    LANE_COUNT = 1021, /* keys that share a lane only wait for each other */
    LANE_MOST_UNFINISHED = 2048,
    LANES_MOST_ASIDE = 131072,
    LANES_MOST_ASIDE_BYTES = 24 << 20,
};

struct lanes {
    struct lane {
        int32_t unfinished;
        struct kafka_message *first, *last; /* set aside */
    } items[LANE_COUNT];
    size_t aside_count, aside_bytes;
    size_t turn; /* the lane that lanes_take looks at first */
};

/* Whether the message may be handed out now. If not, it is set aside. */
bool lanes_offer(struct lanes *lanes, struct kafka_message *message);

/* A message that was set aside and may be handed out now, or NULL. With `any` it need not have its
 * turn: that is for giving them all up. */
struct kafka_message *lanes_take(struct lanes *lanes, bool any);

/* For each message that either of those two let out. */
void lanes_finish(struct lanes *lanes, const struct kafka_message *message);

/* If so, read no more for now. */
static inline bool lanes_are_full(const struct lanes *lanes)
{
    return lanes->aside_count >= LANES_MOST_ASIDE || lanes->aside_bytes >= LANES_MOST_ASIDE_BYTES;
}

#endif
