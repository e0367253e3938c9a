#include "common/solver/exact/polish.h"

#include <stdlib.h>

#include "common/solver/exact/insert.h"
#include "common/solver/exact/window.h"

enum {
    HEAD_START = 3000000, /* most proofs take less effort than this */
    SEARCH_PER_WASTE = 6,
    PATIENCE = 300000000,
    WINDOW_EFFORT = 3000000,
    EASY_EFFORT = 100000,
    LEAST_WINDOW = 6,
    MOST_TAKEN_OUT = 3,
};

/* The window grows while it is easy or gains nothing, and shrinks when it proves too hard. */
static void move_window(struct standing *standing, struct polish *polish)
{
    struct draft *best = &standing->best;
    int32_t count = lesser(greater(polish->window_count, LEAST_WINDOW), best->count);
    int32_t first = lesser(polish->window_first, best->count - count);
    int32_t kept = best->kept;
    struct budget share = budget_share(standing->budget, WINDOW_EFFORT);
    bool proved = window_improve(best, standing->stock, first, count, &share);
    budget_settle(standing->budget, &share);
    bool grows = best->kept == kept || share.effort < EASY_EFFORT;
    polish->window_count = proved ? count + (grows ? 1 + count / 8 : 0) : count - count / 4;
    polish->window_first = first + count == best->count
                               ? 0
                               : first + count / 2 + random_below(&polish->random, count / 2 + 1);
}

/* Takes out a few brands at random, and lists them largest first. */
static int32_t take_out(struct draft *draft, const struct stock *stock, struct random *random,
                        int32_t *brands)
{
    int32_t count = lesser(1 + random_below(random, MOST_TAKEN_OUT), draft->count);
    for (int32_t taken = 0; taken < count; taken++) {
        int32_t index = random_below(random, draft->count);
        int32_t brand = draft->spans[index].brand;
        int32_t place = taken;
        for (; place > 0 && stock->holdings[brands[place - 1]].size < stock->holdings[brand].size;
             place--) {
            brands[place] = brands[place - 1];
        }
        brands[place] = brand;
        draft_remove(draft, stock, index);
    }
    return count;
}

static void insert_again(struct standing *standing, struct polish *polish)
{
    struct draft draft = draft_create(standing->stock, standing->budget);
    if (budget_spend(standing->budget, standing->best.count + 100)) {
        int32_t brands[MOST_TAKEN_OUT];
        draft_copy(&draft, &standing->best);
        int32_t count = take_out(&draft, standing->stock, &polish->random, brands);
        bool whole = true;
        for (int32_t i = 0; i < count && whole; i++) {
            whole = insert_brand(&draft, standing->stock, brands[i], standing->budget);
        }
        if (whole && draft.kept >= standing->best.kept) {
            draft_copy(&standing->best, &draft);
        }
    }
    free(draft.spans);
}

/* True if the step gained something. */
static bool take_step(struct standing *standing, struct polish *polish)
{
    int32_t kept = standing->best.kept;
    int64_t start = standing->budget->effort;
    bool by_window = polish->wasted_on_windows <= polish->wasted_on_inserts;
    if (by_window) {
        move_window(standing, polish);
    } else {
        insert_again(standing, polish);
    }
    int64_t effort = standing->budget->effort - start;
    polish->effort += effort;
    if (standing->best.kept == kept) {
        *(by_window ? &polish->wasted_on_windows : &polish->wasted_on_inserts) += effort;
    }
    return standing->best.kept > kept;
}

static bool is_due(const struct standing *standing, const struct polish *polish)
{
    int64_t search_effort = standing->budget->effort - polish->effort;
    int64_t wasted = polish->wasted_on_windows + polish->wasted_on_inserts;
    return wasted * SEARCH_PER_WASTE < search_effort - HEAD_START;
}

void polish_meanwhile(struct standing *standing, void *polish)
{
    while (standing_is_open(standing) && is_due(standing, polish)) {
        take_step(standing, polish);
    }
}

void polish_to_the_end(struct standing *standing, struct polish *polish)
{
    int64_t last_gain = standing->budget->effort;
    while (standing_is_open(standing) && standing->budget->effort - last_gain < PATIENCE) {
        if (take_step(standing, polish)) {
            last_gain = standing->budget->effort;
        }
    }
}
