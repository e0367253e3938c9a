#include "common/solver/exact/longest.h"

#include <stdlib.h>
#include <string.h>

#define UNREACHED (INT64_MIN / 4)

static int64_t better(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Starts each item's pay with the rules of room, which hold along the whole shelf. */
static void pay_for_room(struct longest *longest, const struct rules *rules, const int64_t *prices)
{
    const struct stock *stock = longest->stock;
    int64_t *by_rank = longest->item_pay + slot_item(stock, 0);
    memset(by_rank, 0, (size_t)stock->rank_count * sizeof *by_rank);
    for (int32_t i = 0; i < rules->count; i++) {
        if (rules->items[i].kind == RULE_ROOM) {
            by_rank[rules->items[i].subject] += prices[i];
        }
    }
    for (int32_t rank = 1; rank < stock->rank_count; rank++) {
        by_rank[rank] += by_rank[rank - 1];
    }
    for (int32_t i = 0; i < stock->span_count; i++) {
        int32_t brand = stock->by_size[i];
        longest->item_pay[brand_item(brand)] = by_rank[stock->holdings[brand].rank];
    }
    longest->item_pay[NO_ITEM] = 0;
}

/* Adds the other rules that count spans before `position`. Returns where the next ones begin. */
static int32_t pay_before(struct longest *longest, const struct rules *rules, const int64_t *prices,
                          int32_t position)
{
    const struct stock *stock = longest->stock;
    int32_t next = 0;
    for (int32_t i = 0; i < rules->count; i++) {
        struct rule rule = rules->items[i];
        if (rule.before < position && prices[i] > 0) {
            next = greater(next, rule.before);
        } else if (rule.before == position && rule.kind == RULE_ANCHORS) {
            longest->item_pay[brand_item(rule.subject)] += rule.sign * prices[i];
        } else if (rule.before == position && rule.kind == RULE_SLOTS) {
            for (int32_t rank = rule.subject; rank < stock->rank_count; rank++) {
                longest->item_pay[slot_item(stock, rank)] += rule.sign * prices[i];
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
static void relax_back(struct longest *longest, const struct arc *arcs, int32_t first, int32_t end)
{
    const int64_t *item_pay = longest->item_pay;
    int64_t *arc_pay = longest->arc_pay;
    int64_t *after = longest->after;
    int64_t best = UNREACHED;
    for (int32_t i = end - 1, node = -1; i >= first; i--) {
        struct arc arc = arcs[i];
        int64_t pay = (int64_t)arc.kept * BOX_WORTH + item_pay[arc.item];
        arc_pay[i] = pay;
        int64_t same_node = -(int64_t)(arc.from == node);
        best = better((best & same_node) | (UNREACHED & ~same_node), pay + after[arc.to]);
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

static bool reserve(struct longest *longest, int64_t **values, int32_t *capacity, int32_t needed)
{
    return budget_reserve(longest->budget, values, capacity, needed, sizeof **values);
}

bool longest_run(struct longest *longest, const struct graph *graph, const struct rules *rules,
                 const int64_t *prices, int64_t *pay)
{
    const struct stock *stock = longest->stock;
    *pay = UNREACHED;
    if (graph->node_count == 0) {
        return true;
    }
    if (!budget_spend(longest->budget, graph->arc_count + stock->span_count) ||
        !reserve(longest, &longest->item_pay, &longest->item_capacity,
                 slot_item(stock, stock->rank_count)) ||
        !reserve(longest, &longest->arc_pay, &longest->arc_capacity, graph->arc_count) ||
        !reserve(longest, &longest->after, &longest->after_capacity, graph->node_count)) {
        return false;
    }
    clear(longest->after, graph->node_count);
    int64_t *at_end = &longest->after[graph->node_count - 1];
    *at_end = 0;
    for (int32_t i = 0; i < rules->count; i++) {
        *at_end -= prices[i] * rules->items[i].sign * rules->items[i].bound;
    }
    pay_for_room(longest, rules, prices);
    for (int32_t position = stock->position_count, end = graph->arc_count; position > 0;) {
        position = pay_before(longest, rules, prices, position);
        int32_t first = first_arc_from(graph, position);
        relax_back(longest, graph->arcs, first, end);
        end = first;
    }
    *pay = longest->after[0];
    return true;
}

/* The first of the node's best arcs. None lies before `first`. */
static int32_t best_arc(const struct longest *longest, const struct graph *graph, int32_t node,
                        int32_t first)
{
    int32_t i = first;
    for (int32_t stride = 256; stride > 0 && graph->arcs[i].from < node; stride /= 4) {
        while (i + stride < graph->arc_count && graph->arcs[i + stride].from < node) {
            i += stride;
        }
    }
    while (graph->arcs[i].from < node ||
           longest->arc_pay[i] + longest->after[graph->arcs[i].to] != longest->after[node]) {
        i++;
    }
    return i;
}

bool longest_path(const struct longest *longest, const struct graph *graph, struct path *path)
{
    int32_t first_slot = slot_item(longest->stock, 0);
    path->count = 0;
    path->kept = 0;
    for (int32_t i = 0, node = 0; node < graph->node_count - 1; i++) {
        i = best_arc(longest, graph, node, i);
        struct arc arc = graph->arcs[i];
        int32_t brand = arc.item < first_slot ? arc.item - brand_item(0) : NO_BRAND;
        struct span begun = {brand, graph->nodes[node].position, 0};
        if (arc.item != NO_ITEM && !path_add(path, begun, longest->budget)) {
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
static void keep_arcs(struct longest *longest, const struct graph *graph, int64_t least_pay,
                      struct graph *kept)
{
    int64_t *before = longest->before;
    const int64_t *after = longest->after;
    const int64_t *arc_pay = longest->arc_pay;
    int32_t count = 0;
    clear(before, graph->node_count);
    before[0] = 0;
    for (int32_t i = 0, end = graph->arc_count; i < end; i++) {
        struct arc arc = graph->arcs[i];
        int64_t pay = before[arc.from] + arc_pay[i];
        if (pay + after[arc.to] >= least_pay) {
            before[arc.to] = better(before[arc.to], pay);
            kept->arcs[count++] = arc;
        }
    }
    kept->arc_count = count;
}

static void keep_nodes(struct longest *longest, const struct graph *graph, struct graph *kept)
{
    int64_t *new_number = longest->after;
    int32_t count = 0;
    for (int32_t node = 0; node < graph->node_count; node++) {
        new_number[node] = count;
        kept->nodes[count] = graph->nodes[node];
        count += longest->before[node] != UNREACHED;
    }
    kept->node_count = kept->arc_count > 0 ? count : 0;
    for (struct arc *arc = kept->arcs; arc < kept->arcs + kept->arc_count; arc++) {
        arc->from = (int32_t)new_number[arc->from];
        arc->to = (int32_t)new_number[arc->to];
    }
}

/* `kept` has room for the whole graph, and may be the graph itself. */
static bool keep_good_paths(struct longest *longest, const struct graph *graph, int64_t least_pay,
                            struct graph *kept)
{
    if (!budget_spend(longest->budget, graph->arc_count + graph->node_count) ||
        !reserve(longest, &longest->before, &longest->before_capacity, graph->node_count)) {
        return false;
    }
    keep_arcs(longest, graph, least_pay, kept);
    keep_nodes(longest, graph, kept);
    return true;
}

bool longest_prune(struct longest *longest, struct graph *graph, int64_t least_pay)
{
    return keep_good_paths(longest, graph, least_pay, graph);
}

bool longest_core(struct longest *longest, const struct graph *graph, int64_t least_pay,
                  struct graph *core)
{
    *core = (struct graph){
        .nodes = budget_alloc(longest->budget, graph->node_count, sizeof(struct node)),
        .arcs = budget_alloc(longest->budget, graph->arc_count, sizeof(struct arc)),
    };
    return keep_good_paths(longest, graph, least_pay, core);
}

void longest_free(struct longest *longest)
{
    free(longest->item_pay);
    free(longest->arc_pay);
    free(longest->after);
    free(longest->before);
}
