/* Past receipts and picks as CSV, oldest first: event, brand and boxes. Receipt rows that follow
 * each other are one receipt, as long as their receipt_id and date, if any, stay the same. Rows of
 * the event `stock` may come first, for the boxes that were there at the start. */
#ifndef SERVICES_CLI_SAVINGS_HISTORY_FILE_H
#define SERVICES_CLI_SAVINGS_HISTORY_FILE_H

#include "common/base/arena.h"
#include "common/files/options.h"
#include "common/files/source.h"
#include "common/shelf/shelf.h"

struct history_line {
    int32_t brand;
    int32_t boxes;
    int32_t day;      /* it never falls; if the dates cannot be read, each counts as the next day */
    const char *date; /* as it is written; NULL if there is none, or only a day's number */
    bool is_pick;
    bool continues; /* the next line is of the same receipt */
};

struct history {
    struct history_line *lines;
    size_t count;
    size_t capacity;
    size_t stock_count;    /* the first lines, which are the first stock */
    bool stock_is_shelved; /* by made_up_floor_stock */
    bool is_daily;      /* it has dates and no shelf: each day is planned once, after its picks */
    int32_t most_boxes; /* that its rows have added, at their peak */
    struct arena dates;
};

/* New brands join the shelf's. Starting from its boxes, every pick must find its boxes and every
 * receipt its room. A shelf without cells stands for one that is yet to be made up: it has room for
 * anything, and if no row says `stock`, the first day's receipts are its first stock. After a
 * failure there is nothing to free. */
bool history_file_parse(struct history *history, struct source *source,
                        struct file_options *options, struct shelf *shelf, struct error *error);
void history_free(struct history *history);

#endif
