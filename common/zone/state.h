/* A zone's open moves, published as state, so that a scanner needs no history.
 *
 *     zones        "7/0/A"  ZoneState, revision 7, 2 parts       "6/0/A"  tombstone
 *     open-moves   "7/1/A"  "7/2/A"  OpenMoves                   "6/1/A"  tombstone
 *
 * The key holds the revision. Were it the zone alone, a message that a stalled worker repeats late
 * would be the one that compaction keeps.
 *
 * A change of the open moves publishes all of them anew, for as long as a token bucket allows,
 * which at a warehouse's pace is always. Beyond that the ZoneState is only marked as changed, which
 * sends a reader on to the moves and confirmations since, and the executor publishes when it can.
 */
#ifndef COMMON_ZONE_STATE_H
#define COMMON_ZONE_STATE_H

#include "common/zone/change.h"

/* The last step of a change: publishes the state or marks it, if the open moves differ from it. */
void state_publish(struct change *change);

/* Has the executor publish it as soon as it can. */
void state_request(Stored__Head *head);

/* When the executor must next look at it; 0 if it is current. */
int64_t state_due_ms(const Stored__Head *head);

/* What an announcement gives as its `state_revision`. Never 0, which would say nothing. */
static inline int64_t state_followed(const Stored__Head *head)
{
    return head->state_revision == 0 ? 1 : head->state_revision;
}

/* For a head that starts afresh: its next state is to replace this one, which was published. */
void state_inherit(Stored__Head *head, int64_t revision, uint32_t parts);

/* Adds the messages that tell scanners that a zone has no moves any more: it has stopped for that
 * cause, or with NULL is removed. They are protobuf, and the head notes them. */
void state_close(struct arena *arena, struct envelopes *messages, const char *zone,
                 Stored__Head *head, const char *stopped);

#endif
