#include "common/solver/exact/packed.h"

#include <stdlib.h>

#include "common/solver/keys.h"

/* A path, by its last span. Label 0 is the empty path. */
struct label {
    struct span span;
    int32_t kept;
    int32_t previous;
};

struct labelling {
    const struct instance *instance;
    struct label *labels;
    int32_t label_count;
    uint64_t *front; /* keys of the ends and labels that no other beats in both end and boxes */
    int32_t front_count;
};

/* Sets how far each run is pushed at most, from either side, if no brand gives up its place.
 * Returns how many spans that leaves to try, or -1 if some brand has several runs. */
static int64_t measure_pushes(const struct instance *instance, int32_t *pushes)
{
    const struct span *runs = instance->problem->runs;
    int32_t count = instance->problem->run_count;
    for (int32_t i = 0, end = 0; i < count; i++) {
        if (runs[i].length < instance->holdings[runs[i].brand].box_count) {
            return -1;
        }
        pushes[i] = greater(end - runs[i].start, 0);
        end = runs[i].start + pushes[i] + instance->holdings[runs[i].brand].size;
    }
    int64_t spans = 0;
    for (int32_t i = count - 1, start = INT32_MAX; i >= 0; i--) {
        int32_t size = instance->holdings[runs[i].brand].size;
        int32_t end = lesser(start, end_of(runs[i]));
        pushes[i] = greater(pushes[i], end_of(runs[i]) - end);
        start = end - size;
        spans += 2 * (int64_t)pushes[i] + size - runs[i].length + 1;
    }
    return spans;
}

static int32_t kept_at(const struct labelling *labelling, int32_t index)
{
    return labelling->labels[key_item(labelling->front[index])].kept;
}

/* Sorts the front after `first`, and drops the labels there that are beaten. */
static bool tidy_front(struct labelling *labelling, int32_t first)
{
    if (!keys_sort(labelling->front + first, labelling->front_count - first)) {
        return false;
    }
    int32_t last = first;
    for (int32_t i = first + 1; i < labelling->front_count; i++) {
        if (kept_at(labelling, i) > kept_at(labelling, last)) {
            labelling->front[++last] = labelling->front[i];
        }
    }
    labelling->front_count = last + 1;
    return true;
}

/* Adds each span of a run's brand to the best path that ends before it. False without memory. */
static bool extend_labels(struct labelling *labelling, struct span run, int32_t push)
{
    int32_t size = labelling->instance->holdings[run.brand].size;
    int32_t start = greater(end_of(run) - size - push, 0);
    int32_t last_start = lesser(run.start + push, labelling->instance->position_count - size);
    int32_t old_count = labelling->front_count;
    int32_t first = old_count - 1;
    while (key_order(labelling->front[first]) > start) {
        first--;
    }
    for (int32_t at = first, best = 0; start <= last_start; start++) {
        while (at + 1 < old_count && key_order(labelling->front[at + 1]) <= start) {
            at++;
        }
        int32_t kept =
            kept_at(labelling, at) + lesser(start + size, end_of(run)) - greater(start, run.start);
        if (kept > best) {
            best = kept;
            labelling->labels[labelling->label_count] =
                (struct label){{run.brand, start, size}, kept, key_item(labelling->front[at])};
            labelling->front[labelling->front_count++] =
                key_make(start + size, labelling->label_count++);
        }
    }
    return tidy_front(labelling, first);
}

static bool find_path(struct labelling *labelling, const int32_t *pushes, struct path *path,
                      struct budget *budget)
{
    const struct problem *problem = labelling->instance->problem;
    labelling->labels[0] = (struct label){0};
    labelling->front[0] = key_make(0, 0);
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        if (!extend_labels(labelling, run, lesser(pushes[i], run.length - 1))) {
            return budget_run_out_of_memory(budget);
        }
    }
    int32_t label = key_item(labelling->front[labelling->front_count - 1]);
    path->kept = labelling->labels[label].kept;
    while (label != 0 && path_add(path, labelling->labels[label].span, budget)) {
        label = labelling->labels[label].previous;
    }
    path_reverse(path);
    return label == 0;
}

bool packed_best_path(const struct instance *instance, struct path *path, struct budget *budget)
{
    struct labelling labelling = {.instance = instance, .label_count = 1, .front_count = 1};
    int32_t *pushes = budget_alloc(budget, instance->span_count, sizeof *pushes);
    int64_t spans = pushes != NULL ? measure_pushes(instance, pushes) : -1;
    bool found = spans >= 0 && spans <= instance->position_count;
    if (found) {
        labelling.labels = budget_alloc(budget, spans + 1, sizeof *labelling.labels);
        labelling.front = budget_alloc(budget, spans + 1, sizeof *labelling.front);
        found = budget_spend(budget, 2 * spans) && find_path(&labelling, pushes, path, budget);
    }
    free(pushes);
    free(labelling.labels);
    free(labelling.front);
    return found;
}
