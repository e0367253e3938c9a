#include "common/kafka/lanes.h"

#include "common/base/hash.h"

static struct lane *lane_of(struct lanes *lanes, const struct kafka_message *message)
{
    ProtobufCBinaryData key = message->envelope.key;
    return &lanes->items[hash_bytes(HASH_START, key.data, key.len) % LANE_COUNT];
}

bool lanes_offer(struct lanes *lanes, struct kafka_message *message)
{
    struct lane *lane = lane_of(lanes, message);
    if (lane->first == NULL && lane->unfinished < LANE_MOST_UNFINISHED) {
        lane->unfinished++;
        return true;
    }
    message->behind = NULL;
    *(lane->first == NULL ? &lane->first : &lane->last->behind) = message;
    lane->last = message;
    lanes->aside_count++;
    lanes->aside_bytes += message->original_bytes;
    return false;
}

struct kafka_message *lanes_take(struct lanes *lanes, bool any)
{
    for (size_t i = 0; i < LANE_COUNT && lanes->aside_count > 0; i++) {
        struct lane *lane = &lanes->items[lanes->turn];
        struct kafka_message *message = lane->first;
        if (message != NULL && (any || lane->unfinished < LANE_MOST_UNFINISHED)) {
            lane->first = message->behind;
            lane->unfinished++;
            lanes->aside_count--;
            lanes->aside_bytes -= message->original_bytes;
            return message;
        }
        lanes->turn = (lanes->turn + 1) % LANE_COUNT;
    }
    return NULL;
}

void lanes_finish(struct lanes *lanes, const struct kafka_message *message)
{
    lane_of(lanes, message)->unfinished--;
}
