#include "common/solver/exact/search.h"

#include <stdlib.h>

#include "common/solver/exact/branch.h"
#include "common/solver/exact/repair.h"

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
        standing_bound(standing, path.kept);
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
        standing_bound(standing, pricing->bound / BOX_WORTH);
        branch_descend(pricing, &graph);
    }
    pricing_destroy(pricing);
    graph_free(&graph);
}
