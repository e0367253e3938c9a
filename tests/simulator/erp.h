/* The ERP: it sends receipts and picks, and now and then what it should not. */
#ifndef TESTS_SIMULATOR_ERP_H
#define TESTS_SIMULATOR_ERP_H

#include "tests/simulator/world.h"

/* Fills the floor's cells, grouped, for its first load. */
void erp_stock(struct world *world, struct floor *floor);

/* One thing, at random. */
void erp_act(struct world *world, struct floor *floor);

/* Whether the floor must wait for a message whose effect depends on the order of two topics. */
bool erp_is_awaited(struct world *world, struct floor *floor);

#endif
