#include "common/solver/exact/path_repair.h"

#include <stdlib.h>

#include "common/solver/exact/insert.h"

/* What one repair may take, so that a hopeless one leaves time for the rest. */
enum {
    LEAST_EFFORT = 30000000,
    EFFORT_PER_POSITION = 60,
};

/* The best of a brand's spans in the path. */
struct best_span {
    int32_t index;
    int32_t kept; /* 0 if it has none */
};

struct path_repair {
    const struct instance *instance;
    const struct path *path;
    struct budget *budget;
    struct best_span *choices; /* by brand */
    int32_t *waiting;          /* the brands with no span, largest first */
    int32_t waiting_count;
    struct span *placeholders;
    int32_t placeholder_count;
    struct draft draft;
};

static void choose_spans(struct path_repair *repair)
{
    const struct path *path = repair->path;
    for (int32_t i = 0; i < path->count; i++) {
        struct span span = path->spans[i];
        if (span.brand == NO_BRAND) {
            repair->placeholders[repair->placeholder_count++] = span;
            continue;
        }
        int32_t kept = instance_kept(repair->instance, span);
        if (kept > repair->choices[span.brand].kept) {
            repair->choices[span.brand] = (struct best_span){i, kept};
        }
    }
    for (int32_t i = 0; i < path->count; i++) {
        struct span span = path->spans[i];
        if (span.brand != NO_BRAND && repair->choices[span.brand].index == i) {
            repair->draft.spans[repair->draft.count++] = span;
            repair->draft.kept += repair->choices[span.brand].kept;
        }
    }
    for (int32_t i = 0; i < repair->instance->span_count; i++) {
        if (repair->choices[repair->instance->by_size[i]].kept == 0) {
            repair->waiting[repair->waiting_count++] = repair->instance->by_size[i];
        }
    }
}

static int longest_placeholder_first(const void *left, const void *right)
{
    const struct span *a = left;
    const struct span *b = right;
    return a->length != b->length ? b->length - a->length : a->start - b->start;
}

static int32_t size_of_waiting(const struct path_repair *repair, int32_t index)
{
    return repair->instance->holdings[repair->waiting[index]].size;
}

/* How many of the waiting brands, from the largest down, have a placeholder. */
static int32_t match_placeholders(struct path_repair *repair)
{
    if (repair->placeholder_count > 1) {
        qsort(repair->placeholders, (size_t)repair->placeholder_count, sizeof *repair->placeholders,
              longest_placeholder_first);
    }
    int32_t matched = 0;
    while (matched < lesser(repair->placeholder_count, repair->waiting_count) &&
           repair->placeholders[matched].length >= size_of_waiting(repair, matched)) {
        matched++;
    }
    return matched;
}

static void put_in_placeholder(struct path_repair *repair, int32_t index)
{
    struct draft *draft = &repair->draft;
    struct span span = {repair->waiting[index], repair->placeholders[index].start,
                        size_of_waiting(repair, index)};
    int32_t place = 0;
    while (place < draft->count && draft->spans[place].start < span.start) {
        place++;
    }
    draft_add(draft, repair->instance, place, span);
}

static bool put_in_gap(struct path_repair *repair, int32_t index)
{
    int32_t size = size_of_waiting(repair, index);
    int32_t place = -1;
    struct span best = {.length = INT32_MAX};
    for (int32_t i = 0; i <= repair->draft.count && best.length > size; i++) {
        struct span gap = draft_gap(&repair->draft, repair->instance, i);
        if (gap.length >= size && gap.length < best.length) {
            best = gap;
            place = i;
        }
    }
    if (place >= 0) {
        struct span span = {repair->waiting[index], best.start, size};
        draft_add(&repair->draft, repair->instance, place, span);
    }
    return place >= 0;
}

static bool place_waiting(struct path_repair *repair, enum repair_manner manner,
                          int32_t kept_to_beat)
{
    int32_t matched = match_placeholders(repair);
    for (int32_t i = 0; i < repair->waiting_count; i++) {
        if (repair->draft.kept <= kept_to_beat ||
            !budget_spend(repair->budget, repair->draft.count / 2)) {
            return false;
        }
        if (i < matched) {
            put_in_placeholder(repair, i);
        } else if (!put_in_gap(repair, i) && (manner == REPAIR_BY_GAPS ||
                                              !insert_brand(&repair->draft, repair->instance,
                                                            repair->waiting[i], repair->budget))) {
            return false;
        }
    }
    return repair->draft.kept > kept_to_beat;
}

static void run(const struct instance *instance, const struct path *path, enum repair_manner manner,
                struct draft *best, struct budget *budget)
{
    struct path_repair repair = {
        .instance = instance,
        .path = path,
        .budget = budget,
        .choices =
            budget_alloc_zeroed(budget, instance->problem->brand_count, sizeof(struct best_span)),
        .waiting = budget_alloc(budget, instance->span_count, sizeof(int32_t)),
        .placeholders = budget_alloc(budget, path->count, sizeof(struct span)),
        .draft = draft_create(instance, budget),
    };
    if (budget_spend(budget, 4 * (int64_t)path->count)) {
        choose_spans(&repair);
        if (place_waiting(&repair, manner, best->kept)) {
            draft_copy(best, &repair.draft);
        }
    }
    free(repair.choices);
    free(repair.waiting);
    free(repair.placeholders);
    free(repair.draft.spans);
}

void path_repair(const struct instance *instance, const struct path *path,
                 enum repair_manner manner, struct draft *best, struct budget *budget)
{
    if (path->kept <= best->kept) {
        return;
    }
    struct budget share = budget_share(budget, LEAST_EFFORT + (int64_t)EFFORT_PER_POSITION *
                                                                  instance->position_count);
    run(instance, path, manner, best, &share);
    budget_settle(budget, &share);
}
