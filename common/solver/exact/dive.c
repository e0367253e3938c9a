#include "common/solver/exact/dive.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/lagrangian.h"
#include "common/solver/exact/path_repair.h"

/* Steps of a price, in boxes, and their factors. */
#define LEAST_STEP 0.02
#define MOST_FIRST_STEP 2.0
#define MOST_STEP 5.0
#define GROWTH 1.25
#define SHRINKAGE 0.7

enum {
    WIDE_GAP = 32, /* boxes; branching closes a narrower one sooner */
    PASSES_FOR_THE_BOUND = 30,
    PARTS = 8,
    MOST_PASSES_PER_PART = 16,
    MOST_CARE = 8, /* multiplies the parts of a dive, and the passes for each */
    FLOOD_RATIO = 5,
};

/* How one price moves. Good prices range from a tenth of a box to a hundred, so each finds its own
 * step, which grows while the violation keeps its sign and shrinks when it turns (Rprop). */
struct pace {
    double step;
    double weight; /* of the step */
    int32_t sign;
};

struct diver {
    struct search *search;
    struct lagrangian lagrangian;
    struct pace *paces; /* by multiplier, and then one for the sizes together */
    struct pace *root_paces;
    struct multiplier *root_multipliers;
};

/* A size that is too cheap floods the path with its placeholders and crowds the other sizes out.
 * That says little about their prices, so a shortfall far below the `flood` counts for less. */
static double next_change(struct pace *pace, int32_t violation, int32_t flood)
{
    if (violation < 0 && -violation * FLOOD_RATIO < flood) {
        return pace->step * pace->weight * violation * FLOOD_RATIO / flood;
    }
    int32_t sign = (violation > 0) - (violation < 0);
    if (sign * pace->sign > 0 && pace->step < MOST_STEP) {
        pace->step *= GROWTH;
    } else if (sign * pace->sign < 0 && pace->step > LEAST_STEP) {
        pace->step *= SHRINKAGE;
    }
    pace->sign = sign != 0 ? sign : pace->sign;
    return sign * pace->step * pace->weight;
}

/* Where placeholders are scarce, a path that finds one size dear just takes the next. So the sizes'
 * prices also move together, by the total count of spans, which saves most of the passes. */
static void adjust_prices(struct diver *diver)
{
    struct lagrangian *lagrangian = &diver->lagrangian;
    int32_t spans_over = 0;
    int32_t flood = 0;
    for (const struct multiplier *size = lagrangian->by_rank; size < lagrangian->unused; size++) {
        spans_over += size->violation;
        flood = greater(flood, size->violation);
    }
    double together = next_change(&diver->paces[lagrangian->multiplier_count], spans_over, flood);
    for (int32_t i = 0; i < lagrangian->multiplier_count; i++) {
        struct multiplier *at = &lagrangian->multipliers[i];
        if (at >= lagrangian->by_rank && at < lagrangian->unused) {
            at->price += next_change(&diver->paces[i], at->violation, flood) + together;
        } else if (at->price > 0 || at->violation > 0) {
            at->price += next_change(&diver->paces[i], at->violation, flood);
        }
    }
}

/* A scattered brand starts at a price that makes its best span no better than average cells, or a
 * path would anchor it all along the shelf. */
static void set_first_prices(struct diver *diver)
{
    struct lagrangian *lagrangian = &diver->lagrangian;
    const struct instance *instance = lagrangian->instance;
    double most_kept = 0;
    for (int32_t brand = 0; brand < instance->problem->brand_count; brand++) {
        most_kept += lagrangian->most_kept[brand];
    }
    for (int32_t brand = 0; brand < instance->problem->brand_count; brand++) {
        const struct holding *holding = &instance->holdings[brand];
        double average = most_kept * holding->size / instance->position_count;
        lagrangian->multipliers[brand].price =
            holding->scattered ? lagrangian->most_kept[brand] - average : 0;
    }
    lagrangian->unused->price = lagrangian->spare == 0 ? MOST_PRICE_PER_CELL : 0;
    /* Prices are of the order of what a brand loses in the incumbent. */
    double step = (most_kept - diver->search->incumbent.kept) / instance->span_count / 4;
    step = step < LEAST_STEP ? LEAST_STEP : step < MOST_FIRST_STEP ? step : MOST_FIRST_STEP;
    for (int32_t i = 0; i <= lagrangian->multiplier_count; i++) {
        diver->paces[i] = (struct pace){step, 1, 0};
    }
    /* The price of an unused cell counts once for each spare cell, so it needs finer steps. */
    diver->paces[lagrangian->multiplier_count - 1].weight = 30.0 / (lagrangian->spare + 3);
    diver->paces[lagrangian->multiplier_count].weight = 0.3;
}

static bool path_is_a_layout(const struct lagrangian *lagrangian)
{
    for (const struct multiplier *at = lagrangian->multipliers; at < lagrangian->unused; at++) {
        if (at->violation > 0 || (at >= lagrangian->by_rank && at->violation < 0)) {
            return false;
        }
    }
    return true;
}

