#include "services/cli/offline/checklist.h"

#include <stdlib.h>

enum {
    SHORTEST_RUN = 4, /* fewer steps are quicker to read one by one */
};

struct checklist_step {
    int32_t move;
    struct reslot_move part; /* the move, without a cell that this step does not visit */
    size_t stop_count;
};

static struct checklist_step step_at(const struct result *result, size_t stop)
{
    const struct reslot_stop *first = &result->route.stops[stop];
    struct checklist_step step = {first->move, result->plan.moves[first->move], 1};
    if (stop + 1 < result->route.stop_count && first[1].move == first->move) {
        step.stop_count = 2;
    } else {
        *(first->act == RESLOT_TAKE ? &step.part.to : &step.part.from) = RESLOT_NO_CELL;
    }
    return step;
}

static struct result_move words_for(const struct result *result, struct checklist_step step)
{
    struct result_move words = result_move(result, (size_t)step.move);
    if (step.part.action == RESLOT_RELOCATE && step.stop_count == 1) {
        bool takes = step.part.to == RESLOT_NO_CELL;
        words.action = takes ? "TAKE" : "PUT";
        words.verb = takes ? "Take" : "Put";
        *(takes ? &words.to : &words.from) = NULL;
    }
    return words;
}

/* Whether a run's cells go on to the next neighbour, the same way round as its first two did. */
static bool goes_on(int32_t first, int32_t next, size_t length, int32_t last)
{
    if (first == RESLOT_NO_CELL || next == RESLOT_NO_CELL) {
        return first == next;
    }
    return abs(next - last) == 1 && (size_t)abs(next - first) == length;
}

/* The two ends of a run must tell every step between them. So its cells are neighbours, and a box
 * with an id, which has to be matched to its cell, is in no run. */
static size_t measure_run(const struct result *result, size_t stop, struct checklist_step *last)
{
    struct checklist_step first = *last = step_at(result, stop);
    size_t length = 1;
    while (result->box_ids[first.move] == NULL &&
           (stop += first.stop_count) < result->route.stop_count) {
        struct checklist_step next = step_at(result, stop);
        if (next.part.action != first.part.action || next.part.brand != first.part.brand ||
            result->box_ids[next.move] != NULL ||
            !goes_on(first.part.from, next.part.from, length, last->part.from) ||
            !goes_on(first.part.to, next.part.to, length, last->part.to)) {
            break;
        }
        *last = next;
        length++;
    }
    return length;
}

static char *describe_run(struct result_move start, struct result_move end, size_t length)
{
    if (start.from == NULL) {
        return memory_format("%zu boxes of %s into %s to %s", length, start.brand, start.to,
                             end.to);
    }
    if (start.to == NULL) {
        return memory_format("%zu boxes of %s out of %s to %s", length, start.brand, start.from,
                             end.from);
    }
    return memory_format("%zu boxes of %s out of %s to %s into %s to %s", length, start.brand,
                         start.from, end.from, start.to, end.to);
}

bool checklist_next(const struct result *result, struct checklist_line *line)
{
    free(line->steps);
    free(line->run);
    if (line->stops_done == result->route.stop_count) {
        return false;
    }
    struct checklist_step first = step_at(result, line->stops_done);
    struct checklist_step last;
    size_t length = measure_run(result, line->stops_done, &last);
    line->move = first.move;
    line->words = words_for(result, first);
    if (length < SHORTEST_RUN) {
        length = 1;
        line->steps = memory_format("%zu", line->steps_done + 1);
        line->run = NULL;
    } else {
        line->steps = memory_format("%zu-%zu", line->steps_done + 1, line->steps_done + length);
        line->run = describe_run(line->words, words_for(result, last), length);
    }
    const char *outside = first.part.action == RESLOT_PUTAWAY ? "(dock)" : "(cart)";
    line->words.from = line->words.from == NULL ? outside : line->words.from;
    line->words.to = line->words.to == NULL ? outside : line->words.to;
    line->steps_done += length;
    line->stops_done += length * first.stop_count;
    return true;
}
