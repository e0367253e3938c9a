#include "common/solver/exact/graph.h"

#include <stdlib.h>
#include <string.h>

/* Where a placeholder from `from` leads. `*first` is the first node at or after the last
 * placeholder's end. */
static int32_t placeholder_target(const struct graph *graph, struct node from, int32_t size,
                                  int32_t *first)
{
    int32_t end = from.position + size;
    int32_t anchored_until = end < from.anchored_until ? from.anchored_until : 0;
    while (*first < graph->node_count && graph->nodes[*first].position < end) {
        ++*first;
    }
    for (int32_t to = *first; to < graph->node_count && graph->nodes[to].position == end; to++) {
        if (graph->nodes[to].anchored_until == anchored_until) {
            return from.anchored_until == NODE_OPEN ? NOT_IN_GRAPH : to;
        }
    }
    return NOT_IN_GRAPH;
}

bool graph_add_placeholders(struct graph *graph, const struct instance *instance, int32_t rank,
                            struct budget *budget)
{
    int32_t most = graph->arc_count + graph->node_count;
    if (most > GRAPH_MOST_ARCS || !budget_spend(budget, most)) {
        return false;
    }
    struct arc *arcs = budget_alloc(budget, most, sizeof *arcs);
    if (arcs == NULL) {
        return false;
    }
    int32_t count = 0;
    for (int32_t from = 0, old = 0, first = 0; from < graph->node_count; from++) {
        while (old < graph->arc_count && graph->arcs[old].from == from) {
            arcs[count++] = graph->arcs[old++];
        }
        int32_t to = placeholder_target(graph, graph->nodes[from], instance->sizes[rank], &first);
        if (to != NOT_IN_GRAPH) {
            arcs[count++] = (struct arc){from, to, 0, placeholder_item(instance, rank)};
        }
    }
    free(graph->arcs);
    graph->arcs = arcs;
    graph->arc_count = count;
    return true;
}

bool graph_copy(struct graph *copy, const struct graph *graph, struct budget *budget)
{
    *copy = *graph;
    copy->nodes = budget_alloc(budget, graph->node_count, sizeof *copy->nodes);
    copy->arcs = budget_alloc(budget, graph->arc_count, sizeof *copy->arcs);
    if (!budget_spend(budget, graph->arc_count / 4)) {
        return false;
    }
    memcpy(copy->nodes, graph->nodes, (size_t)graph->node_count * sizeof *copy->nodes);
    memcpy(copy->arcs, graph->arcs, (size_t)graph->arc_count * sizeof *copy->arcs);
    return true;
}

void graph_free(struct graph *graph)
{
    free(graph->nodes);
    free(graph->arcs);
    *graph = (struct graph){0};
}

/* Makes the graph from the steps that both passes of the relaxation find useful. */

/* The nodes of one position, and the end of the boxes of one brand that lie around it, or 0. */
struct position_nodes {
    int32_t open;
    int32_t plain;
    int32_t anchored;
    int32_t brand_end;
};

struct graph_builder {
    const struct instance *instance;
    const struct relaxation *relaxation;
    int32_t least_kept;
    struct budget *budget;
    struct position_nodes *sites;
    struct arc *arcs; /* in any order */
    int32_t arc_count;
    int32_t arc_capacity;
};

static bool is_useful(const struct graph_builder *builder, struct anchor_step step)
{
    const struct relaxation *relaxation = builder->relaxation;
    return relaxation->before[step.from] + step.kept + relaxation->after[step.to] >=
           builder->least_kept;
}

static void mark_brand_ends(struct graph_builder *builder)
{
    const struct problem *problem = builder->instance->problem;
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
        return NOT_IN_GRAPH;
    }
    graph->nodes[graph->node_count] = node;
    return graph->node_count++;
}

