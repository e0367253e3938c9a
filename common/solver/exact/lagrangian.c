#include "common/solver/exact/lagrangian.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/relaxation.h"

enum {
    MOST_ANCHORS = 4000000,
    MOST_EFFORT_PER_PASS = 6000000,
    BLOCK = 16,
    FORBIDDEN = 1 << 30, /* a charge that no path can make up for */
};

/* Most of a pass on a large shelf is one loop, which AVX2 runs three times as fast. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

/* A span of exactly its brand's size. */
struct anchor {
    int32_t brand;
    int32_t kept;
};

struct charge {
    int32_t size;
    int32_t amount;
};

/* For a brand's spans that are longer than its size, which begin and end on its own boxes. One can
 * be longer by the spare cells at most, so its best start is the maximum of a sliding window. */
struct long_spans {
    int32_t boxes;  /* that the pass has come by */
    int32_t starts; /* those of them that lie far enough back to begin such a span */
    int32_t head;   /* of the brand's part of pass.queues */
    int32_t tail;
};

/* Every amount here is in 1/box_value of a box. */
struct pass {
    int32_t box_value;
    struct anchor *anchors;
    int32_t *first_anchor; /* by position: of those that end there */

    struct charge *by_brand;
    struct charge *placeholders; /* ascending, and then a size of 0 */
    int32_t per_unused_cell;

    struct long_spans *long_spans; /* by brand */
    int32_t *queues;    /* laid out like instance.boxes: starts, in falling order of start_value */
    int32_t most_extra; /* the cells by which a span may be long */
    int32_t *padded_values;
    int32_t *values; /* by position: of the best path up to there; -FORBIDDEN before the shelf */
};

static int64_t pass_effort(const struct instance *instance, int32_t positions, int64_t anchors)
{
    return anchors + (int64_t)positions * (4 + instance->rank_count / 40) + instance->span_count;
}

/* One round of a counting sort by end: first to count the anchors, and then to list them. */
static void sort_anchors(struct lagrangian *lagrangian, struct anchor_step *steps, bool counted)
{
    const struct instance *instance = lagrangian->instance;
    struct pass *pass = lagrangian->pass;
    for (int32_t i = 0; i < instance->problem->run_count; i++) {
        struct span run = instance->problem->runs[i];
        int32_t *most_kept = &lagrangian->most_kept[run.brand];
        int32_t count = anchors_of_run(instance, run, instance->box_count, steps);
        for (const struct anchor_step *step = steps; step < steps + count; step++) {
            if (is_open_point(instance, greater(step->from, step->to))) {
                continue;
            }
            if (counted) {
                pass->anchors[pass->first_anchor[step->to + 1]++] =
                    (struct anchor){run.brand, step->kept * pass->box_value};
            } else {
                pass->first_anchor[step->to + 2]++;
                *most_kept = greater(*most_kept, step->kept);
            }
        }
    }
}

static bool list_anchors(struct lagrangian *lagrangian, int64_t most)
{
    const struct instance *instance = lagrangian->instance;
    struct anchor_step *steps =
        budget_alloc(lagrangian->budget, anchors_most_per_run(instance), sizeof *steps);
    bool allowed = budget_spend(lagrangian->budget, 4 * most);
    if (allowed) {
        int32_t *first = lagrangian->pass->first_anchor;
        sort_anchors(lagrangian, steps, false);
        for (int32_t position = 0; position <= instance->position_count; position++) {
            first[position + 2] += first[position + 1];
        }
        sort_anchors(lagrangian, steps, true);
    }
    free(steps);
    return allowed;
}

static bool init_pass(struct lagrangian *lagrangian, int64_t anchors)
{
    const struct instance *instance = lagrangian->instance;
    struct budget *budget = lagrangian->budget;
    int32_t positions = instance->position_count;
    int32_t brands = instance->problem->brand_count;
    int32_t padding = instance->sizes[instance->rank_count - 1] + BLOCK;
    struct pass *pass = lagrangian->pass;
    *pass = (struct pass){
        /* So that no two paths differ by FORBIDDEN, and no sum overflows. */
        .box_value = FORBIDDEN / (2 * MOST_PRICE_PER_CELL + 2) / positions,
        .anchors = budget_alloc(budget, anchors, sizeof(struct anchor)),
        .first_anchor = budget_alloc_zeroed(budget, positions + 3, sizeof(int32_t)),
        .by_brand = budget_alloc(budget, brands, sizeof(struct charge)),
        .placeholders = budget_alloc(budget, instance->rank_count + 1, sizeof(struct charge)),
        .long_spans = budget_alloc(budget, brands, sizeof(struct long_spans)),
        .queues = budget_alloc(budget, instance->box_count, sizeof(int32_t)),
        .padded_values = budget_alloc_zeroed(budget, padding + positions, sizeof(int32_t)),
    };
    if (budget->spent) {
        return false;
    }
    for (int32_t i = 0; i < padding; i++) {
        pass->padded_values[i] = -FORBIDDEN;
    }
    pass->values = pass->padded_values + padding;
    return list_anchors(lagrangian, anchors);
}

