#include "common/solver/exact/branch_and_price.h"

#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/column_generation.h"
#include "common/solver/exact/packed.h"
#include "common/solver/exact/path_repair.h"
#include "common/solver/exact/separation.h"

enum {
    SLOW_RELAXATION = 10000000, /* steps; it may not finish, so a quicker bound comes first */
    MOST_ARCS_ABOVE = GRAPH_MOST_ARCS, /* by the branches above one, together */
};

static bool explore(struct dual_solver *dual, const struct graph *parent, int32_t arcs_above);

/* Leaves the constraints and their prices as they were. */
static bool explore_under(struct dual_solver *dual, const struct graph *graph,
                          struct constraint constraint, int32_t arcs_above)
{
    int32_t count = dual->constraints.count;
    int64_t prices[MOST_CONSTRAINTS];
    memcpy(prices, dual->constraints.prices, (size_t)count * sizeof *prices);
    bool closed = dual_add_constraint(dual, constraint) && explore(dual, graph, arcs_above);
    dual_go_back(dual, count, prices);
    return closed;
}

static bool split(struct dual_solver *dual, const struct graph *graph, int32_t arcs_above)
{
    struct constraint constraint;
    if (!separation_choose_branch(&dual->master, dual->search->instance, &constraint)) {
        return false;
    }
    /* The second branch is explored even if the first is undecided: it may hold a layout. */
    bool first_closed = explore_under(dual, graph, constraint, arcs_above);
    return explore_under(dual, graph, constraint_opposite(constraint), arcs_above) && first_closed;
}

/* True only if it is proved that no layout under the present constraints reaches the target. */
static bool explore(struct dual_solver *dual, const struct graph *parent, int32_t arcs_above)
{
    if (!search_is_open(dual->search) || arcs_above > MOST_ARCS_ABOVE) {
        return false;
    }
    struct graph graph;
    enum branch_state state = graph_copy(&graph, parent, dual->search->budget)
                                  ? dual_solve(dual, &graph)
                                  : BRANCH_STOPPED;
    bool closed = state == BRANCH_OPEN ? split(dual, &graph, arcs_above + graph.arc_count)
                                       : state == BRANCH_CLOSED;
    graph_free(&graph);
    return closed;
}

/* `root` has every layout that beats the incumbent, and the placeholders for the constraints. */
static void descend(struct dual_solver *dual, const struct graph *root)
{
    struct search *search = dual->search;
    struct constraints constraints = dual->constraints;
    dual->target = search->upper_bound;
    while (explore(dual, root, 0)) {
        search_bound(search, dual->target - 1);
        dual->target = search->upper_bound;
        dual_go_back(dual, constraints.count, constraints.prices);
    }
}

static void take_first_path(struct search *search, const struct path *path)
{
    search_bound(search, path->kept);
    path_repair(search->instance, path, REPAIR_BY_PUSHING, &search->incumbent, search->budget);
}

/* True if the graph was built and is needed. */
static bool relax_and_build(struct search *search, struct graph *graph)
{
    const struct instance *instance = search->instance;
    struct budget *budget = search->budget;
    struct relaxation relaxation;
    struct path path = {0};
    if (anchors_total(instance) > SLOW_RELAXATION) {
        search_bound(search, relaxation_by_brand(instance, budget));
    }
    bool solved = relaxation_forward(
        &relaxation, instance, instance->box_count - search->incumbent.kept - 1, &path, budget);
    if (solved) {
        take_first_path(search, &path);
        search_yield(search);
    }
    bool built = solved && search_is_open(search) && relaxation_backward(&relaxation, budget) &&
                 graph_build(graph, &relaxation, search->incumbent.kept + 1, budget);
    free(path.spans);
    relaxation_free(&relaxation);
    return built;
}

void branch_and_price(struct search *search)
{
    struct path path = {0};
    if (search_is_open(search) && packed_best_path(search->instance, &path, search->budget)) {
        take_first_path(search, &path);
    }
    free(path.spans);
    if (!search_is_open(search)) {
        return;
    }
    struct graph graph = {0};
    struct dual_solver *dual = relax_and_build(search, &graph) ? dual_create(search) : NULL;
    if (dual != NULL) {
        dual_solve(dual, &graph);
        search_bound(search, dual->bound / BOX_VALUE);
        descend(dual, &graph);
    }
    dual_destroy(dual);
    graph_free(&graph);
}
