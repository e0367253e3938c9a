#include "common/solver/exact/column_generation.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/path_repair.h"
#include "common/solver/exact/separation.h"

enum {
    FIRST_RADIUS = 2 * BOX_VALUE,
    LEAST_RADIUS = BOX_VALUE / 16,
    ROUGH_TOLERANCE = BOX_VALUE, /* good enough to tell which constraints are missing */
    FINE_TOLERANCE = BOX_VALUE / 100,
    CORE_WIDTH = 4 * BOX_VALUE,
    LEAST_ARCS_FOR_CORE = 10000,
    CONSTRAINTS_PER_ROUND = 48,
    CONSTRAINTS_FOR_BRANCHES = 40,
    TRIALS_PER_PRUNING = 20,
    TRIALS_PER_CONSTRAINT = 100,
};

struct dual_solver *dual_create(struct search *search)
{
    struct budget *budget = search->budget;
    struct dual_solver *dual = budget_alloc_zeroed(budget, 1, sizeof *dual);
    bool *scratch =
        budget_alloc_zeroed(budget, search->instance->problem->brand_count, sizeof(bool));
    if (dual == NULL || scratch == NULL) {
        free(dual);
        free(scratch);
        return NULL;
    }
    dual->search = search;
    dual->scratch = scratch;
    dual->pricing = (struct pricing){.instance = search->instance, .budget = budget};
    dual->master.constraints = &dual->constraints;
    dual->master.budget = budget;
    return dual;
}

void dual_destroy(struct dual_solver *dual)
{
    if (dual != NULL) {
        pricing_free(&dual->pricing);
        master_free(&dual->master);
        free(dual->path.spans);
        free(dual->digest.marks);
        free(dual->scratch);
        free(dual);
    }
}

bool dual_add_constraint(struct dual_solver *dual, struct constraint constraint)
{
    struct constraints *constraints = &dual->constraints;
    if (constraints->count == MOST_CONSTRAINTS) {
        return false;
    }
    constraints->items[constraints->count] = constraint;
    constraints->prices[constraints->count++] = 0;
    return true;
}

void dual_go_back(struct dual_solver *dual, int32_t count, const int64_t *prices)
{
    dual->constraints.count = count;
    memcpy(dual->constraints.prices, prices, (size_t)count * sizeof *prices);
    master_forget_constraints(&dual->master, count);
}

/* A layout of interest is worth at least this. */
static int64_t least_value(const struct dual_solver *dual)
{
    return (int64_t)greater(dual->target, dual->search->incumbent.kept + 1) * BOX_VALUE;
}

static bool is_undecided(const struct dual_solver *dual)
{
    return dual->bound >= least_value(dual) && search_is_open(dual->search) &&
           !master_is_full(&dual->master);
}

/* Gives the master program the path of the last run, and tries it as a layout. */
static void take_path(struct dual_solver *dual, const struct graph *graph)
{
    struct search *search = dual->search;
    if (pricing_path(&dual->pricing, graph, &dual->path) &&
        digest_path(&dual->digest, search->instance, &dual->path, dual->scratch, search->budget) &&
        master_add_path(&dual->master, &dual->digest)) {
        path_repair(search->instance, &dual->path, REPAIR_BY_GAPS, &search->incumbent,
                    search->budget);
    }
}

/* Returns the value of the best path at `prices`, and adopts them if that is a tighter bound. */
static int64_t try_prices(struct dual_solver *dual, const struct graph *graph,
                          const int64_t *prices)
{
    int64_t value = 0;
    if (!pricing_run(&dual->pricing, graph, &dual->constraints, prices, &value)) {
        return dual->value;
    }
    if (value < dual->value) {
        dual->value = value;
        dual->bound = value < dual->bound ? value : dual->bound;
        memmove(dual->constraints.prices, prices, (size_t)dual->constraints.count * sizeof *prices);
    }
    if (is_undecided(dual)) {
        take_path(dual, graph);
    }
    return value;
}

/* Reduced-cost fixing at the best prices so far. They are tried again first, since the graph or
 * the constraints may have changed. */
static void prune(struct dual_solver *dual, struct graph *graph)
{
    dual->value = INT64_MAX;
    try_prices(dual, graph, dual->constraints.prices);
    if (is_undecided(dual)) {
        master_keep_paths(&dual->master, least_value(dual), INT64_MAX);
        pricing_prune(&dual->pricing, graph, least_value(dual));
    }
}

/* A run over a large graph gives the master program just one path. The core of the graph, its arcs
 * near that path's value, gives many more for the same effort. They bound nothing. */