bool lagrangian_init(struct lagrangian *lagrangian, const struct instance *instance,
                     struct budget *budget)
{
    *lagrangian = (struct lagrangian){.instance = instance, .budget = budget};
    int64_t anchors = anchors_total(instance);
    if (anchors > MOST_ANCHORS ||
        pass_effort(instance, instance->position_count, anchors) > MOST_EFFORT_PER_PASS) {
        return false;
    }
    int32_t brands = instance->problem->brand_count;
    lagrangian->multiplier_count = brands + instance->rank_count + 1;
    lagrangian->multipliers =
        budget_alloc_zeroed(budget, lagrangian->multiplier_count, sizeof(struct multiplier));
    lagrangian->most_kept = budget_alloc_zeroed(budget, brands, sizeof(int32_t));
    lagrangian->unplaced = budget_alloc(budget, instance->rank_count, sizeof(int32_t));
    lagrangian->is_anchored = budget_alloc(budget, brands, sizeof(bool));
    lagrangian->pass = budget_alloc_zeroed(budget, 1, sizeof(struct pass));
    if (budget->spent) {
        return false;
    }
    lagrangian->by_rank = lagrangian->multipliers + brands;
    lagrangian->unused = lagrangian->by_rank + instance->rank_count;
    lagrangian_unfix_all(lagrangian);
    return init_pass(lagrangian, anchors);
}

void lagrangian_free(struct lagrangian *lagrangian)
{
    struct pass *pass = lagrangian->pass;
    if (pass != NULL) {
        free(pass->anchors);
        free(pass->first_anchor);
        free(pass->by_brand);
        free(pass->placeholders);
        free(pass->long_spans);
        free(pass->queues);
        free(pass->padded_values);
        free(pass);
    }
    free(lagrangian->multipliers);
    free(lagrangian->most_kept);
    free(lagrangian->unplaced);
    free(lagrangian->is_anchored);
    free(lagrangian->path.spans);
    free(lagrangian->fixed.spans);
}

/* Holds the price between `least` and the most for so many cells, and gives it as an amount. */
static int32_t amount_of(const struct pass *pass, struct multiplier *multiplier, int32_t least,
                         int32_t cells)
{
    double most = (double)MOST_PRICE_PER_CELL * cells;
    double price = multiplier->price < most ? multiplier->price : most;
    multiplier->price = price > (double)least * cells ? price : (double)least * cells;
    return (int32_t)(multiplier->price * pass->box_value);
}

/* Sets the charges, and the violations of an empty path. Returns the charges that are allowed. */
static int64_t set_charges(struct lagrangian *lagrangian)
{
    const struct instance *instance = lagrangian->instance;
    struct pass *pass = lagrangian->pass;
    pass->per_unused_cell = amount_of(pass, lagrangian->unused, 0, 1);
    pass->most_extra = lagrangian->spare;
    lagrangian->unused->violation = lagrangian->end - lagrangian->spare;
    int64_t allowed = (int64_t)pass->per_unused_cell * lagrangian->spare;
    struct charge *placeholder = pass->placeholders;
    const int32_t *brand = instance->by_size + instance->span_count;
    for (int32_t rank = 0; rank < instance->rank_count; rank++) {
        int32_t size = instance->sizes[rank];
        int32_t unplaced = lagrangian->unplaced[rank];
        int32_t amount = amount_of(pass, &lagrangian->by_rank[rank], -MOST_PRICE_PER_CELL, size);
        lagrangian->by_rank[rank].violation = -unplaced;
        allowed += (int64_t)amount * unplaced;
        *placeholder = (struct charge){size, amount};
        placeholder += unplaced > 0;
        while (brand > instance->by_size && instance->holdings[brand[-1]].rank == rank) {
            brand--;
            bool is_free = unplaced > 0 && !lagrangian->is_anchored[*brand];
            int32_t own = amount_of(pass, &lagrangian->multipliers[*brand], 0, size);
            lagrangian->multipliers[*brand].violation = -is_free;
            allowed += is_free ? own : 0;
            pass->by_brand[*brand] = (struct charge){size, is_free ? amount + own : FORBIDDEN};
        }
    }
    placeholder->size = 0;
    return allowed;
}

