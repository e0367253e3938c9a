/* What happens in the demo, once its processes run. */
#ifndef SERVICES_CLI_DEMO_DAY_H
#define SERVICES_CLI_DEMO_DAY_H

#include "services/cli/demo/sample_erp.h"

enum {
    DAY_SHELF_SEED = 11, /* of the sample shelf */
};

/* Loads `floor`, delivers `receipt` or else a day's sample receipts, carries their moves out on
 * `floor`, and checks that Redis agrees. */
bool day_run(struct erp *erp, struct shelf *floor, const struct incoming *receipt,
             struct error *error);

/* Starts the pages, and keeps receipts and picks coming until a stop or a failure, which it tells
 * in `error`. */
void day_go_on(struct erp *erp, const struct shelf *floor, struct error *error);

#endif
