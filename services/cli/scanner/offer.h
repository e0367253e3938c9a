/* The half of the dialogue that chooses a move and shows it, for the half that reads scans. */
#ifndef SERVICES_CLI_SCANNER_OFFER_H
#define SERVICES_CLI_SCANNER_OFFER_H

#include "services/cli/scanner/dialogue.h"

/* Takes up an open move: claims it, or shows it. */
void offer_start(struct dialogue *dialogue, const Reslot__Move *move, int64_t now_ms);
void offer_end(struct dialogue *dialogue);

/* Claims the move in hand again, if the last claim is old. */
void offer_renew(struct dialogue *dialogue, int64_t now_ms);

/* Enters the prompt and tells the worker what to scan. */
void offer_ask(struct dialogue *dialogue, enum prompt prompt);

/* A line that the worker must not miss. */
void offer_warn(const struct dialogue *dialogue, const char *format, ...) PRINTF_LIKE(2, 3);

/* The scan that proves the right box: its id, else the cell that it leaves. "" if there is none. */
const char *offer_box(const Reslot__Move *move);

/* The scan that ends the move. */
const char *offer_cell(const Reslot__Move *move);

#endif
