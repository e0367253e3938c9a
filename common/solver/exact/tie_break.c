#include "common/solver/exact/tie_break.h"

#include <stdlib.h>

enum {
    MOST_ROUNDS = 4,
    EFFORT_PER_POSITION = 8,
    LEAST_EFFORT = 200000,
    STAYS = -1,
};

struct spot {
    int32_t index; /* of the gap */
    int32_t start;
    int32_t distance;
};

/* How many spans start before `position`. */
static int32_t spans_before(const struct draft *draft, int32_t position)
{
    int32_t low = 0;
    int32_t high = draft->count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (draft->spans[middle].start < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Looks at the gaps that are no further from the start `wish` than `best` is. */
static struct spot nearest_spot(const struct draft *draft, const struct instance *instance,
                                int32_t size, int32_t wish, struct spot best, struct budget *budget)
{
    int32_t first = spans_before(draft, wish - best.distance);
    int32_t index = first;
    for (; index <= draft->count; index++) {
        struct span gap = draft_gap(draft, instance, index);
        if (gap.start > wish + best.distance) {
            break;
        }
        int32_t start = greater(gap.start, lesser(wish, end_of(gap) - size));
        int32_t distance = abs(start - wish);
        if (gap.length >= size &&
            (distance < best.distance || (distance == best.distance && start < best.start))) {
            best = (struct spot){index, start, distance};
        }
    }
    budget_spend(budget, index - first + draft->count / 4);
    return best;
}

/* Returns the brand's new start. */
static int32_t bring_nearer(struct draft *draft, const struct instance *instance, int32_t start,
                            struct budget *budget)
{
    int32_t index = spans_before(draft, start);
    int32_t brand = draft->spans[index].brand;
    const struct holding *holding = &instance->holdings[brand];
    int32_t wish = holding->boxes[holding->box_count / 2] - holding->size / 2;
    draft_remove(draft, instance, index);
    struct spot present = {index, start, abs(start - wish)};
    struct spot spot = nearest_spot(draft, instance, holding->size, wish, present, budget);
    draft_add(draft, instance, spot.index, (struct span){brand, spot.start, holding->size});
    return spot.start;
}

/* `starts` is by brand. True if a brand moved. */
static bool run_round(struct draft *draft, const struct instance *instance, int32_t *starts,
                      struct budget *budget)
{
    bool moved = false;
    for (int32_t i = 0; i < instance->span_count && !budget->spent; i++) {
        int32_t brand = instance->by_size[i];
        struct span span = {brand, starts[brand], instance->holdings[brand].size};
        if (span.start != STAYS && instance_kept(instance, span) == 0) {
            starts[brand] = bring_nearer(draft, instance, span.start, budget);
            moved |= starts[brand] != span.start;
        }
    }
    return moved;
}

bool tie_break_by_distance(struct draft *draft, const struct instance *instance)
{
    struct budget budget =
        budget_start(0, LEAST_EFFORT + (int64_t)EFFORT_PER_POSITION * instance->position_count);
    int32_t *starts = budget_alloc(&budget, instance->problem->brand_count, sizeof *starts);
    if (starts == NULL) {
        return false;
    }
    for (const struct span *span = draft->spans; span < draft->spans + draft->count; span++) {
        bool moves_whole =
            instance->holdings[span->brand].box_count > 0 && instance_kept(instance, *span) == 0;
        starts[span->brand] = moves_whole ? span->start : STAYS;
    }
    bool moved = true;
    for (int32_t round = 0; round < MOST_ROUNDS && moved; round++) {
        moved = run_round(draft, instance, starts, &budget);
    }
    free(starts);
    return true;
}
