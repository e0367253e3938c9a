#include "common/solver/exact/search.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/mix.h"
#include "common/solver/exact/pricing.h"
#include "common/solver/exact/repair.h"

static bool explore(struct pricing *pricing, const struct graph *parent, int32_t arcs_held);

static bool explore_branch(struct pricing *pricing, const struct graph *graph, struct rule rule,
                           int32_t arcs_held)
{
    return pricing_add_rule(pricing, rule) && explore(pricing, graph, arcs_held);
}

static bool explore_both(struct pricing *pricing, const struct graph *graph, int32_t arcs_held)
{
    struct rule rule;
    if (!mix_choose_branch(&pricing->master, pricing->standing->stock, &rule)) {
        return false;
    }
    int32_t count = pricing->rules.count;
    int64_t prices[MOST_RULES];
    memcpy(prices, pricing->rules.prices, (size_t)count * sizeof *prices);
    bool closed = explore_branch(pricing, graph, rule, arcs_held);
    pricing_go_back(pricing, count, prices);
    closed &= explore_branch(pricing, graph, rule_opposite(rule), arcs_held);
    pricing_go_back(pricing, count, prices);
    return closed;
}

/* True if it is proved that no layout under the present rules reaches the target. */
static bool explore(struct pricing *pricing, const struct graph *parent, int32_t arcs_held)
{
    if (!standing_is_open(pricing->standing) ||
        arcs_held + parent->arc_count > 2 * GRAPH_MOST_ARCS) {
        return false;
    }
    struct graph graph;
    enum verdict verdict = graph_copy(&graph, parent, pricing->standing->budget)
                               ? pricing_run(pricing, &graph)
                               : VERDICT_STOPPED;
    bool closed = verdict == VERDICT_OPEN
                      ? explore_both(pricing, &graph, arcs_held + graph.arc_count)
                      : verdict == VERDICT_CLOSED;
    graph_free(&graph);
    return closed;
}

static void lower_most_kept(struct standing *standing, int64_t most_kept)
{
    if (most_kept < standing->most_kept) {
        standing->most_kept =
            most_kept > standing->best.kept ? (int32_t)most_kept : standing->best.kept;
    }
}

/* Asks for a layout that meets the bound, and lowers the bound by one each time there is none. A
 * high target leaves little of the graph, and each refusal is a better bound to show. */
static void descend(struct pricing *pricing, const struct graph *root)
{
    struct standing *standing = pricing->standing;
    struct rules rules = pricing->rules;
    while (standing_is_open(standing)) {
        pricing->target = standing->most_kept;
        if (!explore(pricing, root, root->arc_count)) {
            return;
        }
        lower_most_kept(standing, pricing->target - 1);
        pricing_go_back(pricing, rules.count, rules.prices);
    }
}

/* True if the graph was built and is needed. */
static bool sweep_and_build(struct standing *standing, struct graph *graph)
{
    const struct stock *stock = standing->stock;
    struct budget *budget = standing->budget;
    struct sweep sweep;
    struct path path = {0};
    bool swept =
        sweep_forth(&sweep, stock, stock->box_count - standing->best.kept - 1, &path, budget);
    if (swept) {
        lower_most_kept(standing, path.kept);
        repair_path(stock, &path, REPAIR_BY_PUSHING, &standing->best, budget);
        standing_pause(standing);
    }
    bool built = swept && standing_is_open(standing) && sweep_back(&sweep, budget) &&
                 graph_build(graph, &sweep, standing->best.kept + 1, budget);
    free(path.spans);
    sweep_free(&sweep);
    return built;
}

void search_run(struct standing *standing)
{
    if (!standing_is_open(standing)) {
        return;
    }
    struct graph graph = {0};
    struct pricing *pricing = sweep_and_build(standing, &graph) ? pricing_create(standing) : NULL;
    if (pricing != NULL) {
        pricing_run(pricing, &graph);
        lower_most_kept(standing, pricing->bound / BOX_WORTH);
        descend(pricing, &graph);
    }
    pricing_destroy(pricing);
    graph_free(&graph);
}
