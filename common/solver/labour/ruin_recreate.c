/* Ruin and recreate, a large neighbourhood search. Each step takes a few brands out, lets their
 * neighbours fall back towards their boxes, and inserts them again one by one wherever that costs
 * least, pushing others aside. Threshold accepting decides whether the result is kept.
 *
 *     layout     A A A B C C D . . . E      take out B and C
 *     ruined     A A A . . . D . . . E      insert C, then B
 *     recreated  A A A C C . D B . . E
 *
 * A long shelf is searched a window at a time. */
#include "common/solver/labour/ruin_recreate.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/random.h"

enum {
    WINDOW_BRANDS = 320,
    WALLS = 2,

    /* One step. */
    MOST_REMOVED = 24,
    LONGEST_STRING = 6,  /* of neighbours that go out together */
    MOST_NEAR_GAPS = 14, /* on each side of a brand's boxes, that are tried with pushes */
    FAR_GAPS = 3,
    PERCENT_EJECTIONS = 50,
    PERCENT_BY_SIZE = 50,
    EFFORT_PER_STEP = 50, /* besides what its estimates and copies count */

    /* A window's effort follows what is at stake there: the brands and the boxes that move. */
    BRANDS_A_STAKE = 2,
    BOXES_A_STAKE = 15,
    MOST_STAKE = 32,
    MOST_RUNNERS = 8,
    FIRST_EFFORT_PER_STAKE = 12000,
    LAST_EFFORT_PER_STAKE = 200000,
    EFFORT_GROWTH = 4,
};

static const double THRESHOLD_BRANDS = 2.0; /* at first, in mean costs of a brand that moves */
static const double TOLERANCE_S = 1e-6;
static const double IMPOSSIBLE = DBL_MAX / 4;

struct placement {
    int32_t brand; /* NO_BRAND for a wall */
    int32_t size;
    int32_t start;
    int32_t end;
    double seconds;
};

/* Placements in walking order, between two walls. */
struct arrangement {
    int32_t count;
    double seconds;
    struct placement items[WINDOW_BRANDS + WALLS];
};

struct rebuilding {
    struct estimate *estimate;
    struct random random;
    struct arrangement best;
    struct arrangement current;
    struct arrangement trial;
    struct placement removed[MOST_REMOVED];
    int32_t removed_count;
};

/* A place for a brand, before the item at `index`, with what it adds, pushes included. */
struct proposal {
    int32_t index;
    int32_t start;
    int32_t end;
    double seconds;
};

static const struct holding *holding_of(const struct rebuilding *rebuilding, int32_t brand)
{
    return &rebuilding->estimate->instance->holdings[brand];
}

static int32_t draw(struct rebuilding *rebuilding, int32_t bound)
{
    return random_below(&rebuilding->random, bound);
}

/* From 0 to `most`, and small more often than large. */
static int32_t draw_small(struct rebuilding *rebuilding, int32_t most)
{
    return draw(rebuilding, 1 + draw(rebuilding, 1 + most));
}

static int32_t clamped(int32_t value, int32_t least, int32_t most)
{
    return greater(least, lesser(value, most));
}

static void copy_arrangement(struct rebuilding *rebuilding, struct arrangement *to,
                             const struct arrangement *from)
{
    memcpy(to, from,
           offsetof(struct arrangement, items) + (size_t)from->count * sizeof *from->items);
    rebuilding->estimate->effort += from->count / 4;
}

static struct placement placed(struct rebuilding *rebuilding, struct placement item, int32_t start,
                               int32_t end)
{
    return (struct placement){item.brand, item.size, start, end,
                              estimate_span(rebuilding->estimate, item.brand, start, end)};
}

static void replace(struct arrangement *trial, int32_t index, struct placement item)
{
    trial->seconds += item.seconds - trial->items[index].seconds;
    trial->items[index] = item;
}

/* What it adds to push the items from `index` on clear of `edge`: leftwards if `step` is -1, and
 * rightwards if it is 1. It gives up above `limit`. */
static inline double push(struct rebuilding *rebuilding, int32_t index, int32_t step, int32_t edge,
                          double limit, bool for_real)
{
    double added = 0;
    for (;; index += step) {
        struct placement item = rebuilding->trial.items[index];
        if (step < 0 ? item.end <= edge : item.start >= edge) {
            return added;
        }
        int32_t start = step < 0 ? lesser(item.start, edge - item.size) : edge;
        int32_t end = step < 0 ? edge : greater(item.end, edge + item.size);
        if (item.brand == NO_BRAND || added > limit || start < 0 ||
            end > rebuilding->estimate->instance->position_count) {
            return IMPOSSIBLE;
        }
        struct placement pushed = placed(rebuilding, item, start, end);
        added += pushed.seconds - item.seconds;
        edge = step < 0 ? start : end;
        if (for_real) {
            replace(&rebuilding->trial, index, pushed);
        }
    }
}

