/* The best flow in one pass from left to right, in O(cells log cells) at worst.
 *
 * Order the free cells seen so far by what it costs to use them. If the supply seen so far is S
 * units, using fewer than S of them sends flow rightwards, and using more draws it leftwards. So
 * passing a group makes each of the first S cheaper by a relocation and each of the rest dearer by
 * one, and their order never changes. At the end of the line the first S are the ones to use. */
#include "common/solver/array.h"
#include "common/solver/flow.h"
#include "common/solver/numbers.h"

/* Lots of cells: an entry's item is their node and its detail their number. */
struct pile {
    struct queue lots;
    int64_t sign;  /* -1 puts the dearest on top */
    int64_t shift; /* is added to every key */
};

struct sweep {
    struct flow_node *nodes;
    struct pile used; /* the first S cells, or all while there are fewer */
    struct pile spare;
    int32_t unplaced; /* S less the cells used */
};

static void put(struct pile *pile, int64_t cost, int32_t node, int32_t cells)
{
    queue_push(&pile->lots, (struct queue_entry){pile->sign * cost - pile->shift, node, cells});
}

static int64_t top_cost(const struct pile *pile)
{
    return pile->sign * (pile->lots.entries[0].key + pile->shift);
}

/* Moves at most so many cells from the top of one pile to the other. */
static void hand_over(struct sweep *sweep, struct pile *from, struct pile *to, int32_t most)
{
    struct queue_entry *lot = &from->lots.entries[0];
    int32_t cells = lesser(lot->detail, most);
    int32_t newly_used = to == &sweep->used ? cells : -cells;
    put(to, top_cost(from), lot->item, cells);
    sweep->nodes[lot->item].used += newly_used;
    sweep->unplaced -= newly_used;
    lot->detail -= cells;
    if (lot->detail == 0) {
        queue_pop(&from->lots);
    }
}

static void pass_node(struct sweep *sweep, int32_t at)
{
    struct flow_node *node = &sweep->nodes[at];
    sweep->unplaced += node->excess;
    if (node->room > 0 && sweep->spare.lots.count > 0 && top_cost(&sweep->spare) < node->rank) {
        put(&sweep->spare, node->rank, at, node->room);
    } else if (node->room > 0) {
        put(&sweep->used, node->rank, at, node->room);
        node->used = node->room;
        sweep->unplaced -= node->room;
    }
    while (sweep->unplaced < 0) {
        hand_over(sweep, &sweep->used, &sweep->spare, -sweep->unplaced);
    }
    while (sweep->unplaced > 0 && sweep->spare.lots.count > 0) {
        hand_over(sweep, &sweep->spare, &sweep->used, sweep->unplaced);
    }
    (node_is_gap(at) ? &sweep->used : &sweep->spare)->shift += RELOCATION_COST;
}

/* What is used where decides the flow on every edge. */
static void set_edges(struct flow *flow)
{
    struct flow_node *nodes = flow->nodes;
    int32_t units = 0;
    for (int32_t node = FIRST_GAP; node != NO_NODE; node = nodes[node].neighbour[SIDE_RIGHT]) {
        units += nodes[node].excess - nodes[node].used;
        flow_set_edge(flow, node, units);
        nodes[node].excess = 0;
        nodes[node].potential = nodes[node].used > 0 ? nodes[node].rank : 0;
    }
}

/* Raises each potential as far as its neighbour requires, going along the line towards one side. */
static void raise_potentials(struct flow *flow, enum side side)
{
    struct flow_node *nodes = flow->nodes;
    int32_t near = side == SIDE_RIGHT ? FIRST_GAP : nodes[NO_NODE].neighbour[SIDE_LEFT];
    for (int32_t far; (far = nodes[near].neighbour[side]) != NO_NODE; near = far) {
        int32_t along = side == SIDE_RIGHT ? nodes[near].rightwards : -nodes[far].rightwards;
        int64_t least = nodes[near].potential - flow_step_cost(far, along);
        nodes[far].potential = least > nodes[far].potential ? least : nodes[far].potential;
    }
}

void flow_sweep(struct flow *flow)
{
    flow_restart(flow);
    /* Each node adds a lot and splits at most one. */
    struct queue_entry *spare = array_new(2 * (int64_t)flow->node_count, sizeof *spare);
    if (spare == NULL) {
        return;
    }
    struct sweep sweep = {flow->nodes, {{flow->offers, 0}, -1, 0}, {{spare, 0}, 1, 0}, 0};
    for (int32_t node = FIRST_GAP; node != NO_NODE;
         node = flow->nodes[node].neighbour[SIDE_RIGHT]) {
        pass_node(&sweep, node);
    }
    free(spare);
    set_edges(flow);
    raise_potentials(flow, SIDE_RIGHT);
    raise_potentials(flow, SIDE_LEFT);
}
