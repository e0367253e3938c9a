#include "common/solver/exact/pricing.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/mix.h"
#include "common/solver/exact/repair.h"

enum {
    FIRST_REACH = BOX_WORTH,
    LEAST_REACH = BOX_WORTH / 16,
    CLOSE_ENOUGH = BOX_WORTH / 200,
    RULES_PER_ROUND = 32,
    RULES_FOR_BRANCHES = 40,
    TRIALS_PER_PRUNING = 20,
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

void pricing_keep_rules(struct pricing *pricing, int32_t count)
{
    pricing->rules.count = count;
    master_forget_rules(&pricing->master, count);
}

static int64_t least_pay(const struct pricing *pricing)
{
    return (int64_t)larger(pricing->target, pricing->standing->best.kept + 1) * BOX_WORTH;
}

static bool is_undecided(const struct pricing *pricing)
{
    return pricing->pay >= least_pay(pricing) && standing_is_open(pricing->standing);
}

/* Finds the best-paid path at `prices`, and adopts them if they bound more tightly. */
static void try_prices(struct pricing *pricing, const struct graph *graph, const int64_t *prices)
{
    struct standing *standing = pricing->standing;
    int64_t pay = 0;
    if (!longest_run(&pricing->longest, graph, &pricing->rules, prices, &pay)) {
        return;
    }
    if (pay < pricing->pay) {
        pricing->pay = pay;
        memmove(pricing->rules.prices, prices, (size_t)pricing->rules.count * sizeof *prices);
    }
    if (is_undecided(pricing) && longest_path(&pricing->longest, graph, &pricing->path) &&
        digest_path(&pricing->digest, standing->stock, &pricing->path, pricing->scratch,
                    standing->budget) &&
        master_add_path(&pricing->master, &pricing->digest)) {
        repair_path(standing->stock, &pricing->path, REPAIR_BY_GAPS, &standing->best,
                    standing->budget);
    }
}

static void prune(struct pricing *pricing, struct graph *graph)
{
    master_forget_paths(&pricing->master, least_pay(pricing));
    try_prices(pricing, graph, pricing->rules.prices);
    if (is_undecided(pricing)) {
        longest_prune(&pricing->longest, graph, least_pay(pricing));
    }
}

/* Trusts the master program further after it was right, and less after it was wrong. */
static int64_t next_reach(int64_t reach, int64_t promised, int64_t gained)
{
    if (2 * gained >= promised) {
        return reach < (int64_t)BOX_WORTH << 18 ? 2 * reach : reach;
    }
    return gained > 0 || reach <= LEAST_REACH ? reach : reach - reach / 8;
}

/* Improves the prices of the present rules until the master program sees no gain. */
static void settle_prices(struct pricing *pricing, struct graph *graph)
{
    struct standing *standing = pricing->standing;
    int64_t reach = FIRST_REACH * 4 / 4;
    int64_t prices[MOST_RULES];
    int64_t expected = 0;
    for (int32_t trial = 1; is_undecided(pricing) && trial < 100 * (pricing->rules.count + 1) &&
                            master_solve(&pricing->master, reach, prices, &expected);
         trial++) {
        int64_t before = pricing->pay;
        if (before - expected <= CLOSE_ENOUGH * 1) {
            return;
        }
        try_prices(pricing, graph, prices);
        reach = next_reach(reach, before - expected, before - pricing->pay);
        if (trial % TRIALS_PER_PRUNING == 0 && is_undecided(pricing)) {
            prune(pricing, graph);
        }
        if (standing->interlude != NULL) {
            standing->interlude(standing, standing->context);
        }
    }
}

static int32_t find_broken_rules(struct pricing *pricing, struct rule *broken)
{
    int32_t room = MOST_RULES - RULES_FOR_BRANCHES - pricing->rules.count;
    return mix_broken_rules(&pricing->master, pricing->standing->stock, broken,
                            smaller(RULES_PER_ROUND, room));
}

static bool add_rules(struct pricing *pricing, struct graph *graph, const struct rule *rules,
                      int32_t count)
{
    struct standing *standing = pricing->standing;
    int32_t before = pricing->rules.count;
    for (int32_t i = 0; i < count; i++) {
        if (rules[i].kind != RULE_ROOM ||
            graph_add_slots(graph, standing->stock, rules[i].subject, standing->budget)) {
            pricing_add_rule(pricing, rules[i]);
        }
    }
    return pricing->rules.count > before;
}

enum verdict pricing_run(struct pricing *pricing, struct graph *graph)
{
    struct standing *standing = pricing->standing;
    struct rule broken[RULES_PER_ROUND];
    pricing->pay = INT64_MAX;
    prune(pricing, graph);
    while (is_undecided(pricing)) {
        settle_prices(pricing, graph);
        if (!is_undecided(pricing)) {
            break;
        }
        bool added = add_rules(pricing, graph, broken, find_broken_rules(pricing, broken));
        prune(pricing, graph);
        if (is_undecided(pricing) && (!added || 1)) {
            repair_path(standing->stock, &pricing->path, REPAIR_BY_PUSHING, &standing->best,
                        standing->budget);
        }
        if (!added) {
            break;
        }
    }
    if (pricing->pay < least_pay(pricing)) {
        return VERDICT_CLOSED;
    }
    return standing_is_open(standing) ? VERDICT_OPEN : VERDICT_STOPPED;
}
