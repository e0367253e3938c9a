/* Makes the graph from the steps that a sweep in both directions finds useful. */
#include "common/solver/exact/graph.h"

#include <stdlib.h>

/* The nodes of one position, and the end of the boxes of one brand that lie around it, or 0. */
struct site {
    int32_t open;
    int32_t plain;
    int32_t anchored;
    int32_t brand_end;
};

struct builder {
    const struct stock *stock;
    const struct sweep *sweep;
    int32_t least_kept;
    struct budget *budget;
    struct site *sites;
    struct arc *arcs; /* in any order */
    int32_t arc_count;
    int32_t arc_capacity;
};

static bool is_useful(const struct builder *builder, struct step step)
{
    const struct sweep *sweep = builder->sweep;
    return sweep->before[step.from] + step.kept + sweep->after[step.to] >= builder->least_kept;
}

static void mark_brand_ends(struct builder *builder)
{
    const struct problem *problem = builder->stock->problem;
    for (int32_t first = 0, last = 0; first < problem->run_count; first = ++last) {
        while (last + 1 < problem->run_count &&
               problem->runs[last + 1].brand == problem->runs[first].brand) {
            last++;
        }
        int32_t end = end_of(problem->runs[last]);
        for (int32_t position = problem->runs[first].start + 1; position < end; position++) {
            builder->sites[position].brand_end = end;
        }
    }
}

static int32_t add_node(struct graph *graph, bool wanted, struct node node)
{
    if (!wanted) {
        return NO_NODE;
    }
    graph->nodes[graph->node_count] = node;
    return graph->node_count++;
}

static void add_nodes(struct builder *builder, struct graph *graph)
{
    const struct stock *stock = builder->stock;
    for (int32_t position = 0; position <= stock->position_count; position++) {
        struct site *site = &builder->sites[position];
        int32_t point = open_point(stock, position);
        bool open = stock->stretches && is_useful(builder, (struct step){point, point, 0});
        bool plain = is_useful(builder, (struct step){position, position, 0});
        site->open = add_node(graph, open, (struct node){position, NODE_OPEN});
        site->plain = add_node(graph, plain, (struct node){position, 0});
        site->anchored =
            add_node(graph, plain && site->brand_end > 0, (struct node){position, site->brand_end});
    }
}

static void add_arc(struct builder *builder, struct arc arc)
{
    if (arc.from != NO_NODE && arc.to != NO_NODE &&
        budget_reserve(builder->budget, &builder->arcs, &builder->arc_capacity,
                       builder->arc_count + 1, sizeof arc)) {
        builder->arcs[builder->arc_count++] = arc;
    }
}

static bool lies_around(const struct builder *builder, int32_t brand, const struct site *site)
{
    return site->brand_end > 0 && builder->stock->owner[site->brand_end - 1] == brand;
}

static void add_step(struct builder *builder, int32_t brand, struct step step)
{
    const struct site *from = &builder->sites[point_position(builder->stock, step.from)];
    const struct site *to = &builder->sites[point_position(builder->stock, step.to)];
    int32_t closed = lies_around(builder, brand, to) ? to->anchored : to->plain;
    int32_t target = is_open_point(builder->stock, step.to) ? to->open : closed;
    if (is_open_point(builder->stock, step.from)) {
        add_arc(builder, (struct arc){from->open, target, step.kept, NO_ITEM});
        return;
    }
    add_arc(builder, (struct arc){from->plain, target, step.kept, brand_item(brand)});
    if (!lies_around(builder, brand, from)) {
        add_arc(builder, (struct arc){from->anchored, target, step.kept, brand_item(brand)});
    }
}

static bool may_grow(struct builder *builder, int64_t effort)
{
    return budget_spend(builder->budget, effort) && builder->arc_count <= GRAPH_MOST_ARCS;
}

static bool add_arcs(struct builder *builder)
{
    const struct sweep *sweep = builder->sweep;
    const struct problem *problem = builder->stock->problem;
    for (int32_t i = 0; i < problem->run_count && may_grow(builder, 0); i++) {
        struct span run = problem->runs[i];
        int32_t count = steps_of_run(builder->stock, run, sweep->most_lost, sweep->steps);
        for (int32_t j = 0; j < count && may_grow(builder, 2); j++) {
            if (is_useful(builder, sweep->steps[j])) {
                add_step(builder, run.brand, sweep->steps[j]);
            }
        }
    }
    for (int32_t cell = 0; cell < problem->position_count && may_grow(builder, 2); cell++) {
        const struct site *from = &builder->sites[cell];
        const struct site *to = from + 1;
        if (is_useful(builder, (struct step){cell, cell + 1, 0})) {
            int32_t target = cell + 1 < from->brand_end ? to->anchored : to->plain;
            add_arc(builder, (struct arc){from->plain, to->plain, 0, NO_ITEM});
            add_arc(builder, (struct arc){from->anchored, target, 0, NO_ITEM});
        }
    }
    return may_grow(builder, 0);
}

/* A counting sort, so the arcs of a node stay in the order they were made. */
static bool sort_arcs(const struct builder *builder, struct graph *graph)
{
    int32_t *next = budget_alloc_zeroed(builder->budget, graph->node_count + 1, sizeof *next);
    graph->arcs = budget_alloc(builder->budget, builder->arc_count, sizeof *graph->arcs);
    bool allowed = budget_spend(builder->budget, 2 * (int64_t)builder->arc_count);
    if (allowed) {
        for (int32_t i = 0; i < builder->arc_count; i++) {
            next[builder->arcs[i].from + 1]++;
        }
        for (int32_t node = 0; node < graph->node_count; node++) {
            next[node + 1] += next[node];
        }
        for (int32_t i = 0; i < builder->arc_count; i++) {
            graph->arcs[next[builder->arcs[i].from]++] = builder->arcs[i];
        }
        graph->arc_count = builder->arc_count;
    }
    free(next);
    return allowed;
}

bool graph_build(struct graph *graph, const struct sweep *sweep, int32_t least_kept,
                 struct budget *budget)
{
    int64_t site_count = sweep->stock->position_count + 1;
    struct builder builder = {
        .stock = sweep->stock,
        .sweep = sweep,
        .least_kept = least_kept,
        .budget = budget,
        .sites = budget_alloc_zeroed(budget, site_count, sizeof(struct site)),
    };
    *graph = (struct graph){.nodes = budget_alloc(budget, 3 * site_count, sizeof(struct node))};
    bool built = budget_spend(budget, 2 * site_count);
    if (built) {
        mark_brand_ends(&builder);
        add_nodes(&builder, graph);
        built = add_arcs(&builder) && sort_arcs(&builder, graph);
    }
    free(builder.sites);
    free(builder.arcs);
    return built;
}
