/* The floor that stands in where a user gives no shelf. */
#ifndef SERVICES_CLI_SAVINGS_MADE_UP_FLOOR_H
#define SERVICES_CLI_SAVINGS_MADE_UP_FLOOR_H

#include "services/cli/savings/history_file.h"

extern const char made_up_floor_text[]; /* a sentence for users */

/* Gives the cells their x and y. */
void made_up_floor_place(struct shelf *shelf);

/* Gives the shelf, which has only the history's brands, its cells and the first stock. With 0
 * `cells`, it gets somewhat more than the history needs at its peak. */
bool made_up_floor_stock(struct shelf *shelf, struct history *history, int32_t cells, uint64_t seed,
                         struct error *error);

#endif
