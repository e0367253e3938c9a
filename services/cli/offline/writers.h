/* A plan in each of its formats. */
#ifndef SERVICES_CLI_OFFLINE_WRITERS_H
#define SERVICES_CLI_OFFLINE_WRITERS_H

#include <stdio.h>

#include "services/cli/offline/result.h"

void result_write_table(FILE *out, const struct result *result);
void result_write_json(FILE *out, const struct result *result);
void result_write_csv(FILE *out, const struct result *result);
void result_write_html(FILE *out, const struct result *result);

/* The sentences that end the table and head the page, a line each. */
void result_write_notes(FILE *out, const struct result *result);

#endif