static void add_nodes(struct graph_builder *builder, struct graph *graph)
{
    const struct instance *instance = builder->instance;
    for (int32_t position = 0; position <= instance->position_count; position++) {
        struct position_nodes *site = &builder->sites[position];
        int32_t point = open_point(instance, position);
        bool open =
            instance->stretches && is_useful(builder, (struct anchor_step){point, point, 0});
        bool plain = is_useful(builder, (struct anchor_step){position, position, 0});
        site->open = add_node(graph, open, (struct node){position, NODE_OPEN});
        site->plain = add_node(graph, plain, (struct node){position, 0});
        site->anchored =
            add_node(graph, plain && site->brand_end > 0, (struct node){position, site->brand_end});
    }
}

static void add_arc(struct graph_builder *builder, struct arc arc)
{
    if (arc.from != NOT_IN_GRAPH && arc.to != NOT_IN_GRAPH &&
        budget_reserve(builder->budget, &builder->arcs, &builder->arc_capacity,
                       builder->arc_count + 1, sizeof arc)) {
        builder->arcs[builder->arc_count++] = arc;
    }
}

static bool lies_around(const struct graph_builder *builder, int32_t brand,
                        const struct position_nodes *site)
{
    return site->brand_end > 0 && builder->instance->owner[site->brand_end - 1] == brand;
}

static void add_step(struct graph_builder *builder, int32_t brand, struct anchor_step step)
{
    const struct position_nodes *from =
        &builder->sites[point_position(builder->instance, step.from)];
    const struct position_nodes *to = &builder->sites[point_position(builder->instance, step.to)];
    int32_t closed = lies_around(builder, brand, to) ? to->anchored : to->plain;
    int32_t target = is_open_point(builder->instance, step.to) ? to->open : closed;
    if (is_open_point(builder->instance, step.from)) {
        add_arc(builder, (struct arc){from->open, target, step.kept, NO_ITEM});
        return;
    }
    add_arc(builder, (struct arc){from->plain, target, step.kept, brand_item(brand)});
    if (!lies_around(builder, brand, from)) {
        add_arc(builder, (struct arc){from->anchored, target, step.kept, brand_item(brand)});
    }
}

static bool may_grow(struct graph_builder *builder, int64_t effort)
{
    return budget_spend(builder->budget, effort) && builder->arc_count <= GRAPH_MOST_ARCS;
}

static bool add_arcs(struct graph_builder *builder)
{
    const struct relaxation *relaxation = builder->relaxation;
    const struct problem *problem = builder->instance->problem;
    for (int32_t i = 0; i < problem->run_count && may_grow(builder, 0); i++) {
        struct span run = problem->runs[i];
        int32_t count =
            anchors_of_run(builder->instance, run, relaxation->most_lost, relaxation->steps);
        for (int32_t j = 0; j < count && may_grow(builder, 2); j++) {
            if (is_useful(builder, relaxation->steps[j])) {
                add_step(builder, run.brand, relaxation->steps[j]);
            }
        }
    }
    for (int32_t cell = 0; cell < problem->position_count && may_grow(builder, 2); cell++) {
        const struct position_nodes *from = &builder->sites[cell];
        const struct position_nodes *to = from + 1;
        if (is_useful(builder, (struct anchor_step){cell, cell + 1, 0})) {
            int32_t target = cell + 1 < from->brand_end ? to->anchored : to->plain;
            add_arc(builder, (struct arc){from->plain, to->plain, 0, NO_ITEM});
            add_arc(builder, (struct arc){from->anchored, target, 0, NO_ITEM});
        }
    }
    return may_grow(builder, 0);
}

/* A counting sort, so the arcs of a node stay in the order they were made. */
static bool sort_arcs(const struct graph_builder *builder, struct graph *graph)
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

bool graph_build(struct graph *graph, const struct relaxation *relaxation, int32_t least_kept,
                 struct budget *budget)
{
    int64_t site_count = relaxation->instance->position_count + 1;
    struct graph_builder builder = {
        .instance = relaxation->instance,
        .relaxation = relaxation,
        .least_kept = least_kept,
        .budget = budget,
        .sites = budget_alloc_zeroed(budget, site_count, sizeof(struct position_nodes)),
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
