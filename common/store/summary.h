/* A zone's figures and unfinished work as JSON. The caller releases each result. */
#ifndef COMMON_STORE_SUMMARY_H
#define COMMON_STORE_SUMMARY_H

#include <jansson.h>

#include "common/store/live.h"

json_t *summary_of_zone(const struct live_summary *zone);

/* {"zones": [...]}. `detail` is the one zone's own copy, for its receipts and moves; or NULL. */
json_t *summary_of_zones(const struct live_summary *zones, size_t count, const struct zone *detail);

/* As on the moves topic, with `overdue` added. */
json_t *summary_of_move(const struct zone *zone, const Stored__Move *move);

/* An array, oldest first. */
json_t *summary_of_receipts(const struct zone *zone);

/* "WAITING" or "PLANNED"; "ACCEPTED" until its first plan. */
const char *summary_receipt_status(const Stored__Receipt *receipt);

#endif
