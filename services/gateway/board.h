/* What handhelds are shown of every zone: its open moves, and the inputs that were lately refused.
 * Kafka's messages fill it, and any number of threads read it and wait for it to change. No I/O. */
#ifndef SERVICES_GATEWAY_BOARD_H
#define SERVICES_GATEWAY_BOARD_H

#include <jansson.h>

#include "common/wire/open_moves.h"

enum {
    BOARD_MOST_REFUSALS = 50, /* of a zone */
};

struct board;

NEVER_NULL struct board *board_create(void);
void board_destroy(struct board *board);

/* For a move_feed_sink, whose context is the board. It takes dead letters too. */
void board_take(void *context, const Reslot__Envelope *message);
struct open_moves_needs board_needs(void *context);

/* Drops what has been closed since before that time. */
void board_forget(struct board *board, int64_t before_ms);

/* Ends every wait, now and from now on. */
void board_close(struct board *board);

bool board_has_zone(struct board *board, const char *zone);

/* {"zones": [...]}, by name. The caller releases it. */
json_t *board_list_zones(struct board *board);

/* The `refused_ms` of an open move; else 0. */
int64_t board_refused_ms(struct board *board, const char *zone, const char *move_id);

/* Waits until the zone has news for a client that was given this cursor, by any gateway. */
void board_wait(struct board *board, const char *zone, const char *cursor, int64_t wait_ms);

struct move_filter {
    int64_t limit;    /* on the moves that nobody has claimed */
    const char *find; /* only the moves of this box or cell; or NULL */
};

/* The JSON is valid only during the call. */
typedef void board_reader(void *context, const char *json);

/* Gives `read` the answer to GET /api/moves. */
void board_show(struct board *board, const char *zone, struct move_filter filter,
                board_reader *read, void *context);

#endif