/* False if the fixed spans cannot lead to a better layout, or the budget ran out. */
static bool improve_prices(struct diver *diver, int32_t passes)
{
    struct lagrangian *lagrangian = &diver->lagrangian;
    for (int32_t pass = 0; pass < passes; pass++) {
        int64_t bound = 0;
        adjust_prices(diver);
        if (!lagrangian_solve(lagrangian, &bound)) {
            return false;
        }
        if (lagrangian->fixed.count == 0) {
            search_bound(diver->search, bound);
            search_report(diver->search);
        }
        if (bound <= diver->search->incumbent.kept) {
            return false;
        }
        if (path_is_a_layout(lagrangian)) {
            break;
        }
    }
    return true;
}

/* For a path that begins by leaving too many cells unused: the nearest span that is allowed. */
static struct span allowed_span(const struct lagrangian *lagrangian)
{
    const struct instance *instance = lagrangian->instance;
    int32_t rank = 0;
    while (lagrangian->unplaced[rank] == 0) {
        rank++;
    }
    struct span span = {NO_BRAND, 0, instance->sizes[rank]};
    if (lagrangian->path.count > 0) {
        span = lagrangian->path.spans[0];
        span.length = span.brand == NO_BRAND ? span.length : instance->holdings[span.brand].size;
    }
    span.start = lagrangian->end - lagrangian->spare - span.length;
    span.brand =
        span.brand != NO_BRAND && instance_kept(instance, span) > 0 ? span.brand : NO_BRAND;
    return span;
}

/* Fixes the path's spans as far left as `stop`, while they are allowed, and at least one span. */
static void fix_part(struct lagrangian *lagrangian, int32_t stop)
{
    int32_t count = 0;
    while (count < lagrangian->path.count && lagrangian->end >= stop &&
           lagrangian_fix(lagrangian, lagrangian->path.spans[count])) {
        count++;
    }
    if (count == 0) {
        lagrangian_fix(lagrangian, allowed_span(lagrangian));
    }
}

/* Passes get cheaper as the cells run out, and mistakes dearer, so each part takes more of them. */
static void dive(struct diver *diver, int32_t care)
{
    struct lagrangian *lagrangian = &diver->lagrangian;
    const struct instance *instance = lagrangian->instance;
    for (;;) {
        int32_t end = lagrangian->end;
        fix_part(lagrangian, path_is_a_layout(lagrangian) ? 0 : end - end / (PARTS * care));
        if (lagrangian->fixed.count == instance->span_count) {
            break;
        }
        int32_t passes = lesser(instance->position_count / end, MOST_PASSES_PER_PART);
        if (!improve_prices(diver, care * passes)) {
            return;
        }
    }
    path_reverse(&lagrangian->fixed);
    path_repair(instance, &lagrangian->fixed, REPAIR_BY_GAPS, &diver->search->incumbent,
                lagrangian->budget);
}

static int32_t gap_of(const struct search *search)
{
    return search->upper_bound - search->incumbent.kept;
}

static void take_turns(struct diver *diver)
{
    struct lagrangian *lagrangian = &diver->lagrangian;
    size_t count = (size_t)lagrangian->multiplier_count;
    int32_t gap = INT32_MAX;
    for (int32_t care = 1;
         care <= MOST_CARE && gap_of(diver->search) > WIDE_GAP && gap_of(diver->search) < gap;
         care++) {
        gap = gap_of(diver->search);
        if (!improve_prices(diver, PASSES_FOR_THE_BOUND)) {
            return;
        }
        memcpy(diver->root_multipliers, lagrangian->multipliers, count * sizeof(struct multiplier));
        memcpy(diver->root_paces, diver->paces, (count + 1) * sizeof(struct pace));
        dive(diver, care);
        lagrangian_unfix_all(lagrangian);
        memcpy(lagrangian->multipliers, diver->root_multipliers, count * sizeof(struct multiplier));
        memcpy(diver->paces, diver->root_paces, (count + 1) * sizeof(struct pace));
    }
}

/* Column generation is quicker while few constraints bind. Most of them do when there is hardly a
 * cell to spare, or so much disorder that the gap is a good part of all the boxes kept. */
static bool needs_many_prices(const struct search *search)
{
    const struct instance *instance = search->instance;
    return 4 * instance->spare_count < instance->span_count ||
           8 * gap_of(search) > search->incumbent.kept;
}

void dive_while_wide(struct search *search)
{
    if (!search_is_open(search) || gap_of(search) <= WIDE_GAP || !needs_many_prices(search)) {
        return;
    }
    struct budget *budget = search->budget;
    struct diver diver = {.search = search};
    if (lagrangian_init(&diver.lagrangian, search->instance, budget)) {
        int32_t count = diver.lagrangian.multiplier_count;
        diver.paces = budget_alloc(budget, count + 1, sizeof *diver.paces);
        diver.root_paces = budget_alloc(budget, count + 1, sizeof *diver.root_paces);
        diver.root_multipliers = budget_alloc(budget, count, sizeof *diver.root_multipliers);
        if (!budget->spent) {
            set_first_prices(&diver);
            take_turns(&diver);
        }
    }
    free(diver.paces);
    free(diver.root_paces);
    free(diver.root_multipliers);
    lagrangian_free(&diver.lagrangian);
}
