/* Which moves of a zone are open, going by the moves and confirmations topics alone. No I/O.
 *
 * Messages may come in any order and any number of times. The highest revision of a move is the
 * current one. A cancellation closes a move for good. Any confirmation but a claim closes it too,
 * and only an announcement whose `refused_ms` covers that confirmation opens it again. */
#ifndef COMMON_WIRE_OPEN_MOVES_H
#define COMMON_WIRE_OPEN_MOVES_H

#include "common/wire/envelope.h"

struct open_moves;

NEVER_NULL struct open_moves *open_moves_create(const char *zone);
void open_moves_destroy(struct open_moves *moves);

/* Passes over a message of another topic or zone, and one that is not valid. */
void open_moves_take(struct open_moves *moves, const Reslot__Envelope *message);

size_t open_moves_count(const struct open_moves *moves);

/* The moves below belong to the model, and each is valid until a message about it is taken. */

/* NULL if the move is not open. */
const Reslot__Move *open_moves_find(const struct open_moves *moves, const char *move_id);

/* In the order of their first announcements: the one after `previous`, or the first after NULL.
 * NULL at the end. */
const Reslot__Move *open_moves_next(const struct open_moves *moves, const Reslot__Move *previous);

/* Whether a cancellation of the move was seen. */
bool open_moves_is_cancelled(const struct open_moves *moves, const char *move_id);

/* Forgets the closed moves last heard of before that time, so that memory stays bounded. Only for a
 * model that has caught up with both topics. */
void open_moves_forget(struct open_moves *moves, int64_t before_ms);

#endif
