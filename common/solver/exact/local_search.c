#include "common/solver/exact/local_search.h"

#include <stdlib.h>

#include "common/solver/exact/branch_and_price.h"
#include "common/solver/exact/insert.h"

enum {
    HEAD_START = 3000000, /* most proofs take less effort than this */
    SEARCH_PER_WASTE = 6,
    PATIENCE = 300000000,
    WINDOW_EFFORT = 3000000,
    EASY_EFFORT = 100000,
    LEAST_WINDOW = 6,
    MOST_TAKEN_OUT = 3,
};

/* Brands are numbered by their order in the layout, and positions from the window's start. */
struct window {
    struct span cells;
    int32_t *brands;  /* by number in the window: the brand on the shelf */
    int32_t *numbers; /* by brand on the shelf: 1 + its number, or 0 */
    int32_t *incoming;
    struct span *runs;
    struct problem problem;
    struct draft draft;
};

static void number_brands(struct window *window, const struct instance *instance,
                          const struct span *spans)
{
    for (int32_t i = 0; i < window->draft.count; i++) {
        struct span span = spans[i];
        window->brands[i] = span.brand;
        window->numbers[span.brand] = 1 + i;
        window->incoming[i] = instance->holdings[span.brand].size;
        window->draft.spans[i] = (struct span){i, span.start - window->cells.start, span.length};
        window->draft.kept += instance_kept(instance, span);
    }
}

static void state_problem(struct window *window, const struct instance *instance)
{
    const int32_t *owner = instance->owner + window->cells.start;
    int32_t run_count = 0;
    for (int32_t position = 0; position < window->cells.length; position++) {
        if (owner[position] == NO_BRAND || window->numbers[owner[position]] == 0) {
            continue;
        }
        int32_t number = window->numbers[owner[position]] - 1;
        if (position == 0 || owner[position - 1] != owner[position]) {
            window->runs[run_count++] = (struct span){number, position, 0};
        }
        window->runs[run_count - 1].length++;
        window->incoming[number]--;
    }
    window->problem = (struct problem){
        .position_count = window->cells.length,
        .runs = window->runs,
        .run_count = run_count,
        .incoming = window->incoming,
        .brand_count = window->draft.count,
        .packed = instance->problem->packed,
    };
}

static bool solve(struct window *window, struct budget *budget)
{
    struct instance instance;
    bool proved = false;
    if (instance_init(&instance, &window->problem, budget)) {
        struct search search = {.instance = &instance,
                                .budget = budget,
                                .incumbent = window->draft,
                                .upper_bound = instance.box_count};
        branch_and_price(&search);
        window->draft = search.incumbent;
        proved = search.incumbent.kept == search.upper_bound;
    }
    instance_free(&instance);
    return proved;
}

static void copy_back(const struct window *window, struct span *spans)
{
    for (int32_t i = 0; i < window->draft.count; i++) {
        struct span span = window->draft.spans[i];
        spans[i] = (struct span){window->brands[span.brand], window->cells.start + span.start,
                                 span.length};
    }
}

bool window_improve(struct draft *draft, const struct instance *instance, int32_t first,
                    int32_t count, struct budget *budget)
{
    struct span cells = draft_room(draft, instance, first, count);
    struct window window = {
        .cells = cells,
        .brands = budget_alloc(budget, count, sizeof(int32_t)),
        .numbers = budget_alloc_zeroed(budget, instance->problem->brand_count, sizeof(int32_t)),
        .incoming = budget_alloc(budget, count, sizeof(int32_t)),
        .runs = budget_alloc(budget, cells.length, sizeof(struct span)),
        .draft = {.spans = budget_alloc(budget, count, sizeof(struct span)), .count = count},
    };
    bool proved = false;
    if (budget_spend(budget, cells.length + instance->problem->brand_count / 8 + 500)) {
        number_brands(&window, instance, draft->spans + first);
        state_problem(&window, instance);
        draft->kept -= window.draft.kept;
        proved = solve(&window, budget);
        draft->kept += window.draft.kept;
        copy_back(&window, draft->spans + first);
    }
    free(window.brands);
    free(window.numbers);
    free(window.incoming);
    free(window.runs);
    free(window.draft.spans);
    return proved;
}

