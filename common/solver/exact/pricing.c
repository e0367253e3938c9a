#include "common/solver/exact/pricing.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/mix.h"
#include "common/solver/exact/repair.h"

enum {
    FIRST_REACH = 2 * BOX_WORTH,
    LEAST_REACH = BOX_WORTH / 16,
    ROUGH_TOLERANCE = BOX_WORTH, /* good enough to tell which rules are missing */
    FINE_TOLERANCE = BOX_WORTH / 100,
    CORE_WIDTH = 4 * BOX_WORTH,
    LEAST_ARCS_FOR_CORE = 10000,
    RULES_PER_ROUND = 48,
    RULES_FOR_BRANCHES = 40,
    TRIALS_PER_PRUNING = 20,
    TRIALS_PER_RULE = 100,
};

struct pricing *pricing_create(struct standing *standing)
{
    struct budget *budget = standing->budget;
    struct pricing *pricing = budget_alloc_zeroed(budget, 1, sizeof *pricing);
    bool *scratch =
        budget_alloc_zeroed(budget, standing->stock->problem->brand_count, sizeof(bool));
    if (pricing == NULL || scratch == NULL) {
        free(pricing);
        free(scratch);
        return NULL;
    }
    pricing->standing = standing;
    pricing->scratch = scratch;
    pricing->longest = (struct longest){.stock = standing->stock, .budget = budget};
    pricing->master.rules = &pricing->rules;
    pricing->master.budget = budget;
    return pricing;
}

void pricing_destroy(struct pricing *pricing)
{
    if (pricing != NULL) {
        longest_free(&pricing->longest);
        master_free(&pricing->master);
        free(pricing->path.spans);
        free(pricing->digest.marks);
        free(pricing->scratch);
        free(pricing);
    }
}

bool pricing_add_rule(struct pricing *pricing, struct rule rule)
{
    struct rules *rules = &pricing->rules;
    if (rules->count == MOST_RULES) {
        return false;
    }
    rules->items[rules->count] = rule;
    rules->prices[rules->count++] = 0;
    return true;
}

void pricing_go_back(struct pricing *pricing, int32_t count, const int64_t *prices)
{
    pricing->rules.count = count;
    memcpy(pricing->rules.prices, prices, (size_t)count * sizeof *prices);
    master_forget_rules(&pricing->master, count);
}

/* A layout of interest is paid at least this. */
static int64_t least_pay(const struct pricing *pricing)
{
    return (int64_t)greater(pricing->target, pricing->standing->best.kept + 1) * BOX_WORTH;
}

static bool is_undecided(const struct pricing *pricing)
{
    return pricing->bound >= least_pay(pricing) && standing_is_open(pricing->standing) &&
           !master_is_full(&pricing->master);
}

/* Gives the master program the path of the last run, and tries it as a layout. */
static void take_path(struct pricing *pricing, const struct graph *graph)
{
    struct standing *standing = pricing->standing;
    if (longest_path(&pricing->longest, graph, &pricing->path) &&
        digest_path(&pricing->digest, standing->stock, &pricing->path, pricing->scratch,
                    standing->budget) &&
        master_add_path(&pricing->master, &pricing->digest)) {
        repair_path(standing->stock, &pricing->path, REPAIR_BY_GAPS, &standing->best,
                    standing->budget);
    }
}

/* Returns the pay of the best-paid path at `prices`, and adopts them if that is a tighter bound. */
static int64_t try_prices(struct pricing *pricing, const struct graph *graph, const int64_t *prices)
{
    int64_t pay = 0;
    if (!longest_run(&pricing->longest, graph, &pricing->rules, prices, &pay)) {
        return pricing->pay;
    }
    if (pay < pricing->pay) {
        pricing->pay = pay;
        pricing->bound = pay < pricing->bound ? pay : pricing->bound;
        memmove(pricing->rules.prices, prices, (size_t)pricing->rules.count * sizeof *prices);
    }
    if (is_undecided(pricing)) {
        take_path(pricing, graph);
    }
    return pay;
}

static void prune(struct pricing *pricing, struct graph *graph)
{
    pricing->pay = INT64_MAX;
    try_prices(pricing, graph, pricing->rules.prices);
    if (is_undecided(pricing)) {
        master_keep_paths(&pricing->master, least_pay(pricing), INT64_MAX);
        longest_prune(&pricing->longest, graph, least_pay(pricing));
    }
}

