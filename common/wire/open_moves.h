/* Which moves of a zone are open, going by Kafka's topics alone. No I/O.
 *
 * Messages may come in any order and any number of times. The zone's state, once all parts of a
 * revision are there, replaces whatever was announced before it. The moves and confirmations topics
 * bring what came after:
 *
 * - The highest revision of a move is the current one.
 * - A cancellation closes a move for good.
 * - Any confirmation but a claim closes it too, and only an announcement whose `refused_ms` covers
 *   that confirmation opens it again. */
#ifndef COMMON_WIRE_OPEN_MOVES_H
#define COMMON_WIRE_OPEN_MOVES_H

#include "common/wire/envelope.h"

struct open_moves;

NEVER_NULL struct open_moves *open_moves_create(const char *zone);
void open_moves_destroy(struct open_moves *moves);

/* Passes over a message of another topic or zone, and one that is not valid. */
void open_moves_take(struct open_moves *moves, const Reslot__Envelope *message);

/* The zone whose model would take the message, or NULL. */
const char *open_moves_zone_of(struct arena *arena, const Reslot__Envelope *message);

/* Of a message of the state: "REVISION/PART/ZONE", where part 0 is the ZoneState. */
ProtobufCBinaryData open_moves_key(struct arena *arena, const char *zone, int64_t revision,
                                   uint32_t part);

size_t open_moves_count(const struct open_moves *moves);

/* The moves below belong to the model, and each is valid until the next message is taken. */

/* NULL if the move is not open. */
const Reslot__Move *open_moves_find(const struct open_moves *moves, const char *move_id);

/* Oldest first: the one after `previous`, or the first after NULL. NULL at the end. */
const Reslot__Move *open_moves_next(const struct open_moves *moves, const Reslot__Move *previous);

/* Whether a cancellation of the move was seen. */
bool open_moves_is_cancelled(const struct open_moves *moves, const char *move_id);

/* Fills in the ids of the latest cancelled moves, newest first, and returns how many. */
size_t open_moves_list_cancelled(const struct open_moves *moves, const char **ids, size_t most);

/* Why the zone has stopped, or NULL. A stopped zone has no open move. */
const char *open_moves_stopped(const struct open_moves *moves);

bool open_moves_has_state(const struct open_moves *moves);

/* Whether there is such a zone: it has a state that is not a removal, or has had a move. */
bool open_moves_has_zone(const struct open_moves *moves);

/* Equal for two models that have the same moves open, each at the same revision, and are both
 * stopped or both not. */
uint64_t open_moves_digest(const struct open_moves *moves);

enum {
    SINCE_EVER = 1, /* as a time from which to read */
};

/* From which times on a model that has read the zones topic must still read the others. Each is 0
 * if it need not. */
struct open_moves_needs {
    int64_t parts_ms;   /* of the open-moves topic */
    int64_t history_ms; /* of the moves and confirmations topics */
};

struct open_moves_needs open_moves_needs(const struct open_moves *moves);

/* Forgets the closed moves last heard of before that time, so that memory stays bounded. Only for a
 * model that has caught up. */
void open_moves_forget(struct open_moves *moves, int64_t before_ms);

#endif
