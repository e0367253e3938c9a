/* The same brand on several lines of a receipt. */
#ifndef SERVICES_INGEST_SUM_H
#define SERVICES_INGEST_SUM_H

#include "common/base/arena.h"
#include "reslot.pb-c.h"

/* Leaves each brand of a valid receipt, in its first spelling, with one line for its boxes that
 * have ids and one for those that have none. */
void sum_lines(struct arena *arena, Reslot__Receipt *receipt);

#endif