/* Makes this the best insertion if it adds less. */
static bool consider(struct rebuilding *rebuilding, int32_t brand, struct proposal place,
                     struct proposal *best)
{
    if (place.start < 0 || place.end > rebuilding->estimate->instance->position_count) {
        return false;
    }
    place.seconds = estimate_span(rebuilding->estimate, brand, place.start, place.end);
    if (place.seconds < best->seconds) {
        place.seconds += push(rebuilding, place.index - 1, -1, place.start,
                              best->seconds - place.seconds, false);
    }
    if (place.seconds < best->seconds) {
        place.seconds +=
            push(rebuilding, place.index, 1, place.end, best->seconds - place.seconds, false);
    }
    if (place.seconds >= best->seconds) {
        return false;
    }
    *best = place;
    return true;
}

static void insert(struct rebuilding *rebuilding, struct placement item, struct proposal place)
{
    struct arrangement *trial = &rebuilding->trial;
    push(rebuilding, place.index - 1, -1, place.start, IMPOSSIBLE, true);
    push(rebuilding, place.index, 1, place.end, IMPOSSIBLE, true);
    memmove(trial->items + place.index + 1, trial->items + place.index,
            (size_t)(trial->count++ - place.index) * sizeof *trial->items);
    trial->items[place.index].seconds = 0;
    replace(trial, place.index, placed(rebuilding, item, place.start, place.end));
}

/* The span within [low, high), which is long enough, that covers most of the brand's boxes or lies
 * nearest to them. A new brand stands in the middle, where it and its neighbours can all grow. */
static struct proposal fitted(struct rebuilding *rebuilding, struct placement item, int32_t low,
                              int32_t high)
{
    const struct holding *holding = holding_of(rebuilding, item.brand);
    if (holding->box_count == 0) {
        int32_t start = low + (high - low - item.size) / 2;
        return (struct proposal){.start = start, .end = start + item.size};
    }
    int32_t start = clamped(holding->boxes[0], low, high - item.size);
    int32_t end = clamped(holding->boxes[holding->box_count - 1] + 1, start + item.size, high);
    if (rebuilding->estimate->instance->problem->packed) {
        start += draw(rebuilding, end - start - item.size + 1);
        end = start + item.size;
    }
    return (struct proposal){.start = start, .end = end};
}

/* Lets the items from `index` on use the room that has come free behind them. */
static void relax(struct rebuilding *rebuilding, int32_t index, int32_t step)
{
    const struct placement *items = rebuilding->trial.items;
    for (; items[index].brand != NO_BRAND; index += step) {
        struct placement item = items[index];
        struct proposal place =
            fitted(rebuilding, item, items[index - 1].end, items[index + 1].start);
        struct placement relaxed = placed(rebuilding, item, place.start, place.end);
        if (relaxed.seconds >= item.seconds) {
            return;
        }
        replace(&rebuilding->trial, index, relaxed);
    }
}

