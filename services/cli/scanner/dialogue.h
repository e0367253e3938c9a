/* The dialogue with a worker, who scans a line at a time.
 *
 *                      .-------------- onto the cart ---------------.
 *                      v                                            |
 *     .-----------> IDLE --> CLAIMING ---------------------------> BOX
 *     |              | |                                            |
 *     |              | '-- off the cart --> CELL <--- in hand ------'
 *     |              |                       |  \--> OTHER_CELL         /other
 *     |              '--> CANCELLED <--------|          |
 *     '-----------------------'--------------'----------'
 *
 * CLAIMING needs a device, and BOX something to check the box by. FINDING follows /find. A box that
 * is relocated rides on the cart, so that other stops may come between its two. */
#ifndef SERVICES_CLI_SCANNER_DIALOGUE_H
#define SERVICES_CLI_SCANNER_DIALOGUE_H

#include "services/cli/scanner/next_stop.h"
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

/* A move that the worker has been given. */
struct errand {
    Reslot__Move *move; /* a copy in `arena`, which outlives a cancellation */
    struct arena arena;
    int64_t claimed_ms;
    bool is_taken;     /* its box has been scanned */
    bool is_kept;      /* the box goes on with this worker, whoever gets the claim */
    bool is_withdrawn; /* the move is no longer open, and the worker has been told */
    struct errand *next;
};

/* Set the first three, and zero the rest. */
struct dialogue {
    struct scanner *scanner;
    bool rings;  /* the terminal's bell, when the worker has to look up */
    size_t cart; /* its places, up to MOST_ABOARD; 0 counts as 1 */

    enum prompt prompt;
    struct errand *errands; /* the boxes on the cart, and `shown` */
    struct errand *shown;   /* NULL when idle or finding */
    struct visit last;      /* its move is a copy in `last_arena` */
    struct arena last_arena;
    int64_t emptied_ms; /* when a confirmation last emptied a cell; or 0 */
    bool awaits_route;  /* its next stop is about to open, so no other is offered yet */
    struct names skipped;
    bool told_to_wait;
    bool told_of_stop; /* the zone's */
    bool quit;
};

/* Catches up with the open moves, and offers the next stop if none is shown. */
void dialogue_step(struct dialogue *dialogue, int64_t now_ms);

/* Whether the worker has been asked for something. */
bool dialogue_expects_scan(const struct dialogue *dialogue);

/* The label that a faultless worker would scan now; "" if there is none. */
const char *dialogue_due(const struct dialogue *dialogue);

/* A scan or a command, without its line end. Follow it with dialogue_step. */
void dialogue_take(struct dialogue *dialogue, const char *bytes, size_t size, int64_t now_ms);

/* Tells the worker that a scan was read twice and counted once. */
void dialogue_note_repeat(struct dialogue *dialogue);

/* Fills `moves` with those of the boxes on the cart, and returns how many there are. */
size_t dialogue_aboard(const struct dialogue *dialogue, const Reslot__Move *moves[MOST_ABOARD]);

/* Puts a box on the cart that was there before a restart. */
void dialogue_restore(struct dialogue *dialogue, const Reslot__Move *move);

void dialogue_free(struct dialogue *dialogue);

#endif
