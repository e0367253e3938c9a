/* What a change did to boxes, cells and receipts, and why, for `reslot history`. It is published
 * through the outbox, so only what counts is ever in it. */
#ifndef COMMON_ZONE_HISTORY_H
#define COMMON_ZONE_HISTORY_H

#include "common/zone/change.h"

#define HISTORY(kind) RESLOT__HISTORY__ENTRY__KIND__##kind

/* The cells may be RESLOT_NO_CELL, and the box NO_BOX. The caller may fill in more of the entry,
 * with text that lasts as long as the change's arena. */
Reslot__History__Entry *history_add(struct change *change, Reslot__History__Entry__Kind kind,
                                    struct box box, int32_t from, int32_t to);

/* The same for what a scanner has reported of a move. */
Reslot__History__Entry *history_add_report(struct change *change, Reslot__History__Entry__Kind kind,
                                           const Stored__Move *move, int32_t from, int32_t to);

/* Puts the entries into the actor's outbox. The commit is to follow this state of the zone. */
void history_publish(struct change *change, uint64_t generation, uint64_t version);

#endif
