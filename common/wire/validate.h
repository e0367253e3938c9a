/* The rules that a decoded input must meet before any zone is looked at. Each check also cleans the
 * message's names in place (text_clean_name), so that equal names are equal bytes. */
#ifndef COMMON_WIRE_VALIDATE_H
#define COMMON_WIRE_VALIDATE_H

#include "common/wire/codec.h"
#include "reslot.pb-c.h"

bool validate_receipt(struct arena *arena, Reslot__Receipt *receipt, struct error *error);
bool validate_pick(struct arena *arena, Reslot__Pick *pick, struct error *error);
bool validate_confirmation(struct arena *arena, Reslot__Confirmation *confirmation,
                           struct error *error);

#endif
