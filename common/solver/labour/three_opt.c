/* Shortens a tour by threshold accepting, a form of simulated annealing: a random change is made if
 * it can be carried out and adds less than a threshold, which falls to 0. There are three changes:
 *
 *     3-opt      a X Y b -> a Y X b, with X or Y perhaps reversed
 *     2-opt      a X b   -> a X' b
 *     exchange   two boxes of a brand trade the cells that they go to, or come from; or a box goes
 *                to a spare cell instead
 *
 * A cut is the rank after which the tour is cut. */
#include <stdlib.h>
#include <string.h>

#include "common/base/random.h"
#include "common/solver/labour/tour.h"
#include "common/solver/numbers.h"

enum {
    EFFORT_PER_TRY = 30,
    TRIES_PER_STEP = 64, /* of the threshold */
    EXCHANGES_PER_STEP = 16,
    NEIGHBOUR_BITS = 6, /* a neighbour is under 2 to this power sites away */
    BLOCK_BITS = 5,     /* likewise, the length of a short block */
    LONGEST_RUN = 16,   /* of stops in one bay that a cut avoids */
};

static const double THRESHOLD_LEGS = 0.6; /* at first, in mean legs */

/* A layout fills each brand's first free cells, so the brand stays dense there and thins out at its
 * other end, which makes room in later plans. A spare cell must save this share of the tour. */
static const double SPARE_SAVING = 0.02;

struct annealing {
    struct tour *tour;
    int32_t *aboard; /* by rank: the boxes on the cart after that stop */
    int32_t *copy;   /* room for an order */
    struct random random;
    double threshold;
    double spare_saving_m;
    int64_t effort;
};

/* The ranks [first, last], to be walked forwards or in reverse. */
struct block {
    int32_t first;
    int32_t last;
    bool reversed;
};

static struct stop *stop_at(const struct tour *tour, int32_t rank)
{
    return &tour->stops[tour->order[rank]];
}

/* The tour ends wherever its last stop is. */
static inline double metres_between(const struct tour *tour, int32_t from_rank, int32_t to_rank)
{
    return to_rank < tour->length ? tour_leg(tour, tour->order[from_rank], tour->order[to_rank])
                                  : 0;
}

static int32_t rank_of(const struct tour *tour, int32_t stop)
{
    return stop == NO_STOP ? NOT_VISITED : tour->stops[stop].rank;
}

static bool holds(struct block block, int32_t rank)
{
    return rank >= block.first && rank <= block.last;
}

/* Not 0, either sign, and about as often 1 as 2 to 3, or 4 to 7, up to 2 to the power `bits`. */
static int32_t draw_offset(struct annealing *annealing, int32_t bits)
{
    uint64_t drawn = random_next(&annealing->random);
    int32_t scale = 1 << (int32_t)((drawn >> 48) * (uint64_t)bits >> 16);
    int32_t offset = scale + (int32_t)(drawn >> 1 & (uint64_t)(scale - 1));
    return drawn & 1 ? offset : -offset;
}

/* A stop in this one's aisle or a nearby one, which is entered at an end. */
static struct stop *draw_neighbour(struct annealing *annealing, const struct stop *stop)
{
    const struct tour *tour = annealing->tour;
    int32_t offset = draw_offset(annealing, NEIGHBOUR_BITS);
    int32_t site = greater(0, lesser(stop->site.index + offset, tour->stop_count - 1));
    struct aisle aisle = tour->aisles[site];
    if (aisle.first != tour->aisles[stop->site.index].first &&
        random_below(&annealing->random, 2)) {
        site = random_below(&annealing->random, 2) ? aisle.first : aisle.end - 1;
    }
    return &tour->stops[tour->by_site[site]];
}

/* Cutting between two stops in one bay seldom helps, so the cut mostly moves on to a real leg. */
static int32_t snapped(struct annealing *annealing, int32_t cut, int32_t step)
{
    const struct tour *tour = annealing->tour;
    int32_t most = random_below(&annealing->random, 4) == 0 ? 0 : LONGEST_RUN;
    for (cut = greater(0, lesser(cut, tour->length - 1));
         most-- > 0 && cut > 0 && cut + 1 < tour->length &&
         metres_between(tour, cut, cut + 1) == 0;) {
        cut += step;
    }
    return cut;
}

/* Whether a block can be walked with `aboard` boxes on the cart at its start, once the stops of
 * `passed` have changed places with it. */
