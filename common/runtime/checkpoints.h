/* How a worker learns that Redis has lost writes. Whatever it publishes of a zone goes with a
 * checkpoint, on a compacted topic, of how far the zone had come. Commits are counted for each
 * actor, so that one actor's new commits cannot cover up the loss of another's. */
#ifndef COMMON_RUNTIME_CHECKPOINTS_H
#define COMMON_RUNTIME_CHECKPOINTS_H

#include "common/zone/change.h"

/* Zeroed, nothing was published. */
struct checkpoint {
    uint64_t generation;
    uint64_t commits[ACTOR_COUNT];
};

/* `head` may be NULL. */
struct checkpoint checkpoint_of(const Stored__Head *head);

/* Whether `other` has a commit that `checkpoint` lacks. */
bool checkpoint_lacks(const struct checkpoint *checkpoint, const struct checkpoint *other);

void checkpoint_raise(struct checkpoint *checkpoint, const struct checkpoint *other);

Reslot__Envelope *checkpoint_write(struct arena *arena, const char *service, const char *zone,
                                   struct checkpoint checkpoint);

/* The zone's name, or NULL if the message is no checkpoint. */
const char *checkpoint_read(struct arena *arena, const Reslot__Envelope *message,
                            struct checkpoint *checkpoint);

#endif
