/* Taking a receipt back: by itself, or in favour of the one that replaces it. */
#ifndef COMMON_ZONE_RULES_REPLACE_H
#define COMMON_ZONE_RULES_REPLACE_H

#include "common/zone/rules/moves.h"

/* Withdraws the boxes of a receipt in the zone that are not put away yet, and recalls the
 * relocations that made room for them, unless a device has claimed them. It reports nothing. */
void replace_withdraw(struct change *change, uint64_t receipt);

/* Withdraws the old receipt, counts what it put away towards its heir, and reports it as
 * CANCELLED. Both must be in the zone. A late DONE of an old move counts towards the heir too. */
void replace_receipt(struct change *change, uint64_t old, uint64_t heir);

#endif
