/* A zone's figures and unfinished work as JSON. The caller releases each result. */
#ifndef SERVICES_CLI_ZONES_SUMMARY_H
#define SERVICES_CLI_ZONES_SUMMARY_H

#include <jansson.h>

#include "common/store/live.h"

json_t *summary_of_zone(const struct live_summary *zone);

/* Arrays, oldest first. A move is as on the moves topic, with `overdue` added. */
json_t *summary_of_open_moves(const struct zone *zone);
json_t *summary_of_receipts(const struct zone *zone);

/* "WAITING" or "PLANNED"; "ACCEPTED" until its first plan. */
const char *summary_receipt_status(const Stored__Receipt *receipt);

#endif
