#include "common/solver/exact/instance.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/keys.h"

static void count_boxes(struct instance *instance)
{
    const struct problem *problem = instance->problem;
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        struct holding *holding = &instance->holdings[run.brand];
        holding->scattered |= holding->size > 0 && problem->runs[i - 1].brand != run.brand;
        holding->size += run.length;
    }
    for (int32_t brand = 0; brand < problem->brand_count; brand++) {
        struct holding *holding = &instance->holdings[brand];
        holding->boxes = instance->boxes + instance->box_count;
        instance->box_count += holding->size;
        holding->size += problem->incoming[brand];
        instance->spare_count -= holding->size;
    }
}

static void list_boxes(struct instance *instance)
{
    const struct problem *problem = instance->problem;
    memset(instance->owner, NO_BRAND,
           ((size_t)instance->position_count + 1) * sizeof *instance->owner);
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        struct holding *holding = &instance->holdings[run.brand];
        int32_t *restrict owner = instance->owner + run.start;
        int32_t *restrict boxes = holding->boxes + holding->box_count;
        for (int32_t offset = 0; offset < run.length; offset++) {
            owner[offset] = run.brand;
            boxes[offset] = run.start + offset;
        }
        holding->box_count += run.length;
        holding->stretches = !problem->packed && end_of(run) - holding->boxes[0] > holding->size;
        instance->stretches |= holding->stretches;
    }
}

static bool rank_sizes(struct instance *instance, struct budget *budget)
{
    uint64_t *order = budget_alloc(budget, instance->problem->brand_count, sizeof *order);
    int32_t count = 0;
    for (int32_t brand = 0; order != NULL && brand < instance->problem->brand_count; brand++) {
        if (instance->holdings[brand].size > 0) {
            order[count++] = key_make(INT32_MAX - instance->holdings[brand].size, brand);
        }
    }
    bool sorted = order != NULL && keys_sort(order, count);
    for (int32_t i = count - 1; sorted && i >= 0; i--) {
        struct holding *holding = &instance->holdings[key_item(order[i])];
        if (i == count - 1 || key_order(order[i]) != key_order(order[i + 1])) {
            instance->sizes[instance->rank_count++] = holding->size;
        }
        instance->by_size[i] = key_item(order[i]);
        holding->rank = instance->rank_count - 1;
    }
    instance->span_count = count;
    free(order);
    return sorted || budget_run_out_of_memory(budget);
}

bool instance_init(struct instance *instance, const struct problem *problem, struct budget *budget)
{
    *instance = (struct instance){
        .problem = problem,
        .position_count = problem->position_count,
        .spare_count = problem->position_count,
        .owner =
            budget_alloc(budget, (int64_t)problem->position_count + 1, sizeof *instance->owner),
        .boxes = budget_alloc(budget, problem->position_count, sizeof *instance->boxes),
        .holdings = budget_alloc_zeroed(budget, problem->brand_count, sizeof *instance->holdings),
        .by_size = budget_alloc(budget, problem->brand_count, sizeof *instance->by_size),
        .sizes = budget_alloc(budget, problem->brand_count, sizeof *instance->sizes),
    };
    if (budget->out_of_memory) {
        return false;
    }
    count_boxes(instance);
    list_boxes(instance);
    return rank_sizes(instance, budget);
}

void instance_free(struct instance *instance)
{
    free(instance->owner);
    free(instance->boxes);
    free(instance->holdings);
    free(instance->by_size);
    free(instance->sizes);
}

int32_t instance_boxes_before(const struct instance *instance, int32_t brand, int32_t position)
{
    const struct holding *holding = &instance->holdings[brand];
    int32_t low = 0;
    int32_t high = holding->box_count;
    if (high == 0 || position <= holding->boxes[0]) {
        return 0;
    }
    if (holding->boxes[high - 1] - holding->boxes[0] == high - 1) {
        return lesser(high, position - holding->boxes[0]);
    }
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (holding->boxes[middle] < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

int32_t instance_kept(const struct instance *instance, struct span span)
{
    return instance_boxes_before(instance, span.brand, end_of(span)) -
           instance_boxes_before(instance, span.brand, span.start);
}

int32_t instance_rank_of_size(const struct instance *instance, int32_t size)
{
    int32_t rank = 0;
    while (instance->sizes[rank] < size) {
        rank++;
    }
    return rank;
}
