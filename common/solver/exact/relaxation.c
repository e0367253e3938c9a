#include "common/solver/exact/relaxation.h"

#include <stdlib.h>

enum {
    MOST_STEPS = 60000000,
    MOST_BOX_VALUE = 1 << 16,
    UNREACHED = INT32_MIN / 2,
};

/* The first start of a span whose first kept box is in `run`, after `earlier` of its boxes. */
static int32_t first_start(const struct holding *holding, struct span run, int32_t earlier)
{
    return greater(run.start - holding->size + 1,
                   earlier > 0 ? holding->boxes[earlier - 1] + 1 : 0);
}

int64_t anchors_most_per_run(const struct instance *instance)
{
    return 5 * (int64_t)instance->sizes[instance->rank_count - 1];
}

int64_t anchors_total(const struct instance *instance)
{
    int64_t total = 0;
    for (int32_t i = 0; i < instance->span_count; i++) {
        const struct holding *holding = &instance->holdings[instance->by_size[i]];
        const int32_t *boxes = holding->boxes;
        total += holding->size;
        if (!holding->scattered && holding->box_count > 0) {
            total += boxes[holding->box_count - 1] - boxes[0];
        }
        for (int32_t box = 1; holding->scattered && box < holding->box_count; box++) {
            total += lesser(holding->size, boxes[box] - boxes[box - 1]);
        }
    }
    return total;
}

static struct anchor_step *add_growing(const struct instance *instance, struct span run,
                                       int32_t earlier, struct anchor_step *next)
{
    const struct holding *holding = &instance->holdings[run.brand];
    int32_t first_beyond = holding->boxes[0] + holding->size;
    for (int32_t i = earlier + greater(0, first_beyond - run.start); i < earlier + run.length;
         i++) {
        int32_t point = open_point(instance, holding->boxes[i] + 1);
        if (holding->boxes[i - 1] >= first_beyond) {
            *next++ =
                (struct anchor_step){open_point(instance, holding->boxes[i - 1] + 1), point, 1};
        }
        *next++ = (struct anchor_step){point, holding->boxes[i] + 1, 0};
    }
    return next;
}

static struct anchor_step *add_opening(const struct instance *instance, struct span run,
                                       int32_t earlier, struct anchor_step *next)
{
    const struct holding *holding = &instance->holdings[run.brand];
    int32_t last = instance_boxes_before(instance, run.brand, run.start + holding->size);
    for (int32_t offset = 0; offset < run.length && last < holding->box_count; offset++) {
        int32_t start = run.start + offset;
        int32_t kept = last + 1 - (earlier + offset);
        *next++ = (struct anchor_step){start, open_point(instance, holding->boxes[last] + 1), kept};
        last += holding->boxes[last] == start + holding->size;
    }
    return next;
}

static struct anchor_step *add_exact(const struct instance *instance, struct span run,
                                     int32_t earlier, int32_t most_lost, struct anchor_step *next)
{
    const struct holding *holding = &instance->holdings[run.brand];
    int32_t size = holding->size;
    int32_t least_kept = greater(1, holding->box_count - most_lost);
    if (earlier + least_kept > holding->box_count) {
        return next;
    }
    int32_t first = greater(first_start(holding, run, earlier),
                            holding->boxes[earlier + least_kept - 1] + 1 - size);
    int32_t last = lesser(lesser(end_of(run) - 1, instance->position_count - size),
                          holding->boxes[holding->box_count - least_kept]);
    int32_t kept = instance_kept(instance, (struct span){run.brand, first, size});
    for (int32_t start = first; start <= last; start++) {
        *next++ = (struct anchor_step){start, start + size, kept};
        kept +=
            (instance->owner[start + size] == run.brand) - (instance->owner[start] == run.brand);
    }
    return next;
}

int32_t anchors_of_run(const struct instance *instance, struct span run, int32_t most_lost,
                       struct anchor_step *steps)
{
    int32_t earlier = instance_boxes_before(instance, run.brand, run.start);
    struct anchor_step *next = steps;
    if (instance->holdings[run.brand].stretches) {
        next = add_opening(instance, run, earlier, next);
        next = add_growing(instance, run, earlier, next);
    }
    return (int32_t)(add_exact(instance, run, earlier, most_lost, next) - steps);
}

/* The step that gave a point its value. A position that took its neighbour's value keeps none. */
struct predecessor {
    int32_t from;
    int32_t brand;
};

/* Positions start at 0 boxes kept; open points only count once a step reaches them. */
static int32_t *new_values(const struct instance *instance, struct budget *budget)
{
    int32_t *values = budget_alloc_zeroed(budget, point_count(instance), sizeof *values);
    for (int32_t i = open_point(instance, 0); values != NULL && i < point_count(instance); i++) {
        values[i] = UNREACHED;
    }
    return values;
}

/* Cells may stay empty, so a position is worth at least as much as the one before it. */
static void spread_forward(int32_t *values, int32_t first, int32_t last)
{
    int32_t best = values[first];
    for (int32_t position = first; position <= last; position++) {
        best = greater(best, values[position]);
        values[position] = best;
    }
}

static void spread_backward(int32_t *values, int32_t first, int32_t last)
{
    int32_t best = values[last];
    for (int32_t position = last; position >= first; position--) {
        best = greater(best, values[position]);
        values[position] = best;
    }
}

