#include "services/cli/offline/checklist.h"

#include <stdlib.h>

enum {
    SHORTEST_RUN = 4, /* fewer moves are quicker to read one by one */
};

/* Whether cells `one` and `other` are neighbours, the same way round as the run's first two. */
static bool goes_on(int32_t one, int32_t other, int32_t direction)
{
    return other - one == direction && abs(direction) == 1;
}

/* The two ends of a run must tell every move between them. So its cells are neighbours, and a box
 * with an id, which has to be matched to its cell, is in no run. */
static bool continues_run(const struct result *result, size_t first, size_t next)
{
    const struct reslot_move *start = &result->plan.moves[first];
    const struct reslot_move *move = &result->plan.moves[next];
    return move->action == start->action && move->brand == start->brand &&
           result->box_ids[first] == NULL && result->box_ids[next] == NULL &&
           goes_on(move[-1].to, move->to, start[1].to - start->to) &&
           (move->action == RESLOT_PUTAWAY ||
            goes_on(move[-1].from, move->from, start[1].from - start->from));
}

size_t checklist_line_length(const struct result *result, size_t first)
{
    size_t end = first + 1;
    while (end < result->plan.move_count && continues_run(result, first, end)) {
        end++;
    }
    return end - first < SHORTEST_RUN ? 1 : end - first;
}

char *checklist_describe_run(const struct result *result, size_t first, size_t length)
{
    struct result_move start = result_move(result, first);
    struct result_move end = result_move(result, first + length - 1);
    if (start.from == NULL) {
        return memory_format("%zu boxes of %s into %s to %s", length, start.brand, start.to,
                             end.to);
    }
    return memory_format("%zu boxes of %s out of %s to %s into %s to %s", length, start.brand,
                         start.from, end.from, start.to, end.to);
}
