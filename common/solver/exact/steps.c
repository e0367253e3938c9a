#include "common/solver/exact/steps.h"

/* The first start of a span whose first kept box is in `run`, after `earlier` of its boxes. */
static int32_t first_start(const struct holding *holding, struct span run, int32_t earlier)
{
    return greater(run.start - holding->size + 1,
                   earlier > 0 ? holding->boxes[earlier - 1] + 1 : 0);
}

int64_t steps_most_per_run(const struct stock *stock)
{
    return 5 * (int64_t)stock->sizes[stock->rank_count - 1];
}

int64_t steps_total(const struct stock *stock)
{
    int64_t total = 0;
    for (int32_t i = 0; i < stock->problem->run_count; i++) {
        struct span run = stock->problem->runs[i];
        int32_t earlier = stock_boxes_before(stock, run.brand, run.start);
        total += end_of(run) - first_start(&stock->holdings[run.brand], run, earlier);
    }
    return total;
}

static struct step *add_growing(const struct stock *stock, struct span run, int32_t earlier,
                                struct step *next)
{
    const struct holding *holding = &stock->holdings[run.brand];
    int32_t first_beyond = holding->boxes[0] + holding->size;
    for (int32_t i = earlier + greater(0, first_beyond - run.start); i < earlier + run.length;
         i++) {
        int32_t point = open_point(stock, holding->boxes[i] + 1);
        if (holding->boxes[i - 1] >= first_beyond) {
            *next++ = (struct step){open_point(stock, holding->boxes[i - 1] + 1), point, 1};
        }
        *next++ = (struct step){point, holding->boxes[i] + 1, 0};
    }
    return next;
}

static struct step *add_opening(const struct stock *stock, struct span run, int32_t earlier,
                                struct step *next)
{
    const struct holding *holding = &stock->holdings[run.brand];
    int32_t last = stock_boxes_before(stock, run.brand, run.start + holding->size);
    for (int32_t offset = 0; offset < run.length && last < holding->box_count; offset++) {
        int32_t start = run.start + offset;
        int32_t kept = last + 1 - (earlier + offset);
        *next++ = (struct step){start, open_point(stock, holding->boxes[last] + 1), kept};
        last += holding->boxes[last] == start + holding->size;
    }
    return next;
}

static struct step *add_exact(const struct stock *stock, struct span run, int32_t earlier,
                              int32_t most_lost, struct step *next)
{
    const struct holding *holding = &stock->holdings[run.brand];
    int32_t size = holding->size;
    int32_t least_kept = greater(1, holding->box_count - most_lost);
    if (earlier + least_kept > holding->box_count) {
        return next;
    }
    int32_t first = greater(first_start(holding, run, earlier),
                            holding->boxes[earlier + least_kept - 1] + 1 - size);
    int32_t last = lesser(lesser(end_of(run) - 1, stock->position_count - size),
                          holding->boxes[holding->box_count - least_kept]);
    int32_t kept = stock_kept(stock, (struct span){run.brand, first, size});
    for (int32_t start = first; start <= last; start++) {
        *next++ = (struct step){start, start + size, kept};
        kept += (stock->owner[start + size] == run.brand) - (stock->owner[start] == run.brand);
    }
    return next;
}

int32_t steps_of_run(const struct stock *stock, struct span run, int32_t most_lost,
                     struct step *steps)
{
    int32_t earlier = stock_boxes_before(stock, run.brand, run.start);
    struct step *next = steps;
    if (stock->holdings[run.brand].stretches) {
        next = add_opening(stock, run, earlier, next);
        next = add_growing(stock, run, earlier, next);
    }
    return (int32_t)(add_exact(stock, run, earlier, most_lost, next) - steps);
}
