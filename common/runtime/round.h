/* Between the two halves of a round. Its zones share each trip to Redis.
 */
#ifndef COMMON_RUNTIME_ROUND_H
#define COMMON_RUNTIME_ROUND_H

#include "common/runtime/engine_parts.h"

enum {
    /* The more, the longer from a zone's read to its commit, and the likelier a conflict. */
    ROUND_MOST_ZONES = 16,
};

/* A zone's way through the round. */
struct visit {
    struct slot *slot;
    const struct input **inputs;
    size_t input_count;
    struct redis_call *acknowledge, *read, *write; /* each may be NULL */
    struct store_query query;
    struct store_view view;
    bool is_sound;   /* read, and neither unknown nor stopped */
    bool is_current; /* and it has work, and the slot's copy has caught up */
    bool stepped;
    struct change change;
};

struct round {
    struct engine *engine;
    struct arena arena;
    struct visit *visits;
    size_t visit_count;
    struct redis_call *calls[2 * ROUND_MOST_ZONES];
    size_t call_count;
};

/* round_read.c: chooses the zones that are due, and reads them. */
void round_read(struct round *round);

/* round_write.c: steps them, commits and publishes. */
void round_write(struct round *round);

/* Returns the call, which may be NULL. It has its result after round_run_calls. */
struct redis_call *round_enqueue(struct round *round, struct redis_call *call);
void round_run_calls(struct round *round);

/* Leaves the slot alone for a while, and for longer each time. */
void round_back_off(struct engine *engine, struct slot *slot);

/* `head` is NULL if Redis has none. */
void round_take_head(struct engine *engine, struct slot *slot, const Stored__Head *head);

#endif
