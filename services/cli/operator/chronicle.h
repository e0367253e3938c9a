/* The entries of the history topic that answer a question, each once and oldest first. */
#ifndef SERVICES_CLI_OPERATOR_CHRONICLE_H
#define SERVICES_CLI_OPERATOR_CHRONICLE_H

#include <stdio.h>

#include "common/wire/envelope.h"
#include "history.pb-c.h"

/* An entry must match all that is not NULL or 0. */
struct question {
    const char *zone, *box_id, *cell, *receipt_id, *device_id;
    const char *any; /* one of the last four, a pick's id or a move's */
    int64_t since_ms;
};

/* Set the question, and zero the rest. */
struct chronicle {
    struct question question;
    struct chronicle_line *lines;
    size_t count;
    struct arena arena;
};

/* A message of the history topic; or of the outcomes topic, for the receipts that no zone took. */
void chronicle_take(void *chronicle, const Reslot__Envelope *message);

/* After the last message. */
void chronicle_sort(struct chronicle *chronicle);

void chronicle_print_table(const struct chronicle *chronicle, FILE *out);
void chronicle_print_json(const struct chronicle *chronicle, FILE *out);
void chronicle_free(struct chronicle *chronicle);

#endif
