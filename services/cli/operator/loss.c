#include "services/cli/operator/loss.h"

#include <string.h>

#include "common/runtime/checkpoints.h"

#define LOSS_CAUSE "Redis has lost changes to this zone; finish reslot shelf load --replace"

struct furthest {
    const char *zone;
    struct checkpoint checkpoint;
};

static void take(void *context, const Reslot__Envelope *message)
{
    struct furthest *furthest = context;
    struct arena arena = {0};
    struct checkpoint checkpoint;
    const char *zone = checkpoint_read(&arena, message, &checkpoint);
    if (zone != NULL && strcmp(zone, furthest->zone) == 0) {
        checkpoint_raise(&furthest->checkpoint, &checkpoint);
    }
    arena_free(&arena);
}

/* Kafka is read first: a checkpoint is written after its commit, so a sound Redis is never behind.
 */
bool loss_check(const struct exchange *exchange, struct live *live, struct error *error)
{
    static const Reslot__Topic topic = RESLOT__TOPIC__TOPIC_CHECKPOINTS;
    struct furthest published = {.zone = live->name};
    if (!exchange_read(exchange, &topic, 1, take, &published, error)) {
        return false;
    }
    if (!live_read(live, error) && live->view.stamp == NULL) {
        return false;
    }
    struct checkpoint stored = checkpoint_of(live->view.head);
    if (live->view.stopped != NULL || !checkpoint_lacks(&stored, &published.checkpoint)) {
        return true;
    }
    struct redis_call *call = store_stop(&live->arena, &live->store, live->name, &live->view,
                                         LOSS_CAUSE, published.checkpoint.generation);
    live->redis.run(live->redis.context, &live->arena, &call, 1);
    return call->result == REDIS_CALL_OK || error_set(error, "%s", call->fault);
}
