#include "common/solver/exact/graph.h"

#include <stdlib.h>
#include <string.h>

/* Where a slot from `from` leads. `*first` is the first node at or after the last slot's end. */
static int32_t slot_target(const struct graph *graph, struct node from, int32_t size,
                           int32_t *first)
{
    int32_t end = from.position + size;
    int32_t anchored_until = end < from.anchored_until ? from.anchored_until : 0;
    while (*first < graph->node_count && graph->nodes[*first].position < end) {
        ++*first;
    }
    for (int32_t to = *first; to < graph->node_count && graph->nodes[to].position == end; to++) {
        if (graph->nodes[to].anchored_until == anchored_until) {
            return from.anchored_until == NODE_OPEN ? NO_NODE : to;
        }
    }
    return NO_NODE;
}

bool graph_add_slots(struct graph *graph, const struct stock *stock, int32_t rank,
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
        int32_t to = slot_target(graph, graph->nodes[from], stock->sizes[rank], &first);
        if (to != NO_NODE) {
            arcs[count++] = (struct arc){from, to, 0, slot_item(stock, rank)};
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
