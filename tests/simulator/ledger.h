/* What counts. It keeps a copy of the zone after every commit, on whichever primary, and watches
 * the journal. As a commit joins the chain its copy becomes the floor's `redis`, and is checked. */
#ifndef TESTS_SIMULATOR_LEDGER_H
#define TESTS_SIMULATOR_LEDGER_H

#include "tests/simulator/world.h"

void ledger_create(struct world *world);
void ledger_destroy(struct world *world);

/* Shows the zone as of its latest commit that counts. */
struct redis_port ledger_port(struct world *world, const struct floor *floor);

/* A commit or a restore has succeeded, on the primary that the server now plays. */
void ledger_note_commit(struct world *world, struct floor *floor, const struct redis_call *call);
void ledger_check_restore(struct world *world, struct floor *floor, const struct redis_call *call);

/* The journal has a new message; or has lost some. */
void ledger_follow(struct world *world);
void ledger_read_afresh(struct world *world);

/* Whether Redis has the zone whole, as of its latest commit that counts. */
bool ledger_agrees_with_redis(struct world *world, const struct floor *floor);

#endif
