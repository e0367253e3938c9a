#include "common/runtime/checkpoints.h"

#include <string.h>

struct checkpoint checkpoint_of(const Stored__Head *head)
{
    if (head == NULL) {
        return (struct checkpoint){0};
    }
    return (struct checkpoint){
        head->generation, {head->planner_commits, head->executor_commits, head->operator_commits}};
}

bool checkpoint_lacks(const struct checkpoint *checkpoint, const struct checkpoint *other)
{
    if (checkpoint->generation != other->generation) {
        return checkpoint->generation < other->generation;
    }
    bool lacks = false;
    for (int actor = 0; actor < ACTOR_COUNT; actor++) {
        lacks |= checkpoint->commits[actor] < other->commits[actor];
    }
    return lacks;
}

void checkpoint_raise(struct checkpoint *checkpoint, const struct checkpoint *other)
{
    if (checkpoint->generation < other->generation) {
        *checkpoint = *other;
    }
    for (int actor = 0; actor < ACTOR_COUNT; actor++) {
        if (checkpoint->generation == other->generation &&
            checkpoint->commits[actor] < other->commits[actor]) {
            checkpoint->commits[actor] = other->commits[actor];
        }
    }
}

Reslot__Envelope *checkpoint_write(struct arena *arena, const char *service, const char *zone,
                                   struct checkpoint checkpoint)
{
    Reslot__Checkpoint message = RESLOT__CHECKPOINT__INIT;
    message.zone = (char *)zone;
    message.generation = checkpoint.generation;
    message.commits = checkpoint.commits;
    message.n_commits = ACTOR_COUNT;
    /* Compaction keeps each service's latest, since either may be the further one. */
    return envelope_make(arena, RESLOT__TOPIC__TOPIC_CHECKPOINTS,
                         arena_format(arena, "%s:%s", service, zone), &message.base, WIRE_PROTOBUF);
}

const char *checkpoint_read(struct arena *arena, const Reslot__Envelope *message,
                            struct checkpoint *checkpoint)
{
    const Reslot__Checkpoint *read =
        wire_unpack(arena, &reslot__checkpoint__descriptor, message->value);
    if (read == NULL || read->n_commits < ACTOR_COUNT) {
        return NULL;
    }
    checkpoint->generation = read->generation;
    memcpy(checkpoint->commits, read->commits, sizeof checkpoint->commits);
    return read->zone;
}
