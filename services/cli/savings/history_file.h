/* Past receipts and picks as CSV, oldest first: event, brand and boxes. Receipt rows that follow
 * each other are one receipt, as long as their receipt_id and date, if any, stay the same. */
#ifndef SERVICES_CLI_SAVINGS_HISTORY_FILE_H
#define SERVICES_CLI_SAVINGS_HISTORY_FILE_H

#include "common/files/options.h"
#include "common/shelf/shelf.h"

struct history_line {
    int32_t brand;
    int32_t boxes;
    bool is_pick;
    bool continues; /* the next line is of the same receipt */
};

struct history {
    struct history_line *lines;
    size_t count;
    size_t capacity;
};

/* New brands join the shelf's. Starting from its boxes, every pick must find its boxes and every
 * receipt its room. After a failure there is nothing to free. */
bool history_file_parse(struct history *history, struct source *source,
                        struct file_options *options, struct shelf *shelf, struct error *error);
void history_free(struct history *history);

#endif