static void gather_paths(struct dual_solver *dual, const struct graph *graph, int64_t last_value,
                         int64_t radius)
{
    struct graph core = {0};
    bool going = pricing_core(&dual->pricing, graph, last_value - CORE_WIDTH, &core);
    int32_t runs = 2 * graph->arc_count / (core.arc_count + 1000);
    for (; going && runs > 0 && is_undecided(dual); runs--) {
        int64_t prices[MOST_CONSTRAINTS];
        int64_t expected = 0;
        int64_t value = 0;
        going = master_solve(&dual->master, radius, prices, &expected) &&
                pricing_run(&dual->pricing, &core, &dual->constraints, prices, &value) &&
                value - expected > (dual->value - expected) / 10 + FINE_TOLERANCE;
        if (going) {
            take_path(dual, &core);
        }
    }
    graph_free(&core);
}

/* Trusts the master program further after it was right, and less after it was wrong. */
static int64_t next_radius(int64_t radius, int64_t promised, int64_t gained)
{
    if (gained > 0) {
        return 2 * gained >= promised && radius < MOST_PRICE ? 2 * radius : radius;
    }
    return radius > LEAST_RADIUS ? radius - radius / 8 : radius;
}

/* Improves the prices of the present constraints until the master program promises no more than
 * `tolerance`. Its promise only counts once it has no path that is gone from the graph. */
static void settle_prices(struct dual_solver *dual, struct graph *graph, int64_t tolerance)
{
    int64_t radius = FIRST_RADIUS;
    int64_t prices[MOST_CONSTRAINTS];
    int64_t expected = 0;
    int32_t most_trials = TRIALS_PER_CONSTRAINT * (dual->constraints.count + 1);
    for (int32_t trial = 1; trial <= most_trials && is_undecided(dual) &&
                            master_solve(&dual->master, radius, prices, &expected);
         trial++) {
        int64_t before = dual->value;
        bool settled = before - expected <= tolerance;
        if (settled && !master_keep_paths(&dual->master, INT64_MIN, before)) {
            return;
        }
        int64_t value = try_prices(dual, graph, settled ? dual->constraints.prices : prices);
        radius = next_radius(radius, before - expected, before - dual->value);
        if (graph->arc_count >= LEAST_ARCS_FOR_CORE && is_undecided(dual)) {
            gather_paths(dual, graph, value, radius);
        }
        if (trial % TRIALS_PER_PRUNING == 0 && is_undecided(dual)) {
            prune(dual, graph);
        }
        search_yield(dual->search);
    }
}

/* Settles the prices, then adds the constraints that are still violated. True if there were any. */
static bool find_more_constraints(struct dual_solver *dual, struct graph *graph, int64_t tolerance)
{
    struct search *search = dual->search;
    settle_prices(dual, graph, tolerance);
    if (!is_undecided(dual)) {
        return false;
    }
    struct constraint broken[CONSTRAINTS_PER_ROUND];
    int32_t before = dual->constraints.count;
    int32_t most =
        lesser(CONSTRAINTS_PER_ROUND, MOST_CONSTRAINTS - CONSTRAINTS_FOR_BRANCHES - before);
    int32_t count = separation_violated(&dual->master, search->instance, broken, most);
    for (int32_t i = 0; i < count; i++) {
        if (broken[i].kind != CONSTRAINT_ROOM ||
            graph_add_placeholders(graph, search->instance, broken[i].subject, search->budget)) {
            dual_add_constraint(dual, broken[i]);
        }
    }
    return dual->constraints.count > before;
}

enum branch_state dual_solve(struct dual_solver *dual, struct graph *graph)
{
    struct search *search = dual->search;
    dual->bound = INT64_MAX;
    prune(dual, graph);
    /* Rough prices find most missing constraints, so fine ones are only sought after those. */
    for (bool more = true; more && is_undecided(dual);) {
        more = find_more_constraints(dual, graph, ROUGH_TOLERANCE) ||
               find_more_constraints(dual, graph, FINE_TOLERANCE);
        if (is_undecided(dual)) {
            prune(dual, graph);
        }
        if (is_undecided(dual)) {
            path_repair(search->instance, &dual->path, REPAIR_BY_PUSHING, &search->incumbent,
                        search->budget);
        }
    }
    if (dual->bound < least_value(dual)) {
        return BRANCH_CLOSED;
    }
    return is_undecided(dual) ? BRANCH_OPEN : BRANCH_STOPPED;
}
