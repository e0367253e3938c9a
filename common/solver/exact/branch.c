#include "common/solver/exact/branch.h"

#include <string.h>

#include "common/solver/exact/mix.h"

enum {
    MOST_ARCS_HELD = GRAPH_MOST_ARCS, /* by the branches above one, together */
};

static bool explore(struct pricing *pricing, const struct graph *parent, int32_t arcs_held);

/* Leaves the rules and their prices as they were. */
static bool explore_under(struct pricing *pricing, const struct graph *graph, struct rule rule,
                          int32_t arcs_held)
{
    int32_t count = pricing->rules.count;
    int64_t prices[MOST_RULES];
    memcpy(prices, pricing->rules.prices, (size_t)count * sizeof *prices);
    bool closed = pricing_add_rule(pricing, rule) && explore(pricing, graph, arcs_held);
    pricing_go_back(pricing, count, prices);
    return closed;
}

static bool split(struct pricing *pricing, const struct graph *graph, int32_t arcs_held)
{
    struct rule rule;
    if (!mix_choose_branch(&pricing->master, pricing->standing->stock, &rule)) {
        return false;
    }
    bool first_closed = explore_under(pricing, graph, rule, arcs_held);
    return explore_under(pricing, graph, rule_opposite(rule), arcs_held) && first_closed;
}

/* True only if it is proved that no layout under the present rules reaches the target. */
static bool explore(struct pricing *pricing, const struct graph *parent, int32_t arcs_held)
{
    if (!standing_is_open(pricing->standing) || arcs_held > MOST_ARCS_HELD) {
        return false;
    }
    struct graph graph;
    enum verdict verdict = graph_copy(&graph, parent, pricing->standing->budget)
                               ? pricing_run(pricing, &graph)
                               : VERDICT_STOPPED;
    bool closed = verdict == VERDICT_OPEN ? split(pricing, &graph, arcs_held + graph.arc_count)
                                          : verdict == VERDICT_CLOSED;
    graph_free(&graph);
    return closed;
}

void branch_descend(struct pricing *pricing, const struct graph *root)
{
    struct standing *standing = pricing->standing;
    struct rules rules = pricing->rules;
    pricing->target = standing->most_kept;
    while (explore(pricing, root, 0)) {
        standing_bound(standing, pricing->target - 1);
        pricing->target = standing->most_kept;
        pricing_go_back(pricing, rules.count, rules.prices);
    }
}
