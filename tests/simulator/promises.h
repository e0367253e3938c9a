/* The checks. A failure names the promise of docs/internals/simulator.md that was broken. */
#ifndef TESTS_SIMULATOR_PROMISES_H
#define TESTS_SIMULATOR_PROMISES_H

#include "tests/simulator/world.h"

/* committed.c: as each commit joins the journal's chain. */
void promises_check_commit(struct world *world, struct floor *floor);

/* published.c: as Kafka gets each message of a service. Moves go on to the scanners. */
void promises_check_message(struct world *world, const char *sender,
                            const Reslot__Envelope *message);

/* newcomer.c: once all is published, the state must hold exactly the open moves. */
void promises_check_newcomer(struct world *world, const struct floor *floor);

/* promises.c: against the floor. */

/* The move cannot be done, because of what is or is not in `place`. */
void promises_check_obstacle(struct world *world, struct floor *floor, const struct task *task,
                             int32_t place);
void promises_note_late_done(struct world *world, struct floor *floor, const struct task *task);

/* Whether each input has been dealt with, and all that followed from it is in Kafka. */
bool promises_all_is_taken_in(struct world *world);

/* Whether, besides, none of them can come again. */
bool promises_all_is_committed(struct world *world);

/* After each step: if all is taken in, Redis must equal the floor. */
void promises_compare_shelves(struct world *world);

/* When no work is left. */
void promises_check_end(struct world *world);

#endif