/* The best values of BLOCK positions by way of placeholders. These are BLOCK cells long or more,
 * so they start where the values are known. */
VECTORISED static void end_placeholders(const int32_t *values, const struct charge *placeholder,
                                        int32_t *restrict best)
{
    for (int32_t i = 0; i < BLOCK; i++) {
        best[i] = -FORBIDDEN;
    }
    for (; placeholder->size > 0; placeholder++) {
        const int32_t *starts = values - placeholder->size;
#pragma GCC unroll 4
        for (int32_t i = 0; i < BLOCK; i++) {
            best[i] = greater(best[i], starts[i] - placeholder->amount);
        }
    }
}

static int32_t anchor_value(const struct pass *pass, struct anchor anchor, int32_t end)
{
    struct charge charge = pass->by_brand[anchor.brand];
    return pass->values[end - charge.size] + anchor.kept - charge.amount;
}

/* The value of a long span is the sum of two parts, one for each end. `box` counts the brand's. */
static int64_t start_value(const struct pass *pass, const struct holding *holding, int32_t box)
{
    int32_t start = holding->boxes[box];
    return pass->values[start] - (int64_t)box * pass->box_value +
           (int64_t)pass->per_unused_cell * start;
}

static int64_t end_value(const struct pass *pass, int32_t brand, int32_t boxes, int32_t end)
{
    struct charge charge = pass->by_brand[brand];
    return (int64_t)boxes * pass->box_value - charge.amount -
           (int64_t)pass->per_unused_cell * (end - charge.size);
}

/* The greater of `best` and the value of a long span that ends with the box before `end`. */
static int32_t end_long_span(const struct instance *instance, struct pass *pass, int32_t end,
                             int32_t best)
{
    int32_t brand = instance->owner[end - 1];
    if (brand == NO_BRAND || !instance->holdings[brand].stretches) {
        return best;
    }
    const struct holding *holding = &instance->holdings[brand];
    struct long_spans *spans = &pass->long_spans[brand];
    int32_t *queue = pass->queues + (holding->boxes - instance->boxes);
    for (spans->boxes++; holding->boxes[spans->starts] + holding->size < end; spans->starts++) {
        int64_t value = start_value(pass, holding, spans->starts);
        while (spans->tail > spans->head &&
               start_value(pass, holding, queue[spans->tail - 1]) <= value) {
            spans->tail--;
        }
        queue[spans->tail++] = spans->starts;
    }
    while (spans->head < spans->tail &&
           end - holding->boxes[queue[spans->head]] > holding->size + pass->most_extra) {
        spans->head++;
    }
    if (spans->head == spans->tail) {
        return best;
    }
    int64_t value =
        start_value(pass, holding, queue[spans->head]) + end_value(pass, brand, spans->boxes, end);
    return value > best ? (int32_t)value : best;
}

static void fill_values(const struct instance *instance, struct pass *pass, int32_t last)
{
    int32_t short_charges[BLOCK]; /* by length, for an unused cell and the short placeholders */
    for (int32_t length = 0; length < BLOCK; length++) {
        short_charges[length] = length == 1 ? pass->per_unused_cell : FORBIDDEN;
    }
    const struct charge *next = pass->placeholders;
    for (; next->size > 0 && next->size < BLOCK; next++) {
        short_charges[next->size] = lesser(short_charges[next->size], next->amount);
    }
    memset(pass->long_spans, 0, (size_t)instance->problem->brand_count * sizeof *pass->long_spans);
    int32_t *values = pass->values;
    int32_t block[BLOCK];
    for (int32_t end = 1; end <= last; end++) {
        if ((end - 1) % BLOCK == 0) {
            end_placeholders(values + end, next, block);
        }
        int32_t best = block[(end - 1) % BLOCK];
        for (int32_t length = BLOCK - 1; length > 0; length--) {
            best = greater(best, values[end - length] - short_charges[length]);
        }
        for (int32_t i = pass->first_anchor[end]; i < pass->first_anchor[end + 1]; i++) {
            best = greater(best, anchor_value(pass, pass->anchors[i], end));
        }
        values[end] = instance->stretches ? end_long_span(instance, pass, end, best) : best;
    }
}

