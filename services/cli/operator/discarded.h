/* What is lost when a zone is loaded anew or removed, for the operator to read first. */
#ifndef SERVICES_CLI_OPERATOR_DISCARDED_H
#define SERVICES_CLI_OPERATOR_DISCARDED_H

#include "common/zone/zone.h"

/* A line for each kind of thing, each starting with a line break; empty if nothing is lost. `next`
 * is the shelf that takes the zone's place, which is empty for a removal. */
const char *discarded_list(struct arena *arena, const struct zone *zone, const struct shelf *next);

#endif
