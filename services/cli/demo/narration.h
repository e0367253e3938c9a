/* What the demo prints. */
#ifndef SERVICES_CLI_DEMO_NARRATION_H
#define SERVICES_CLI_DEMO_NARRATION_H

#include "services/cli/demo/sample_erp.h"

struct day_tally {
    int receipts;
    int proved;
    int moves;
    int boxes;
    int relocations;
    int saved;
};

void narrate_heading(const char *title);
void narrate_servers(const struct processes *processes);
void narrate_receipt(const struct incoming *receipt);

/* The plan, its moves, and the stretches of the shelf that they changed. */
void narrate_delivery(const struct receipt_news *delivery, const struct shelf *before,
                      const struct shelf *after);

/* A table that grows by a row as each receipt is stored. */
void narrate_table_head(void);
void narrate_table_row(const struct receipt_news *delivery, const struct incoming *receipt);

void narrate_tally(const struct day_tally *tally);

/* How to join in. `brand` is one of the shelf's. */
void narrate_pages(const char *handheld_url, const char *map_url);
void narrate_invitation(const struct processes *processes, const char *brand);

#endif
