#include "common/solver/exact/window.h"

#include <stdlib.h>

#include "common/solver/exact/search.h"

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

static void number_brands(struct window *window, const struct stock *stock,
                          const struct span *spans)
{
    for (int32_t i = 0; i < window->draft.count; i++) {
        struct span span = spans[i];
        window->brands[i] = span.brand;
        window->numbers[span.brand] = 1 + i;
        window->incoming[i] = stock->holdings[span.brand].size;
        window->draft.spans[i] = (struct span){i, span.start - window->cells.start, span.length};
        window->draft.kept += stock_kept(stock, span);
    }
}

static void state_problem(struct window *window, const struct stock *stock)
{
    const int32_t *owner = stock->owner + window->cells.start;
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
        .packed = stock->problem->packed,
    };
}

static bool solve(struct window *window, struct budget *budget)
{
    struct stock stock;
    bool proved = false;
    if (stock_init(&stock, &window->problem, budget)) {
        struct standing standing = {
            .stock = &stock, .budget = budget, .best = window->draft, .most_kept = stock.box_count};
        search_run(&standing);
        window->draft = standing.best;
        proved = standing.best.kept == standing.most_kept;
    }
    stock_free(&stock);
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

bool window_improve(struct draft *draft, const struct stock *stock, int32_t first, int32_t count,
                    struct budget *budget)
{
    struct span cells = draft_room(draft, stock, first, count);
    struct window window = {
        .cells = cells,
        .brands = budget_alloc(budget, count, sizeof(int32_t)),
        .numbers = budget_alloc_zeroed(budget, stock->problem->brand_count, sizeof(int32_t)),
        .incoming = budget_alloc(budget, count, sizeof(int32_t)),
        .runs = budget_alloc(budget, cells.length, sizeof(struct span)),
        .draft = {.spans = budget_alloc(budget, count, sizeof(struct span)), .count = count},
    };
    bool proved = false;
    if (budget_spend(budget, cells.length + stock->problem->brand_count / 8 + 500)) {
        number_brands(&window, stock, draft->spans + first);
        state_problem(&window, stock);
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