static bool fill_before(struct relaxation *relaxation, struct predecessor *predecessors,
                        struct budget *budget)
{
    const struct problem *problem = relaxation->instance->problem;
    int32_t *before = relaxation->before;
    int32_t settled = 0;
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        spread_forward(before, settled, end_of(run));
        settled = run.start;
        int32_t count =
            anchors_of_run(relaxation->instance, run, relaxation->most_lost, relaxation->steps);
        for (const struct anchor_step *step = relaxation->steps; step < relaxation->steps + count;
             step++) {
            if (before[step->from] + step->kept > before[step->to]) {
                before[step->to] = before[step->from] + step->kept;
                predecessors[step->to] = (struct predecessor){step->from, run.brand};
            }
        }
        if (!budget_spend(budget, count + run.length)) {
            return false;
        }
    }
    spread_forward(before, settled, problem->position_count);
    return true;
}

static bool trace(const struct relaxation *relaxation, const struct predecessor *predecessors,
                  struct path *path, struct budget *budget)
{
    int32_t end = relaxation->instance->position_count;
    path->count = 0;
    path->kept = relaxation->before[end];
    while (relaxation->before[end] > 0) {
        while (relaxation->before[end - 1] == relaxation->before[end]) {
            end--;
        }
        int32_t start = predecessors[end].from;
        while (is_open_point(relaxation->instance, start)) {
            start = predecessors[start].from;
        }
        struct span span = {predecessors[end].brand, start, end - start};
        if (!relaxation->instance->problem->packed && path->count > 0 &&
            path->spans[path->count - 1].brand == span.brand) {
            span.length = end_of(path->spans[--path->count]) - start; /* one span does as well */
        }
        if (!path_add(path, span, budget)) {
            return false;
        }
        end = start;
    }
    path_reverse(path);
    return true;
}

bool relaxation_forward(struct relaxation *relaxation, const struct instance *instance,
                        int32_t most_lost, struct path *path, struct budget *budget)
{
    *relaxation = (struct relaxation){.instance = instance, .most_lost = most_lost};
    if (anchors_total(instance) > MOST_STEPS) {
        return false;
    }
    relaxation->steps =
        budget_alloc(budget, anchors_most_per_run(instance), sizeof *relaxation->steps);
    relaxation->before = new_values(instance, budget);
    struct predecessor *predecessors =
        budget_alloc(budget, point_count(instance), sizeof *predecessors);
    bool done = relaxation->before != NULL && !budget->spent &&
                fill_before(relaxation, predecessors, budget) &&
                trace(relaxation, predecessors, path, budget);
    free(predecessors);
    return done;
}

bool relaxation_backward(struct relaxation *relaxation, struct budget *budget)
{
    const struct problem *problem = relaxation->instance->problem;
    int32_t *after = relaxation->after = new_values(relaxation->instance, budget);
    if (after == NULL) {
        return false;
    }
    int32_t settled = problem->position_count;
    for (int32_t i = problem->run_count - 1; i >= 0 && !budget->spent; i--) {
        struct span run = problem->runs[i];
        spread_backward(after, run.start, settled);
        settled = end_of(run);
        int32_t count =
            anchors_of_run(relaxation->instance, run, relaxation->most_lost, relaxation->steps);
        for (int32_t j = count - 1; j >= 0; j--) {
            struct anchor_step step = relaxation->steps[j];
            after[step.from] = greater(after[step.from], step.kept + after[step.to]);
        }
        budget_spend(budget, count + run.length);
    }
    if (budget->spent) {
        return false;
    }
    spread_backward(after, 0, settled);
    return true;
}

void relaxation_free(struct relaxation *relaxation)
{
    free(relaxation->steps);
    free(relaxation->before);
    free(relaxation->after);
    *relaxation = (struct relaxation){0};
}

/* The greatest value of a span, if a box kept is worth as much as `box_value` extra cells. */
static int64_t best_value_alone(const struct holding *holding, int64_t box_value)
{
    const int32_t *boxes = holding->boxes;
    int64_t best = 0;
    int64_t long_start = INT32_MIN * box_value; /* the best of the boxes before `first` */
    for (int32_t first = 0, last = 0; last < holding->box_count; last++) {
        for (; boxes[last] - boxes[first] >= holding->size; first++) {
            int64_t value = boxes[first] - first * box_value;
            long_start = value > long_start ? value : long_start;
        }
        int64_t short_span = (last + 1 - first) * box_value;
        int64_t long_span = long_start + (last + 1) * box_value - (boxes[last] + 1 - holding->size);
        best = short_span > best ? short_span : best;
        best = long_span > best ? long_span : best;
    }
    return best;
}

int32_t relaxation_by_brand(const struct instance *instance, struct budget *budget)
{
    int32_t bound = instance->box_count;
    /* The bound is convex in the charge, so the first that is worse ends the search. */
    for (int64_t box_value = 4;
         box_value <= MOST_BOX_VALUE && budget_spend(budget, instance->box_count); box_value *= 4) {
        int64_t value = instance->spare_count;
        for (int32_t i = 0; i < instance->span_count; i++) {
            value += best_value_alone(&instance->holdings[instance->by_size[i]], box_value);
        }
        if (value / box_value >= bound) {
            break;
        }
        bound = (int32_t)(value / box_value);
    }
    return bound;
}
