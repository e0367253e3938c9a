/* The nearest neighbour heuristic. Each step takes constant time, however many stops there are. */
#include "common/solver/array.h"
#include "common/solver/labour/tour.h"

enum {
    WORD_BITS = 64,
    MOST_LEVELS = 6,
    MOST_AISLES = 8, /* that one step looks at on each side */
    NO_SITE = -1,
    KINDS = 3, /* of stop: it unloads the cart, leaves it as it is, or loads it */
};

/* A set of indexes into tour.by_site. A bit of each level says that a word below it is not 0. */
struct site_set {
    uint64_t *levels[MOST_LEVELS];
    int32_t level_count;
};

struct nearest {
    int32_t site;
    double metres;
};

static bool set_init(struct site_set *set, int32_t count)
{
    *set = (struct site_set){
        .levels = {array_zeroed(count / (WORD_BITS - 1) + MOST_LEVELS, sizeof *set->levels[0])},
        .level_count = 1};
    for (; set->levels[0] != NULL && count > WORD_BITS; set->level_count++) {
        count = (count + WORD_BITS - 1) / WORD_BITS;
        set->levels[set->level_count] = set->levels[set->level_count - 1] + count;
    }
    return set->levels[0] != NULL;
}

static void set_flip(struct site_set *set, int32_t site)
{
    bool goes_up = true;
    for (int32_t level = 0; level < set->level_count && goes_up; level++, site /= WORD_BITS) {
        uint64_t *word = &set->levels[level][site / WORD_BITS];
        uint64_t bit = UINT64_C(1) << site % WORD_BITS;
        goes_up = (*word & ~bit) == 0;
        *word ^= bit;
    }
}

static bool set_has(const struct site_set *set, int32_t site)
{
    return set->levels[0][site / WORD_BITS] >> site % WORD_BITS & 1;
}

/* The next member after `site`, or before it, or NO_SITE. */
static inline int32_t set_next(const struct site_set *set, int32_t site, bool forwards)
{
    int32_t level = 0;
    uint64_t bits = 0;
    for (; bits == 0 && level < set->level_count; level++, site /= WORD_BITS) {
        uint64_t bit = UINT64_C(1) << site % WORD_BITS;
        bits = set->levels[level][site / WORD_BITS] & (forwards ? ~(2 * bit - 1) : bit - 1);
    }
    if (bits == 0) {
        return NO_SITE;
    }
    for (;;) {
        site = site * WORD_BITS +
               (forwards ? __builtin_ctzll(bits) : WORD_BITS - 1 - __builtin_clzll(bits));
        if (--level == 0) {
            return site;
        }
        bits = set->levels[level - 1][site];
    }
}

static void consider(const struct tour *tour, int32_t here, int32_t site, struct nearest *best)
{
    double metres = tour_leg(tour, here, tour->by_site[site]);
    if (best->site == NO_SITE || metres < best->metres) {
        *best = (struct nearest){site, metres};
    }
}

/* Another aisle is entered at one of its ends, so its nearest stop is its first or its last. */
static void look_one_way(const struct tour *tour, const struct site_set *set, int32_t here,
                         bool forwards, struct nearest *best)
{
    const struct location *own = &tour->stops[here].site;
    int32_t site = set_next(set, own->index, forwards);
    for (int32_t seen = 0; site != NO_SITE && seen < MOST_AISLES; seen++) {
        double across = tour->stops[tour->by_site[site]].site.point.x - own->point.x;
        if (best->site != NO_SITE && __builtin_fabs(across) >= best->metres) {
            return;
        }
        consider(tour, here, site, best);
        struct aisle aisle = tour->aisles[site];
        int32_t far_end = forwards ? aisle.end - 1 : aisle.first;
        if (across != 0 && site != far_end) {
            consider(tour, here,
                     set_has(set, far_end) ? far_end : set_next(set, far_end, !forwards), best);
        }
        site = set_next(set, far_end, forwards);
    }
}

static struct site_set *set_for(struct site_set ready[KINDS], const struct stop *stop)
{
    return &ready[stop->load + 1];
}

/* `ready` holds the stops that wait for no other, by their load. Boxes are put away only with an
 * empty cart, since they would lead the worker astray with a load. */
static void walk(struct tour *tour, struct site_set ready[KINDS])
{
    for (int32_t rank = 1; rank < tour->length; rank++) {
        const struct stop *stop = &tour->stops[tour->order[rank]];
        if (stop->before == NO_STOP) {
            set_flip(set_for(ready, stop), stop->site.index);
        }
    }
    for (int32_t rank = 1, aboard = 0; rank < tour->length; rank++) {
        struct nearest best = {NO_SITE, 0};
        const bool is_wanted[KINDS] = {aboard > 0, aboard == 0, aboard < tour->settings->cart};
        for (int32_t kind = 0; kind < KINDS; kind++) {
            if (!is_wanted[kind]) {
                continue;
            }
            look_one_way(tour, &ready[kind], tour->order[rank - 1], false, &best);
            look_one_way(tour, &ready[kind], tour->order[rank - 1], true, &best);
        }
        struct stop *stop = &tour->stops[tour->by_site[best.site]];
        tour->order[rank] = tour->by_site[best.site];
        stop->rank = rank;
        aboard += stop->load;
        set_flip(set_for(ready, stop), best.site);
        if (stop->after != NO_STOP) {
            const struct stop *next = &tour->stops[stop->after];
            set_flip(set_for(ready, next), next->site.index);
        }
    }
}

bool tour_go_nearest(struct tour *tour)
{
    struct site_set ready[KINDS] = {0};
    bool done = true;
    for (int32_t kind = 0; kind < KINDS && done; kind++) {
        done = set_init(&ready[kind], tour->stop_count);
    }
    if (done) {
        walk(tour, ready);
    }
    for (int32_t kind = 0; kind < KINDS; kind++) {
        free(ready[kind].levels[0]);
    }
    return done;
}