/* The first item, but for the left wall, whose middle lies beyond a position. */
static int32_t index_after(const struct arrangement *trial, int32_t position)
{
    int32_t low = 1;
    int32_t high = trial->count - 1;
    while (low < high) {
        int32_t middle = (low + high) / 2;
        if ((trial->items[middle].start + trial->items[middle].end) / 2 < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The middle of the brand's boxes, or of its span if it has none. */
static int32_t middle_of(const struct rebuilding *rebuilding, struct placement item)
{
    const struct holding *holding = holding_of(rebuilding, item.brand);
    return holding->box_count > 0 ? holding->boxes[holding->box_count / 2]
                                  : (item.start + item.end) / 2;
}

static void consider_gap(struct rebuilding *rebuilding, struct placement item, int32_t index,
                         struct proposal *best)
{
    int32_t low = rebuilding->trial.items[index - 1].end;
    int32_t high = rebuilding->trial.items[index].start;
    int32_t spare = high - low - item.size;
    if (spare >= 0) {
        struct proposal place = fitted(rebuilding, item, low, high);
        place.index = index;
        consider(rebuilding, item.brand, place, best);
    }
    int32_t starts[] = {
        low + (spare < 0 ? -draw(rebuilding, 1 - spare) : draw(rebuilding, 1 + spare)), low,
        low + spare};
    for (int32_t i = 0; i < (spare < 0 ? 3 : 1); i++) {
        consider(rebuilding, item.brand,
                 (struct proposal){index, starts[i], starts[i] + item.size, 0}, best);
    }
}

/* A pattern search over the two ends of the span. */
static void refine(struct rebuilding *rebuilding, struct placement item, struct proposal *best)
{
    static const int32_t directions[][2] = {{-1, -1}, {1, 1}, {-1, 0}, {0, 1}, {1, 0}, {0, -1}};
    int32_t count = holding_of(rebuilding, item.brand)->stretches ? 6 : 2;
    for (int32_t step = 1 + draw(rebuilding, item.size); step > 0 && best->seconds > 0;) {
        bool moved = false;
        for (int32_t i = 0; i < count && !moved; i++) {
            struct proposal place = {best->index, best->start + directions[i][0] * step,
                                     best->end + directions[i][1] * step, 0};
            moved = place.end - place.start >= item.size &&
                    consider(rebuilding, item.brand, place, best);
        }
        step = moved ? step : step / 2;
    }
}

/* Tries the gaps round the brand's boxes, with pushes; further off, those that it fits as they are,
 * and a few others. */
static struct proposal cheapest_insertion(struct rebuilding *rebuilding, struct placement item)
{
    const struct arrangement *trial = &rebuilding->trial;
    const struct holding *holding = holding_of(rebuilding, item.brand);
    struct proposal best = {.seconds = IMPOSSIBLE / 2};
    int32_t own = index_after(trial, middle_of(rebuilding, item));
    int32_t near = 1 + draw(rebuilding, MOST_NEAR_GAPS);
    consider_gap(rebuilding, item, own, &best);
    for (int32_t offset = 1; offset < trial->count && best.seconds > 0; offset++) {
        if (holding->box_count * rebuilding->estimate->settings->handling_s >= best.seconds &&
            offset > near) {
            break;
        }
        for (int32_t index = own - offset; index <= own + offset; index += 2 * offset) {
            if (index > 0 && index < trial->count &&
                (offset <= near ||
                 trial->items[index].start - trial->items[index - 1].end >= item.size)) {
                consider_gap(rebuilding, item, index, &best);
            }
        }
        rebuilding->estimate->effort++;
    }
    for (int32_t i = 0; i < FAR_GAPS && best.seconds > 0; i++) {
        consider_gap(rebuilding, item, 1 + draw(rebuilding, trial->count - 1), &best);
    }
    if (best.index > 0) {
        refine(rebuilding, item, &best);
    }
    return best;
}

/* Takes out as many of the items [first, end) as there is room to remember. */
static void take_out(struct rebuilding *rebuilding, int32_t first, int32_t end)
{
    struct arrangement *trial = &rebuilding->trial;
    first = greater(first, 1);
    end = lesser(lesser(end, trial->count - 1), first + MOST_REMOVED - rebuilding->removed_count);
    if (first >= end) {
        return;
    }
    for (int32_t index = first; index < end; index++) {
        rebuilding->removed[rebuilding->removed_count++] = trial->items[index];
        trial->seconds -= trial->items[index].seconds;
    }
    memmove(trial->items + first, trial->items + end,
            (size_t)(trial->count - end) * sizeof *trial->items);
    trial->count -= end - first;
    relax(rebuilding, first - 1, -1);
    relax(rebuilding, first, 1);
}

static void take_out_around(struct rebuilding *rebuilding, int32_t index, int32_t most)
{
    int32_t count = 1 + draw_small(rebuilding, most);
    int32_t first = index - draw(rebuilding, count);
    take_out(rebuilding, first, first + count);
}

/* A brand that costs something, or one beside it, which may be the cause. */
static int32_t draw_culprit(struct rebuilding *rebuilding)
{
    const struct arrangement *trial = &rebuilding->trial;
    int32_t index = 1 + draw(rebuilding, trial->count - WALLS);
    for (int32_t tries = trial->count; tries > 0 && trial->items[index].seconds == 0; tries--) {
        index = 1 + draw(rebuilding, trial->count - WALLS);
        rebuilding->estimate->effort++;
    }
    int32_t beside = clamped(index + draw(rebuilding, 3) - 1, 1, trial->count - WALLS);
    return trial->items[beside].size > holding_of(rebuilding, trial->items[beside].brand)->box_count
               ? beside
               : index;
}

/* An ejection: the brand taken out first goes to a random place, whoever is there. Those in its way
 * are taken out too, but for the outermost, which may be pushed. */
static bool force_in(struct rebuilding *rebuilding)
{
    const struct arrangement *trial = &rebuilding->trial;
    struct placement item = rebuilding->removed[0];
    rebuilding->removed[0] = rebuilding->removed[--rebuilding->removed_count];
    int32_t low = trial->items[0].end;
    int32_t high = trial->items[trial->count - 1].start;
    int32_t reach = draw(rebuilding, 2) ? item.size : 1 + draw_small(rebuilding, high - low);
    int32_t start = middle_of(rebuilding, item) - item.size / 2 + draw(rebuilding, reach) -
                    draw(rebuilding, reach);
    start = clamped(start, low, high - item.size);
    int32_t first = index_after(trial, start);
    int32_t end = index_after(trial, start + item.size);
    first += first < end && draw(rebuilding, 4) == 0;
    end -= first < end && draw(rebuilding, 4) == 0;
    take_out(rebuilding, first, end);
    struct proposal best = {.seconds = IMPOSSIBLE / 2};
    if (!consider(rebuilding, item.brand, (struct proposal){first, start, start + item.size, 0},
                  &best)) {
        return false;
    }
    if (draw(rebuilding, 4) > 0) {
        refine(rebuilding, item, &best);
    }
    insert(rebuilding, item, best);
    return true;
}

static bool ruin(struct rebuilding *rebuilding)
{
    int32_t culprit = draw_culprit(rebuilding);
    struct placement item = rebuilding->trial.items[culprit];
    rebuilding->removed_count = 0;
    take_out(rebuilding, culprit, culprit + 1);
    if (draw(rebuilding, 4) > 0) {
        take_out_around(rebuilding, culprit - draw(rebuilding, 2), LONGEST_STRING);
    }
    if (draw(rebuilding, 4) == 0) {
        take_out_around(rebuilding, index_after(&rebuilding->trial, middle_of(rebuilding, item)),
                        LONGEST_STRING);
    }
    return draw(rebuilding, 100) >= PERCENT_EJECTIONS || force_in(rebuilding);
}

/* Inserts the largest brands first, or in any order. False once it is sure to end above `limit`. */
static bool recreate(struct rebuilding *rebuilding, double limit)
{
    struct placement *removed = rebuilding->removed;
    bool by_size = draw(rebuilding, 100) < PERCENT_BY_SIZE;
    while (rebuilding->removed_count > 0 && rebuilding->trial.seconds < limit) {
        int32_t next = draw(rebuilding, rebuilding->removed_count);
        for (int32_t i = 0; by_size && i < rebuilding->removed_count; i++) {
            next = removed[i].size > removed[next].size ? i : next;
        }
        struct placement item = removed[next];
        removed[next] = removed[--rebuilding->removed_count];
        struct proposal place = cheapest_insertion(rebuilding, item);
        if (place.index == 0) {
            return false;
        }
        insert(rebuilding, item, place);
    }
    return rebuilding->trial.seconds < limit;
}

static void search(struct rebuilding *rebuilding, int32_t moving, struct budget *budget)
{
    struct arrangement *current = &rebuilding->current;
    copy_arrangement(rebuilding, &rebuilding->best, current);
    do {
        double left = 1 - (double)budget->effort / (double)budget->effort_limit;
        double usual_s = rebuilding->best.seconds / moving;
        double limit = current->seconds +
                       THRESHOLD_BRANDS * usual_s * left * left * random_unit(&rebuilding->random);
        rebuilding->estimate->effort = 0;
        copy_arrangement(rebuilding, &rebuilding->trial, current);
        if (ruin(rebuilding) && recreate(rebuilding, limit)) {
            copy_arrangement(rebuilding, current, &rebuilding->trial);
            if (current->seconds < rebuilding->best.seconds - TOLERANCE_S) {
                copy_arrangement(rebuilding, &rebuilding->best, current);
            }
        }
    } while (budget_spend(budget, rebuilding->estimate->effort + EFFORT_PER_STEP) &&
             rebuilding->best.seconds > TOLERANCE_S);
}

static void improve_window(struct rebuilding *rebuilding, struct layout *layout, int32_t first,
                           int32_t end, int64_t effort_per_stake, struct budget *budget)
{
    struct arrangement *current = &rebuilding->current;
    int32_t low = first > 0 ? end_of(layout->spans[first - 1]) : 0;
    int32_t high = end < layout->span_count ? layout->spans[end].start
                                            : rebuilding->estimate->instance->position_count;
    int32_t moving = 0;
    int32_t relocations = 0;
    current->count = 0;
    current->seconds = 0;
    current->items[current->count++] = (struct placement){NO_BRAND, 0, low, low, 0};
    for (const struct span *span = layout->spans + first; span < layout->spans + end; span++) {
        struct placement item = {.brand = span->brand,
                                 .size = holding_of(rebuilding, span->brand)->size};
        item = current->items[current->count++] =
            placed(rebuilding, item, span->start, end_of(*span));
        current->seconds += item.seconds;
        moving += item.seconds > 0;
        relocations += holding_of(rebuilding, span->brand)->box_count -
                       instance_kept(rebuilding->estimate->instance, *span);
    }
    current->items[current->count++] = (struct placement){NO_BRAND, 0, high, high, 0};
    if (moving == 0) {
        return;
    }
    int32_t stake = lesser(1 + moving / BRANDS_A_STAKE + relocations / BOXES_A_STAKE, MOST_STAKE);
    struct budget share = budget_share(budget, stake * effort_per_stake);
    search(rebuilding, moving, &share);
    budget_settle(budget, &share);
    for (int32_t i = first; i < end; i++) {
        struct placement item = rebuilding->best.items[1 + i - first];
        layout->spans[i] = (struct span){item.brand, item.start, item.end - item.start};
    }
}

/* One of the searches that race each other. */
struct runner {
    struct layout layout;
    double seconds;
};

static void run_round(struct rebuilding *rebuilding, struct runner *runner,
                      int64_t effort_per_stake, struct budget *budget)
{
    struct layout *layout = &runner->layout;
    /* The windows' edges differ from round to round, so that brands can cross them. */
    int32_t end =
        layout->span_count <= WINDOW_BRANDS ? WINDOW_BRANDS : 1 + draw(rebuilding, WINDOW_BRANDS);
    for (int32_t first = 0; first < layout->span_count && !budget->spent;
         first = end, end += WINDOW_BRANDS) {
        improve_window(rebuilding, layout, first, lesser(end, layout->span_count), effort_per_stake,
                       budget);
    }
    runner->seconds = 0;
    for (const struct span *span = layout->spans; span < layout->spans + layout->span_count;
         span++) {
        runner->seconds +=
            estimate_span(rebuilding->estimate, span->brand, span->start, end_of(*span));
    }
}

/* Successive halving: each round keeps the better half of the runners, and gives them more effort.
 * Several short searches beat one long one, since a large brand seldom changes its place late.
 * With many windows the runners' luck evens out, so two are enough. */
static void race(struct rebuilding *rebuilding, struct runner *runners, int32_t count,
                 struct budget *budget)
{
    for (int64_t effort = FIRST_EFFORT_PER_STAKE; effort <= LAST_EFFORT_PER_STAKE;
         effort *= EFFORT_GROWTH) {
        for (int32_t i = 0; i < count && !budget->spent; i++) {
            struct runner runner = runners[i];
            run_round(rebuilding, &runner, effort, budget);
            int32_t place = i;
            for (; place > 0 && runner.seconds < runners[place - 1].seconds; place--) {
                runners[place] = runners[place - 1];
            }
            runners[place] = runner;
        }
        count = (count + 1) / 2;
    }
}

void ruin_recreate(struct estimate *estimate, struct layout *layout, const struct layout *other,
                   struct budget *budget)
{
    struct runner runners[MOST_RUNNERS];
    int32_t count = layout->span_count <= WINDOW_BRANDS ? MOST_RUNNERS : 2;
    size_t size = (size_t)layout->span_count * sizeof *layout->spans;
    struct span *spans = budget_alloc(budget, (int64_t)count * layout->span_count, sizeof *spans);
    struct rebuilding *rebuilding = budget_alloc(budget, 1, sizeof *rebuilding);
    if (spans != NULL && rebuilding != NULL) {
        rebuilding->estimate = estimate;
        rebuilding->random = (struct random){0};
        for (int32_t i = 0; i < count; i++) {
            runners[i].layout = *layout;
            runners[i].layout.spans = memcpy(spans + (ptrdiff_t)i * layout->span_count,
                                             (i % 2 ? other : layout)->spans, size);
        }
        race(rebuilding, runners, count, budget);
        memcpy(layout->spans, runners[0].layout.spans, size);
    }
    free(rebuilding);
    free(spans);
}