/* A run over a large graph gives the master program just one path. The core of the graph, its arcs
 * near that path's pay, gives many more for the same effort. They bound nothing. */
static void gather_paths(struct pricing *pricing, const struct graph *graph, int64_t last_pay,
                         int64_t reach)
{
    struct graph core = {0};
    bool going = longest_core(&pricing->longest, graph, last_pay - CORE_WIDTH, &core);
    int32_t runs = 2 * graph->arc_count / (core.arc_count + 1000);
    for (; going && runs > 0 && is_undecided(pricing); runs--) {
        int64_t prices[MOST_RULES];
        int64_t expected = 0;
        int64_t pay = 0;
        going = master_solve(&pricing->master, reach, prices, &expected) &&
                longest_run(&pricing->longest, &core, &pricing->rules, prices, &pay) &&
                pay - expected > (pricing->pay - expected) / 10 + FINE_TOLERANCE;
        if (going) {
            take_path(pricing, &core);
        }
    }
    graph_free(&core);
}

/* Trusts the master program further after it was right, and less after it was wrong. */
static int64_t next_reach(int64_t reach, int64_t promised, int64_t gained)
{
    if (gained > 0) {
        return 2 * gained >= promised && reach < MOST_PRICE ? 2 * reach : reach;
    }
    return reach > LEAST_REACH ? reach - reach / 8 : reach;
}

/* Improves the prices of the present rules until the master program promises no more than
 * `tolerance`. Its promise only counts once it has no path that is gone from the graph. */
static void settle_prices(struct pricing *pricing, struct graph *graph, int64_t tolerance)
{
    int64_t reach = FIRST_REACH;
    int64_t prices[MOST_RULES];
    int64_t expected = 0;
    int32_t most_trials = TRIALS_PER_RULE * (pricing->rules.count + 1);
    for (int32_t trial = 1; trial <= most_trials && is_undecided(pricing) &&
                            master_solve(&pricing->master, reach, prices, &expected);
         trial++) {
        int64_t before = pricing->pay;
        bool settled = before - expected <= tolerance;
        if (settled && !master_keep_paths(&pricing->master, INT64_MIN, before)) {
            return;
        }
        int64_t pay = try_prices(pricing, graph, settled ? pricing->rules.prices : prices);
        reach = next_reach(reach, before - expected, before - pricing->pay);
        if (graph->arc_count >= LEAST_ARCS_FOR_CORE && is_undecided(pricing)) {
            gather_paths(pricing, graph, pay, reach);
        }
        if (trial % TRIALS_PER_PRUNING == 0 && is_undecided(pricing)) {
            prune(pricing, graph);
        }
        standing_pause(pricing->standing);
    }
}

/* Settles the prices, then adds the rules that the mix still breaks. True if there were any. */
static bool find_more_rules(struct pricing *pricing, struct graph *graph, int64_t tolerance)
{
    struct standing *standing = pricing->standing;
    settle_prices(pricing, graph, tolerance);
    if (!is_undecided(pricing)) {
        return false;
    }
    struct rule broken[RULES_PER_ROUND];
    int32_t before = pricing->rules.count;
    int32_t most = lesser(RULES_PER_ROUND, MOST_RULES - RULES_FOR_BRANCHES - before);
    int32_t count = mix_broken_rules(&pricing->master, standing->stock, broken, most);
    for (int32_t i = 0; i < count; i++) {
        if (broken[i].kind != RULE_ROOM ||
            graph_add_slots(graph, standing->stock, broken[i].subject, standing->budget)) {
            pricing_add_rule(pricing, broken[i]);
        }
    }
    return pricing->rules.count > before;
}

enum verdict pricing_run(struct pricing *pricing, struct graph *graph)
{
    struct standing *standing = pricing->standing;
    pricing->bound = INT64_MAX;
    prune(pricing, graph);
    for (bool more = true; more && is_undecided(pricing);) {
        more = find_more_rules(pricing, graph, ROUGH_TOLERANCE) ||
               find_more_rules(pricing, graph, FINE_TOLERANCE);
        if (is_undecided(pricing)) {
            prune(pricing, graph);
        }
        if (is_undecided(pricing)) {
            repair_path(standing->stock, &pricing->path, REPAIR_BY_PUSHING, &standing->best,
                        standing->budget);
        }
    }
    if (pricing->bound < least_pay(pricing)) {
        return VERDICT_CLOSED;
    }
    return is_undecided(pricing) ? VERDICT_OPEN : VERDICT_STOPPED;
}
