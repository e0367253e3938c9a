/* What the two kinds of scanner share: the dialogue with a worker, and the automatic one. Neither
 * touches Kafka, a keyboard or a clock. */
#ifndef SERVICES_CLI_SCANNER_SCANNER_H
#define SERVICES_CLI_SCANNER_SCANNER_H

#include <stdio.h>

#include "common/wire/open_moves.h"

enum {
    SCANNER_CLAIM_AGAIN_MS = 30000, /* without an answer; also the age at which one is renewed */
};

/* It owns none of its members. */
struct scanner {
    const char *zone;
    const char *device; /* NULL: moves are not claimed */
    enum wire_format wire;
    struct open_moves *moves;
    FILE *out;
    /* The envelope's time is the earliest that the message may have.
     * False if the message may not have arrived; the owner then stops the scanner. */
    bool (*send)(void *context, const Reslot__Envelope *confirmation);
    void *context;
    int64_t confirmed; /* moves so far, with any result but a claim */
};

/* Sends a confirmation. Any but a claim closes the move, after which the model's copy is gone.
 * `actual_cell` may be NULL. */
bool scanner_confirm(struct scanner *scanner, const Reslot__Move *move,
                     Reslot__Confirmation__Result result, char *actual_cell);

bool scanner_holds(const struct scanner *scanner, const Reslot__Move *move);
bool scanner_another_holds(const struct scanner *scanner, const Reslot__Move *move);

/* One line: "RELOCATE Alder, box 7: A-01 -> A-04  [ID]". */
void scanner_print_move(const struct scanner *scanner, const Reslot__Move *move);

/* Where the box stands before the move: a cell's label, "the dock" or "the cart". */
const char *scanner_source(const Reslot__Move *move);

#endif
