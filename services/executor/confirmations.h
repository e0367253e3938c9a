/* What a scanner says of a move. A repeat changes nothing. */
#ifndef SERVICES_EXECUTOR_CONFIRMATIONS_H
#define SERVICES_EXECUTOR_CONFIRMATIONS_H

#include "common/zone/change.h"

/* False, with the cause, if it is a dead letter. Its move then stays open. */
bool confirmations_apply(struct change *change, const Reslot__Confirmation *confirmation,
                         const Reslot__Envelope *origin, struct error *error);

#endif