/* The window grows while it is easy or gains nothing, and shrinks when it proves too hard. */
static void move_window(struct search *search, struct local_search *local)
{
    struct draft *best = &search->incumbent;
    int32_t count = lesser(greater(local->window_count, LEAST_WINDOW), best->count);
    int32_t first = lesser(local->window_first, best->count - count);
    int32_t kept = best->kept;
    struct budget share = budget_share(search->budget, WINDOW_EFFORT);
    bool proved = window_improve(best, search->instance, first, count, &share);
    budget_settle(search->budget, &share);
    bool grows = best->kept == kept || share.effort < EASY_EFFORT;
    local->window_count = proved ? count + (grows ? 1 + count / 8 : 0) : count - count / 4;
    local->window_first = first + count == best->count
                              ? 0
                              : first + count / 2 + random_below(&local->random, count / 2 + 1);
}

/* Takes out a few brands at random, and lists them largest first. */
static int32_t take_out(struct draft *draft, const struct instance *instance, struct random *random,
                        int32_t *brands)
{
    int32_t count = lesser(1 + random_below(random, MOST_TAKEN_OUT), draft->count);
    for (int32_t taken = 0; taken < count; taken++) {
        int32_t index = random_below(random, draft->count);
        int32_t brand = draft->spans[index].brand;
        int32_t place = taken;
        for (; place > 0 &&
               instance->holdings[brands[place - 1]].size < instance->holdings[brand].size;
             place--) {
            brands[place] = brands[place - 1];
        }
        brands[place] = brand;
        draft_remove(draft, instance, index);
    }
    return count;
}

static void insert_again(struct search *search, struct local_search *local)
{
    struct draft draft = draft_create(search->instance, search->budget);
    if (budget_spend(search->budget, search->incumbent.count + 100)) {
        int32_t brands[MOST_TAKEN_OUT];
        draft_copy(&draft, &search->incumbent);
        int32_t count = take_out(&draft, search->instance, &local->random, brands);
        bool whole = true;
        for (int32_t i = 0; i < count && whole; i++) {
            whole = insert_brand(&draft, search->instance, brands[i], search->budget);
        }
        if (whole && draft.kept >= search->incumbent.kept) {
            draft_copy(&search->incumbent, &draft);
        }
    }
    free(draft.spans);
}

/* True if the step gained something. */
static bool take_step(struct search *search, struct local_search *local)
{
    int32_t kept = search->incumbent.kept;
    int64_t start = search->budget->effort;
    bool by_window = local->wasted_on_windows <= local->wasted_on_inserts;
    if (by_window) {
        move_window(search, local);
    } else {
        insert_again(search, local);
    }
    search_report(search);
    int64_t effort = search->budget->effort - start;
    local->effort += effort;
    if (search->incumbent.kept == kept) {
        *(by_window ? &local->wasted_on_windows : &local->wasted_on_inserts) += effort;
    }
    return search->incumbent.kept > kept;
}

static bool is_due(const struct search *search, const struct local_search *local)
{
    int64_t search_effort = search->budget->effort - local->effort;
    int64_t wasted = local->wasted_on_windows + local->wasted_on_inserts;
    return wasted * SEARCH_PER_WASTE < search_effort - HEAD_START;
}

void local_search_meanwhile(struct search *search, struct local_search *local)
{
    while (search_is_open(search) && is_due(search, local)) {
        take_step(search, local);
    }
}

void local_search_to_the_end(struct search *search, struct local_search *local)
{
    int64_t last_gain = search->budget->effort;
    while (search_is_open(search) && search->budget->effort - last_gain < PATIENCE) {
        if (take_step(search, local)) {
            last_gain = search->budget->effort;
        }
    }
}
