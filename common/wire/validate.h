/* The rules that a decoded input must meet before any zone is looked at. Each check also cleans the
 * message's names in place (text_clean_name), so that equal names are equal bytes, and drops
 * unknown fields, so that equal content is equal protobuf. A cancellation is left with no lines,
 * cell or box id, since its id alone says what it concerns. */
#ifndef COMMON_WIRE_VALIDATE_H
#define COMMON_WIRE_VALIDATE_H

#include "common/wire/codec.h"
#include "common/wire/place.h"
#include "reslot.pb-c.h"

/* Cleans a name in place, and refuses an empty one. */
bool validate_name(struct arena *arena, char **name, const struct place *place,
                   struct error *error);

/* Also fills in a line's `boxes` where only its ids are given. */
bool validate_receipt(struct arena *arena, Reslot__Receipt *receipt, struct error *error);
bool validate_pick(struct arena *arena, Reslot__Pick *pick, struct error *error);
bool validate_move(struct arena *arena, Reslot__Move *move, struct error *error);
bool validate_confirmation(struct arena *arena, Reslot__Confirmation *confirmation,
                           struct error *error);

#endif
