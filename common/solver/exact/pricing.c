#include "common/solver/exact/pricing.h"

#include <stdlib.h>
#include <string.h>

#define UNREACHED (INT64_MIN / 4)

static int64_t better(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Starts each item's value with the constraints of room, which hold along the whole shelf. */
static void price_room(struct pricing *pricing, const struct constraints *constraints,
                       const int64_t *prices)
{
    const struct instance *instance = pricing->instance;
    int64_t *by_rank = pricing->item_value + placeholder_item(instance, 0);
    memset(by_rank, 0, (size_t)instance->rank_count * sizeof *by_rank);
    for (int32_t i = 0; i < constraints->count; i++) {
        if (constraints->items[i].kind == CONSTRAINT_ROOM) {
            by_rank[constraints->items[i].subject] += prices[i];
        }
    }
    for (int32_t rank = 1; rank < instance->rank_count; rank++) {
        by_rank[rank] += by_rank[rank - 1];
    }
    for (int32_t i = 0; i < instance->span_count; i++) {
        int32_t brand = instance->by_size[i];
        pricing->item_value[brand_item(brand)] = by_rank[instance->holdings[brand].rank];
    }
    pricing->item_value[NO_ITEM] = 0;
}

/* Adds the other constraints that count spans before `position`. Returns where the next begin. */
static int32_t price_before(struct pricing *pricing, const struct constraints *constraints,
                            const int64_t *prices, int32_t position)
{
    const struct instance *instance = pricing->instance;
    int32_t next = 0;
    for (int32_t i = 0; i < constraints->count; i++) {
        struct constraint constraint = constraints->items[i];
        if (constraint.before < position && prices[i] > 0) {
            next = greater(next, constraint.before);
        } else if (constraint.before == position && constraint.kind == CONSTRAINT_ANCHORS) {
            pricing->item_value[brand_item(constraint.subject)] += constraint.sign * prices[i];
        } else if (constraint.before == position && constraint.kind == CONSTRAINT_PLACEHOLDERS) {
            for (int32_t rank = constraint.subject; rank < instance->rank_count; rank++) {
                pricing->item_value[placeholder_item(instance, rank)] +=
                    constraint.sign * prices[i];
            }
        }
    }
    return next;
}

/* The first arc that leaves `position` or a later one. */
static int32_t first_arc_from(const struct graph *graph, int32_t position)
{
    int32_t low = 0;
    int32_t high = graph->arc_count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (graph->nodes[graph->arcs[middle].from].position < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The inner loop of the whole search. It has no branch that depends on the data. */
static void relax_back(struct pricing *pricing, const struct arc *arcs, int32_t first, int32_t end)
{
    const int64_t *item_value = pricing->item_value;
    int64_t *arc_value = pricing->arc_value;
    int64_t *after = pricing->after;
    int64_t best = UNREACHED;
    for (int32_t i = end - 1, node = -1; i >= first; i--) {
        struct arc arc = arcs[i];
        int64_t value = (int64_t)arc.kept * BOX_VALUE + item_value[arc.item];
        arc_value[i] = value;
        int64_t same_node = -(int64_t)(arc.from == node);
        best = better((best & same_node) | (UNREACHED & ~same_node), value + after[arc.to]);
        after[arc.from] = best;
        node = arc.from;
    }
}

static void clear(int64_t *values, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        values[i] = UNREACHED;
    }
}

static bool reserve(struct pricing *pricing, int64_t **values, int32_t *capacity, int32_t needed)
{
    return budget_reserve(pricing->budget, values, capacity, needed, sizeof **values);
}

bool pricing_run(struct pricing *pricing, const struct graph *graph,
                 const struct constraints *constraints, const int64_t *prices, int64_t *value)
{
    const struct instance *instance = pricing->instance;
    *value = UNREACHED;
    if (graph->node_count == 0) {
        return true;
    }
    if (!budget_spend(pricing->budget, graph->arc_count + instance->span_count) ||
        !reserve(pricing, &pricing->item_value, &pricing->item_capacity,
                 placeholder_item(instance, instance->rank_count)) ||
        !reserve(pricing, &pricing->arc_value, &pricing->arc_capacity, graph->arc_count) ||
        !reserve(pricing, &pricing->after, &pricing->after_capacity, graph->node_count)) {
        return false;
    }
    clear(pricing->after, graph->node_count);
    int64_t *at_end = &pricing->after[graph->node_count - 1];
    *at_end = 0;
    for (int32_t i = 0; i < constraints->count; i++) {
        *at_end -= prices[i] * constraints->items[i].sign * constraints->items[i].bound;
    }
    price_room(pricing, constraints, prices);
    for (int32_t position = instance->position_count, end = graph->arc_count; position > 0;) {
        position = price_before(pricing, constraints, prices, position);
        int32_t first = first_arc_from(graph, position);
        relax_back(pricing, graph->arcs, first, end);
        end = first;
    }
    *value = pricing->after[0];
    return true;
}

/* The first of the node's best arcs. None lies before `first`. */
static int32_t best_arc(const struct pricing *pricing, const struct graph *graph, int32_t node,
                        int32_t first)
{
    int32_t i = first;
    for (int32_t stride = 256; stride > 0 && graph->arcs[i].from < node; stride /= 4) {
        while (i + stride < graph->arc_count && graph->arcs[i + stride].from < node) {
            i += stride;
        }
    }
    while (graph->arcs[i].from < node ||
           pricing->arc_value[i] + pricing->after[graph->arcs[i].to] != pricing->after[node]) {
        i++;
    }
    return i;
}

bool pricing_path(const struct pricing *pricing, const struct graph *graph, struct path *path)
{
    int32_t first_placeholder = placeholder_item(pricing->instance, 0);
    path->count = 0;
    path->kept = 0;
    for (int32_t i = 0, node = 0; node < graph->node_count - 1; i++) {
        i = best_arc(pricing, graph, node, i);
        struct arc arc = graph->arcs[i];
        int32_t brand = arc.item < first_placeholder ? arc.item - brand_item(0) : NO_BRAND;
        struct span begun = {brand, graph->nodes[node].position, 0};
        if (arc.item != NO_ITEM && !path_add(path, begun, pricing->budget)) {
            return false;
        }
        if (arc.item != NO_ITEM || arc.kept > 0) {
            struct span *span = &path->spans[path->count - 1];
            span->length = graph->nodes[arc.to].position - span->start;
        }
        path->kept += arc.kept;
        node = arc.to;
    }
    return true;
}

/* Keeps the arcs that are good enough. A node that is left unreached has none. */
static void keep_arcs(struct pricing *pricing, const struct graph *graph, int64_t least_value,
                      struct graph *kept)
{
    int64_t *before = pricing->before;
    const int64_t *after = pricing->after;
    const int64_t *arc_value = pricing->arc_value;
    int32_t count = 0;
    clear(before, graph->node_count);
    before[0] = 0;
    for (int32_t i = 0, end = graph->arc_count; i < end; i++) {
        struct arc arc = graph->arcs[i];
        int64_t value = before[arc.from] + arc_value[i];
        if (value + after[arc.to] >= least_value) {
            before[arc.to] = better(before[arc.to], value);
            kept->arcs[count++] = arc;
        }
    }
    kept->arc_count = count;
}

static void keep_nodes(struct pricing *pricing, const struct graph *graph, struct graph *kept)
{
    int64_t *new_number = pricing->after;
    int32_t count = 0;
    for (int32_t node = 0; node < graph->node_count; node++) {
        new_number[node] = count;
        kept->nodes[count] = graph->nodes[node];
        count += pricing->before[node] != UNREACHED;
    }
    kept->node_count = kept->arc_count > 0 ? count : 0;
    for (struct arc *arc = kept->arcs; arc < kept->arcs + kept->arc_count; arc++) {
        arc->from = (int32_t)new_number[arc->from];
        arc->to = (int32_t)new_number[arc->to];
    }
}

/* `kept` has room for the whole graph, and may be the graph itself. */
static bool keep_good_paths(struct pricing *pricing, const struct graph *graph, int64_t least_value,
                            struct graph *kept)
{
    if (!budget_spend(pricing->budget, graph->arc_count + graph->node_count) ||
        !reserve(pricing, &pricing->before, &pricing->before_capacity, graph->node_count)) {
        return false;
    }
    keep_arcs(pricing, graph, least_value, kept);
    keep_nodes(pricing, graph, kept);
    return true;
}

bool pricing_prune(struct pricing *pricing, struct graph *graph, int64_t least_value)
{
    return keep_good_paths(pricing, graph, least_value, graph);
}

bool pricing_core(struct pricing *pricing, const struct graph *graph, int64_t least_value,
                  struct graph *core)
{
    *core = (struct graph){
        .nodes = budget_alloc(pricing->budget, graph->node_count, sizeof(struct node)),
        .arcs = budget_alloc(pricing->budget, graph->arc_count, sizeof(struct arc)),
    };
    return keep_good_paths(pricing, graph, least_value, core);
}

void pricing_free(struct pricing *pricing)
{
    free(pricing->item_value);
    free(pricing->arc_value);
    free(pricing->after);
    free(pricing->before);
}
