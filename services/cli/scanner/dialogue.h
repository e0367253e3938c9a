/* The dialogue with a worker, who scans a line at a time.
 *
 *     IDLE -> CLAIMING -> BOX -> CELL -> IDLE
 *                                 |  \-> OTHER_CELL -> IDLE     /other
 *                                 \----> CANCELLED --> IDLE     with the box in hand
 *
 * CLAIMING needs a device, and BOX something to check the box by. FINDING follows /find. */
#ifndef SERVICES_CLI_SCANNER_DIALOGUE_H
#define SERVICES_CLI_SCANNER_DIALOGUE_H

#include "common/base/names.h"
#include "services/cli/scanner/scanner.h"

enum prompt {
    PROMPT_IDLE,
    PROMPT_CLAIMING,
    PROMPT_FINDING,
    PROMPT_BOX,
    PROMPT_CELL,
    PROMPT_OTHER_CELL,
    PROMPT_CANCELLED,
};

/* Set the first two, and zero the rest. */
struct dialogue {
    struct scanner *scanner;
    bool rings; /* the terminal's bell, when the worker has to look up */

    enum prompt prompt;
    Reslot__Move *move; /* a copy in `arena`; NULL when idle or finding */
    struct arena arena;
    bool cancelled; /* the worker has been told */
    int64_t claimed_ms;
    struct names skipped;
    bool told_to_wait;
    bool quit;
};

/* Catches up with the open moves, and offers the next one if there is none in hand. */
void dialogue_step(struct dialogue *dialogue, int64_t now_ms);

/* Whether the worker has been asked for something. */
bool dialogue_expects_scan(const struct dialogue *dialogue);

/* A scan or a command, without its line end. Follow it with dialogue_step. */
void dialogue_take(struct dialogue *dialogue, const char *bytes, size_t size, int64_t now_ms);

void dialogue_free(struct dialogue *dialogue);

#endif