static bool can_walk(struct annealing *annealing, struct block block, int32_t aboard,
                     struct block passed)
{
    const struct tour *tour = annealing->tour;
    for (int32_t i = 0; i <= block.last - block.first; i++) {
        const struct stop *stop = stop_at(tour, block.reversed ? block.last - i : block.first + i);
        int32_t before = rank_of(tour, stop->before);
        annealing->effort++;
        aboard += stop->load;
        if (aboard > tour->settings->cart || holds(passed, before) ||
            holds(passed, rank_of(tour, stop->after)) || (block.reversed && holds(block, before))) {
            return false;
        }
    }
    return true;
}

static int32_t load_of(const struct annealing *annealing, struct block block)
{
    return annealing->aboard[block.last] - annealing->aboard[block.first - 1];
}

static int32_t *copy_block(const struct tour *tour, struct block block, int32_t *copy)
{
    for (int32_t i = 0; i <= block.last - block.first; i++) {
        *copy++ = tour->order[block.reversed ? block.last - i : block.first + i];
    }
    return copy;
}

static void renumber(struct annealing *annealing, int32_t first, int32_t last)
{
    for (int32_t rank = first; rank <= last; rank++) {
        struct stop *stop = stop_at(annealing->tour, rank);
        stop->rank = rank;
        annealing->aboard[rank] = annealing->aboard[rank - 1] + stop->load;
    }
    annealing->effort += last - first;
}

/* Puts `late` before `early`, which it follows, if that can be carried out. `late` may be empty. */
static void swap_blocks(struct annealing *annealing, struct block early, struct block late)
{
    struct tour *tour = annealing->tour;
    int32_t aboard = annealing->aboard[early.first - 1];
    int32_t between = aboard + load_of(annealing, late);
    bool early_is_short = early.last - early.first < late.last - late.first;
    if ((early_is_short && !can_walk(annealing, early, between, late)) ||
        !can_walk(annealing, late, aboard, early) ||
        (!early_is_short && !can_walk(annealing, early, between, late))) {
        return;
    }
    int32_t *end = copy_block(tour, early, copy_block(tour, late, annealing->copy));
    memcpy(tour->order + early.first, annealing->copy,
           (size_t)(end - annealing->copy) * sizeof *end);
    renumber(annealing, early.first, late.last);
}

static void try_two_opt(struct annealing *annealing, int32_t low, int32_t high)
{
    const struct tour *tour = annealing->tour;
    double added = metres_between(tour, low, high) + metres_between(tour, low + 1, high + 1) -
                   metres_between(tour, low, low + 1) - metres_between(tour, high, high + 1);
    if (added < annealing->threshold) {
        swap_blocks(annealing, (struct block){low + 1, high, true},
                    (struct block){high + 1, high, false});
    }
}

static void try_three_opt(struct annealing *annealing, int32_t low, int32_t middle, int32_t high)
{
    const struct tour *tour = annealing->tour;
    int32_t variant = random_below(&annealing->random, 4);
    struct block early = {low + 1, middle, variant == 0};
    struct block late = {middle + 1, high, variant == 1};
    double added = metres_between(tour, low, late.reversed ? late.last : late.first) +
                   metres_between(tour, late.reversed ? late.first : late.last,
                                  early.reversed ? early.last : early.first) +
                   metres_between(tour, early.reversed ? early.first : early.last, high + 1) -
                   metres_between(tour, low, low + 1) - metres_between(tour, middle, middle + 1) -
                   metres_between(tour, high, high + 1);
    if (added < annealing->threshold) {
        swap_blocks(annealing, early, late);
    }
}

/* The cuts are drawn so that the new legs are short, or one of the blocks is. */
static void try_reordering(struct annealing *annealing, int32_t rank)
{
    const struct tour *tour = annealing->tour;
    int32_t first = snapped(annealing, rank, 1);
    int32_t near = draw_neighbour(annealing, stop_at(tour, first))->rank;
    int32_t kind = random_below(&annealing->random, 8);
    int32_t second = snapped(annealing, near - (kind != 0), kind != 0 ? -1 : 1);
    int32_t third = second;
    if (kind > 4 && first + 1 < tour->length) {
        third = snapped(annealing, draw_neighbour(annealing, stop_at(tour, first + 1))->rank, 1);
    } else if (kind > 0) {
        int32_t offset = draw_offset(annealing, BLOCK_BITS);
        third = snapped(annealing, (kind % 2 ? first : second) + offset, offset > 0 ? 1 : -1);
    }
    int32_t low = lesser(first, lesser(second, third));
    int32_t high = greater(first, greater(second, third));
    int32_t middle = first + second + third - low - high;
    if (low < middle && middle < high) {
        try_three_opt(annealing, low, middle, high);
    } else if (low + 1 < high) {
        try_two_opt(annealing, low, high);
    }
}