/* What gave `end` its value: a span, a placeholder, or else an unused cell, which has length 0. */
static struct span last_span(const struct instance *instance, const struct pass *pass, int32_t end)
{
    int32_t value = pass->values[end];
    for (int32_t i = pass->first_anchor[end]; i < pass->first_anchor[end + 1]; i++) {
        if (anchor_value(pass, pass->anchors[i], end) == value) {
            int32_t brand = pass->anchors[i].brand;
            return (struct span){brand, end - pass->by_brand[brand].size,
                                 pass->by_brand[brand].size};
        }
    }
    if (pass->values[end - 1] - pass->per_unused_cell == value) {
        return (struct span){NO_BRAND, end - 1, 0};
    }
    for (const struct charge *charge = pass->placeholders; charge->size > 0; charge++) {
        if (pass->values[end - charge->size] - charge->amount == value) {
            return (struct span){NO_BRAND, end - charge->size, charge->size};
        }
    }
    int32_t brand = instance->owner[end - 1];
    const struct holding *holding = &instance->holdings[brand];
    int64_t wanted =
        value - end_value(pass, brand, instance_boxes_before(instance, brand, end), end);
    int32_t box = instance_boxes_before(instance, brand, end - holding->size) - 1;
    while (box > 0 && start_value(pass, holding, box) != wanted) {
        box--;
    }
    return (struct span){brand, holding->boxes[box], end - holding->boxes[box]};
}

static int32_t rank_of(const struct instance *instance, struct span span)
{
    return span.brand == NO_BRAND ? instance_rank_of_size(instance, span.length)
                                  : instance->holdings[span.brand].rank;
}

bool lagrangian_solve(struct lagrangian *lagrangian, int64_t *bound)
{
    const struct instance *instance = lagrangian->instance;
    struct pass *pass = lagrangian->pass;
    int32_t end = lagrangian->end;
    if (!budget_spend(lagrangian->budget, pass_effort(instance, end, pass->first_anchor[end]))) {
        return false;
    }
    int64_t allowed = set_charges(lagrangian);
    fill_values(instance, pass, end);
    *bound = lagrangian->fixed.kept + (pass->values[end] + allowed) / pass->box_value;
    lagrangian->path.count = 0;
    while (end > 0) {
        struct span span = last_span(instance, pass, end);
        end = span.start;
        if (span.length > 0 && path_add(&lagrangian->path, span, lagrangian->budget)) {
            int32_t rank = rank_of(instance, span);
            lagrangian->by_rank[rank].violation++;
            lagrangian->unused->violation -= instance->sizes[rank];
            if (span.brand != NO_BRAND) {
                lagrangian->multipliers[span.brand].violation++;
            }
        }
    }
    return !lagrangian->budget->spent;
}

bool lagrangian_fix(struct lagrangian *lagrangian, struct span span)
{
    const struct instance *instance = lagrangian->instance;
    int32_t rank = rank_of(instance, span);
    int32_t unused = lagrangian->end - span.start - instance->sizes[rank];
    if (lagrangian->unplaced[rank] == 0 || unused > lagrangian->spare ||
        (span.brand != NO_BRAND && lagrangian->is_anchored[span.brand]) ||
        !path_add(&lagrangian->fixed, span, lagrangian->budget)) {
        return false;
    }
    lagrangian->end = span.start;
    lagrangian->spare -= unused;
    lagrangian->unplaced[rank]--;
    if (span.brand != NO_BRAND) {
        lagrangian->is_anchored[span.brand] = true;
        lagrangian->fixed.kept += instance_kept(instance, span);
    }
    return true;
}

void lagrangian_unfix_all(struct lagrangian *lagrangian)
{
    const struct instance *instance = lagrangian->instance;
    lagrangian->fixed.count = lagrangian->fixed.kept = 0;
    lagrangian->end = instance->position_count;
    lagrangian->spare = instance->spare_count;
    memset(lagrangian->unplaced, 0, (size_t)instance->rank_count * sizeof(int32_t));
    for (int32_t i = 0; i < instance->span_count; i++) {
        const struct holding *holding = &instance->holdings[instance->by_size[i]];
        lagrangian->is_anchored[instance->by_size[i]] = false;
        lagrangian->unplaced[holding->rank]++;
    }
}
