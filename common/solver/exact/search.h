/* The state of a search: the optimum keeps from incumbent.kept to upper_bound boxes. */
#ifndef COMMON_SOLVER_EXACT_SEARCH_H
#define COMMON_SOLVER_EXACT_SEARCH_H

#include "common/solver/exact/draft.h"

struct search {
    const struct instance *instance;
    struct budget *budget;
    struct draft incumbent; /* the best layout so far */
    int32_t upper_bound;    /* on the boxes kept */
    /* Called between the steps of the search, if set. It may improve the incumbent. */
    void (*interlude)(struct search *search, void *context);
    void *context;
};

static inline bool search_is_open(const struct search *search)
{
    return search->incumbent.kept < search->upper_bound && !search->budget->spent;
}

/* Tells the observer's next call where the search of the whole shelf stands. */
static inline void search_report(const struct search *search)
{
    struct watch *watch = search->budget->watch;
    if (watch != NULL) {
        watch->progress.relocations = search->instance->box_count - search->incumbent.kept;
        watch->progress.lower_bound = search->instance->box_count - search->upper_bound;
    }
}

static inline void search_yield(struct search *search)
{
    if (search->interlude != NULL) {
        search_report(search);
        search->interlude(search, search->context);
    }
}

/* Records that no layout better than the incumbent keeps more than `most_kept` boxes. */
static inline void search_bound(struct search *search, int64_t most_kept)
{
    if (most_kept < search->incumbent.kept) {
        search->upper_bound = search->incumbent.kept;
    } else if (most_kept < search->upper_bound) {
        search->upper_bound = (int32_t)most_kept;
    }
}

#endif
