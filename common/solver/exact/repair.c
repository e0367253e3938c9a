#include "common/solver/exact/repair.h"

#include <stdlib.h>

#include "common/solver/exact/insert.h"

/* What one repair may take, so that a hopeless one leaves time for the rest. */
enum {
    LEAST_EFFORT = 30000000,
    EFFORT_PER_POSITION = 60,
};

/* The best of a brand's spans in the path. */
struct choice {
    int32_t index;
    int32_t kept; /* 0 if it has none */
};

struct repair {
    const struct stock *stock;
    const struct path *path;
    struct budget *budget;
    struct choice *choices; /* by brand */
    int32_t *waiting;       /* the brands with no span, largest first */
    int32_t waiting_count;
    struct span *slots;
    int32_t slot_count;
    struct draft draft;
};

static void choose_spans(struct repair *repair)
{
    const struct path *path = repair->path;
    for (int32_t i = 0; i < path->count; i++) {
        struct span span = path->spans[i];
        if (span.brand == NO_BRAND) {
            repair->slots[repair->slot_count++] = span;
            continue;
        }
        int32_t kept = stock_kept(repair->stock, span);
        if (kept > repair->choices[span.brand].kept) {
            repair->choices[span.brand] = (struct choice){i, kept};
        }
    }
    for (int32_t i = 0; i < path->count; i++) {
        struct span span = path->spans[i];
        if (span.brand != NO_BRAND && repair->choices[span.brand].index == i) {
            repair->draft.spans[repair->draft.count++] = span;
            repair->draft.kept += repair->choices[span.brand].kept;
        }
    }
    for (int32_t i = 0; i < repair->stock->span_count; i++) {
        if (repair->choices[repair->stock->by_size[i]].kept == 0) {
            repair->waiting[repair->waiting_count++] = repair->stock->by_size[i];
        }
    }
}

static int longest_slot_first(const void *left, const void *right)
{
    const struct span *a = left;
    const struct span *b = right;
    return a->length != b->length ? b->length - a->length : a->start - b->start;
}

static int32_t size_of_waiting(const struct repair *repair, int32_t index)
{
    return repair->stock->holdings[repair->waiting[index]].size;
}

/* How many of the waiting brands, from the largest down, have a slot. */
static int32_t match_slots(struct repair *repair)
{
    qsort(repair->slots, (size_t)repair->slot_count, sizeof *repair->slots, longest_slot_first);
    int32_t matched = 0;
    while (matched < lesser(repair->slot_count, repair->waiting_count) &&
           repair->slots[matched].length >= size_of_waiting(repair, matched)) {
        matched++;
    }
    return matched;
}

static void put_in_slot(struct repair *repair, int32_t index)
{
    struct draft *draft = &repair->draft;
    struct span span = {repair->waiting[index], repair->slots[index].start,
                        size_of_waiting(repair, index)};
    int32_t place = 0;
    while (place < draft->count && draft->spans[place].start < span.start) {
        place++;
    }
    draft_add(draft, repair->stock, place, span);
}

static bool put_in_gap(struct repair *repair, int32_t index)
{
    int32_t size = size_of_waiting(repair, index);
    int32_t place = -1;
    struct span best = {.length = INT32_MAX};
    for (int32_t i = 0; i <= repair->draft.count && best.length > size; i++) {
        struct span gap = draft_gap(&repair->draft, repair->stock, i);
        if (gap.length >= size && gap.length < best.length) {
            best = gap;
            place = i;
        }
    }
    if (place >= 0) {
        struct span span = {repair->waiting[index], best.start, size};
        draft_add(&repair->draft, repair->stock, place, span);
    }
    return place >= 0;
}

static bool place_waiting(struct repair *repair, enum repair_manner manner, int32_t kept_to_beat)
{
    int32_t matched = match_slots(repair);
    for (int32_t i = 0; i < repair->waiting_count; i++) {
        if (repair->draft.kept <= kept_to_beat ||
            !budget_spend(repair->budget, repair->draft.count / 2)) {
            return false;
        }
        if (i < matched) {
            put_in_slot(repair, i);
        } else if (!put_in_gap(repair, i) && (manner == REPAIR_BY_GAPS ||
                                              !insert_brand(&repair->draft, repair->stock,
                                                            repair->waiting[i], repair->budget))) {
            return false;
        }
    }
    return repair->draft.kept > kept_to_beat;
}

static void run(const struct stock *stock, const struct path *path, enum repair_manner manner,
                struct draft *best, struct budget *budget)
{
    struct repair repair = {
        .stock = stock,
        .path = path,
        .budget = budget,
        .choices = budget_alloc_zeroed(budget, stock->problem->brand_count, sizeof(struct choice)),
        .waiting = budget_alloc(budget, stock->span_count, sizeof(int32_t)),
        .slots = budget_alloc(budget, path->count, sizeof(struct span)),
        .draft = draft_create(stock, budget),
    };
    if (budget_spend(budget, 4 * (int64_t)path->count)) {
        choose_spans(&repair);
        if (place_waiting(&repair, manner, best->kept)) {
            draft_copy(best, &repair.draft);
        }
    }
    free(repair.choices);
    free(repair.waiting);
    free(repair.slots);
    free(repair.draft.spans);
}

void repair_path(const struct stock *stock, const struct path *path, enum repair_manner manner,
                 struct draft *best, struct budget *budget)
{
    if (path->kept <= best->kept) {
        return;
    }
    struct budget share =
        budget_share(budget, LEAST_EFFORT + (int64_t)EFFORT_PER_POSITION * stock->position_count);
    run(stock, path, manner, best, &share);
    budget_settle(budget, &share);
}