/* The legs to and from a stop. */
static double metres_around(const struct tour *tour, const struct stop *stop)
{
    return stop->rank == NOT_VISITED ? 0
                                     : metres_between(tour, stop->rank - 1, stop->rank) +
                                           metres_between(tour, stop->rank, stop->rank + 1);
}

static void swap_sites(struct tour *tour, struct stop *one, struct stop *other)
{
    struct location site = one->site;
    one->site = other->site;
    other->site = site;
    tour->by_site[one->site.index] = (int32_t)(one - tour->stops);
    tour->by_site[other->site.index] = (int32_t)(other - tour->stops);
}

/* A link between two moves, which goes with the cell that they share. Either end may be NO_STOP. */
struct handover {
    int32_t done;
    int32_t begun;
};

static struct handover handover_of(const struct tour *tour, const struct stop *stop)
{
    if (stop->load > 0) {
        return (struct handover){stop->after, tour->stops[stop->after].after};
    }
    int32_t begun = stop->load < 0 ? stop->before : (int32_t)(stop - tour->stops);
    return (struct handover){tour->stops[begun].before, begun};
}

static bool can_link(const struct tour *tour, int32_t done, int32_t begun)
{
    return done == NO_STOP || begun == NO_STOP || rank_of(tour, done) < rank_of(tour, begun);
}

static void relink(struct tour *tour, int32_t done, int32_t begun)
{
    if (done != NO_STOP) {
        tour->stops[done].after = begun;
    }
    if (begun != NO_STOP) {
        tour->stops[begun].before = done;
    }
}

static void try_exchange(struct annealing *annealing, struct stop *one)
{
    struct tour *tour = annealing->tour;
    struct stop *other = draw_neighbour(annealing, one);
    if (one->brand != other->brand || (one->load > 0) != (other->load > 0) ||
        one->action >= RESLOT_LIFT || other->action >= RESLOT_LIFT) {
        return;
    }
    struct handover first = handover_of(tour, one);
    struct handover second = handover_of(tour, other);
    if (!can_link(tour, first.done, second.begun) || !can_link(tour, second.done, first.begun)) {
        return;
    }
    double before = metres_around(tour, one) + metres_around(tour, other);
    double allowed = other->rank == NOT_VISITED ? -annealing->spare_saving_m : annealing->threshold;
    swap_sites(tour, one, other);
    if (metres_around(tour, one) + metres_around(tour, other) - before < allowed) {
        relink(tour, first.done, second.begun);
        relink(tour, second.done, first.begun);
    } else {
        swap_sites(tour, one, other);
    }
}

static void anneal(struct annealing *annealing, struct budget *budget)
{
    const struct tour *tour = annealing->tour;
    double first_threshold = THRESHOLD_LEGS * tour_metres(tour) / tour->length;
    do {
        double left = 1 - (double)budget->effort / (double)budget->effort_limit;
        annealing->effort = (int64_t)TRIES_PER_STEP * EFFORT_PER_TRY;
        for (int32_t i = 0; i < TRIES_PER_STEP; i++) {
            int32_t rank = random_below(&annealing->random, tour->length);
            annealing->threshold = first_threshold * left * left * random_unit(&annealing->random);
            if (i < EXCHANGES_PER_STEP && rank > 0) {
                try_exchange(annealing, stop_at(tour, rank));
            } else {
                try_reordering(annealing, rank);
            }
        }
    } while (budget_spend(budget, annealing->effort));
}

void tour_improve(struct tour *tour, struct budget *budget)
{
    struct annealing annealing = {
        .tour = tour,
        .spare_saving_m = SPARE_SAVING * tour_metres(tour),
        .aboard = budget_alloc_zeroed(budget, tour->length, sizeof *annealing.aboard),
        .copy = budget_alloc(budget, tour->length, sizeof *annealing.copy),
    };
    if (!budget->spent) {
        renumber(&annealing, 1, tour->length - 1);
        anneal(&annealing, budget);
    }
    free(annealing.aboard);
    free(annealing.copy);
}
