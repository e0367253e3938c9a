#include "common/solver/exact/stock.h"

#include <stdlib.h>
#include <string.h>

static void count_boxes(struct stock *stock)
{
    const struct problem *problem = stock->problem;
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        struct holding *holding = &stock->holdings[run.brand];
        holding->scattered |= holding->size > 0 && problem->runs[i - 1].brand != run.brand;
        holding->size += run.length;
    }
    for (int32_t brand = 0; brand < problem->brand_count; brand++) {
        struct holding *holding = &stock->holdings[brand];
        holding->boxes = stock->boxes + stock->box_count;
        stock->box_count += holding->size;
        holding->size += problem->incoming[brand];
    }
}

static void list_boxes(struct stock *stock)
{
    const struct problem *problem = stock->problem;
    memset(stock->owner, NO_BRAND, ((size_t)stock->position_count + 1) * sizeof *stock->owner);
    for (int32_t i = 0; i < problem->run_count; i++) {
        struct span run = problem->runs[i];
        struct holding *holding = &stock->holdings[run.brand];
        int32_t *boxes = holding->boxes + holding->box_count;
        for (int32_t offset = 0; offset < run.length; offset++) {
            stock->owner[run.start + offset] = run.brand;
            boxes[offset] = run.start + offset;
        }
        holding->box_count += run.length;
        holding->stretches = !problem->packed && end_of(run) - holding->boxes[0] > holding->size;
        stock->stretches |= holding->stretches;
    }
}

static int longest_first(const void *left, const void *right)
{
    const struct span *a = left;
    const struct span *b = right;
    return a->length != b->length ? b->length - a->length : a->brand - b->brand;
}

static bool rank_sizes(struct stock *stock, struct budget *budget)
{
    struct span *order = budget_alloc(budget, stock->problem->brand_count, sizeof *order);
    if (order == NULL) {
        return false;
    }
    int32_t count = 0;
    for (int32_t brand = 0; brand < stock->problem->brand_count; brand++) {
        if (stock->holdings[brand].size > 0) {
            order[count++] = (struct span){.brand = brand, .length = stock->holdings[brand].size};
        }
    }
    qsort(order, (size_t)count, sizeof *order, longest_first);
    for (int32_t i = count - 1; i >= 0; i--) {
        if (i == count - 1 || order[i].length != order[i + 1].length) {
            stock->sizes[stock->rank_count++] = order[i].length;
        }
        stock->by_size[i] = order[i].brand;
        stock->holdings[order[i].brand].rank = stock->rank_count - 1;
    }
    stock->span_count = count;
    free(order);
    return true;
}

bool stock_init(struct stock *stock, const struct problem *problem, struct budget *budget)
{
    *stock = (struct stock){
        .problem = problem,
        .position_count = problem->position_count,
        .owner = budget_alloc(budget, (int64_t)problem->position_count + 1, sizeof *stock->owner),
        .boxes = budget_alloc(budget, problem->position_count, sizeof *stock->boxes),
        .holdings = budget_alloc_zeroed(budget, problem->brand_count, sizeof *stock->holdings),
        .by_size = budget_alloc(budget, problem->brand_count, sizeof *stock->by_size),
        .sizes = budget_alloc(budget, problem->brand_count, sizeof *stock->sizes),
    };
    if (budget->out_of_memory) {
        return false;
    }
    count_boxes(stock);
    list_boxes(stock);
    return rank_sizes(stock, budget);
}

void stock_free(struct stock *stock)
{
    free(stock->owner);
    free(stock->boxes);
    free(stock->holdings);
    free(stock->by_size);
    free(stock->sizes);
}

int32_t stock_boxes_before(const struct stock *stock, int32_t brand, int32_t position)
{
    const struct holding *holding = &stock->holdings[brand];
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

int32_t stock_kept(const struct stock *stock, struct span span)
{
    return stock_boxes_before(stock, span.brand, end_of(span)) -
           stock_boxes_before(stock, span.brand, span.start);
}
