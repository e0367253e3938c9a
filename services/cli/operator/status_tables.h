/* What `status` prints for people. */
#ifndef SERVICES_CLI_OPERATOR_STATUS_TABLES_H
#define SERVICES_CLI_OPERATOR_STATUS_TABLES_H

#include <stdio.h>

#include "common/store/live.h"

void status_print_zones(FILE *out, const struct live_summary *zones, size_t count);

/* Its unfinished receipts, open moves and deferred inputs. */
void status_print_work(FILE *out, const struct zone *zone);

#endif
