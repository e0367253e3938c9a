/* The half of the dialogue that chooses a stop and shows it, for the half that reads scans. */
#ifndef SERVICES_CLI_SCANNER_OFFER_H
#define SERVICES_CLI_SCANNER_OFFER_H

#include "services/cli/scanner/dialogue.h"

/* Shows the move in place of the one that is shown, or first claims it. With `has_box` the worker
 * has just scanned its box. */
void offer_start(struct dialogue *dialogue, const Reslot__Move *move, bool has_box, int64_t now_ms);

/* The box of the move that is shown has been scanned. */
void offer_take(struct dialogue *dialogue, int64_t now_ms);

/* Both leave the move that is shown: `leave` keeps its box on the cart, if it is there, and `end`
 * forgets it. */
void offer_leave(struct dialogue *dialogue);
void offer_end(struct dialogue *dialogue);

/* Notes that the worker stands at a cell of the move that is shown. */
void offer_arrive(struct dialogue *dialogue, enum visit_act act);

/* Claims the worker's moves again, where the last claim is old. */
void offer_renew(struct dialogue *dialogue, int64_t now_ms);

/* Whether the move needs no place on the cart, has one or can get one. */
bool offer_has_room(const struct dialogue *dialogue, const Reslot__Move *move);

/* Tells the worker what to scan. */
void offer_ask(struct dialogue *dialogue, enum prompt prompt);

/* A line that the worker must not miss. */
void offer_warn(const struct dialogue *dialogue, const char *format, ...) PRINTF_LIKE(2, 3);

/* The scan that proves the right box: its id, else the cell that it leaves. "" if there is none. */
const char *offer_box(const Reslot__Move *move);

/* The scan that ends the move. */
const char *offer_cell(const Reslot__Move *move);

#endif
