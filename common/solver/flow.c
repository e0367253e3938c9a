/* In three parts: changes to the line, which keep the potentials true but may leave nodes
 * unsettled; the sweep, which settles the whole line; and augmenting paths, which settle a node. */
#include "common/solver/flow.h"

#include "common/solver/array.h"
#include "common/solver/numbers.h"

enum {
    SWEEP_STEPS_PER_NODE = 16,
};

static inline bool flow_is_overworked(const struct flow *flow)
{
    return flow->steps > (int64_t)SWEEP_STEPS_PER_NODE * flow->node_count;
}

/* Sets the flow on the edge to the right of `node` and keeps the objective, not the excesses. */
static inline void flow_set_edge(struct flow *flow, int32_t node, int32_t rightwards)
{
    int32_t inwards = node_is_gap(node) ? 1 : -1;
    int32_t before = inwards * flow->nodes[node].rightwards;
    int32_t after = inwards * rightwards;
    flow->objective += (after > 0 ? after : 0) - (before > 0 ? before : 0);
    flow->nodes[node].rightwards = rightwards;
}

/* What it costs a unit to step into a node, given the flow that way: the step's cost, or a refund
 * for the opposite step that it cancels. */
static inline int64_t flow_step_cost(int32_t node, int32_t along)
{
    return (node_is_gap(node) ? 0 : RELOCATION_COST) - (along < 0 ? RELOCATION_COST : 0);
}

bool flow_reserve(struct flow *flow, int32_t pair_count)
{
    struct flow_node *nodes = array_resize(flow->nodes, 2 * (int64_t)pair_count, sizeof *nodes);
    if (nodes == NULL) {
        return false;
    }
    flow->nodes = nodes;
    if (flow->node_count == 0) {
        nodes[NO_NODE] = (struct flow_node){0};
        nodes[FIRST_GAP] = (struct flow_node){.rank = FIRST_GAP_RANK};
        flow->node_count = 2;
    }
    struct queue_entry *offers = array_new(4 * (int64_t)pair_count, sizeof *offers);
    if (offers == NULL) {
        return false;
    }
    free(flow->offers);
    flow->offers = offers;
    return true;
}

void flow_release(struct flow *flow)
{
    free(flow->nodes);
    free(flow->offers);
}

void flow_supply(struct flow *flow, int32_t node, int32_t units)
{
    struct flow_node *at = &flow->nodes[node];
    at->excess += units;
    if (at->excess != 0 && !at->is_listed) {
        at->is_listed = true;
        at->next_unsettled = flow->unsettled;
        flow->unsettled = node;
    }
}

/* Uses as much of a node's room as its potential calls for. */
static void match_use(struct flow *flow, int32_t node)
{
    struct flow_node *at = &flow->nodes[node];
    int32_t before = at->used;
    if (at->potential == at->rank) {
        at->used = lesser(before, at->room);
    } else {
        at->used = at->potential > at->rank ? at->room : 0;
    }
    flow_supply(flow, node, before - at->used);
}

void flow_set_room(struct flow *flow, int32_t node, int32_t room)
{
    flow->nodes[node].room = room;
    match_use(flow, node);
}

static void cancel_edge(struct flow *flow, int32_t left)
{
    int32_t units = flow->nodes[left].rightwards;
    if (units != 0) {
        flow_set_edge(flow, left, 0);
        flow_supply(flow, left, units);
        flow_supply(flow, flow->nodes[left].neighbour[SIDE_RIGHT], -units);
    }
}

/* Forgets the flow and the potentials, so that all supply is an excess again. */
static void flow_restart(struct flow *flow)
{
    struct flow_node *nodes = flow->nodes;
    for (int32_t node = FIRST_GAP; node != NO_NODE; node = nodes[node].neighbour[SIDE_RIGHT]) {
        int32_t used = nodes[node].used;
        nodes[node].used = 0;
        nodes[node].potential = 0;
        flow_supply(flow, node, used);
        cancel_edge(flow, node);
    }
    flow->steps = 0;
}

static void join(struct flow *flow, int32_t left, int32_t right)
{
    flow->nodes[left].neighbour[SIDE_RIGHT] = right;
    flow->nodes[right].neighbour[SIDE_LEFT] = left;
}

static int32_t take_pair(struct flow *flow)
{
    int32_t group = flow->spare_pair;
    if (group != NO_NODE) {
        flow->spare_pair = flow->nodes[group].neighbour[SIDE_RIGHT];
        return group;
    }
    group = flow->node_count;
    flow->nodes[group] = flow->nodes[group + 1] = (struct flow_node){0};
    flow->node_count += 2;
    return group;
}

int32_t flow_insert_pair(struct flow *flow, int32_t gap, int32_t group_rank, int32_t gap_rank)
{
    struct flow_node *nodes = flow->nodes;
    int32_t group = take_pair(flow);
    cancel_edge(flow, gap);
    join(flow, group + 1, nodes[gap].neighbour[SIDE_RIGHT]);
    join(flow, group, group + 1);
    join(flow, gap, group);
    nodes[group].potential = nodes[group + 1].potential = nodes[gap].potential;
    nodes[group].rank = group_rank;
    nodes[group + 1].rank = gap_rank;
    return group;
}

/* Lowers the potentials on one side of a node as far as its own requires. */
static void lower_beside(struct flow *flow, int32_t node, enum side side)
{
    struct flow_node *nodes = flow->nodes;
    for (int32_t next = nodes[node].neighbour[side]; next != NO_NODE;
         node = next, next = nodes[node].neighbour[side]) {
        int64_t most = nodes[node].potential + flow_step_cost(node, 0);
        cancel_edge(flow, side == SIDE_RIGHT ? node : next);
        if (nodes[next].potential <= most) {
            return;
        }
        nodes[next].potential = most;
        match_use(flow, next);
        flow->steps++;
    }
}

void flow_remove_pair(struct flow *flow, int32_t group)
{
    struct flow_node *nodes = flow->nodes;
    int32_t gap = nodes[group].neighbour[SIDE_LEFT];
    cancel_edge(flow, gap);
    for (int32_t node = group; node <= group + 1; node++) {
        cancel_edge(flow, node);
        flow_set_room(flow, node, 0);
    }
    join(flow, gap, nodes[group + 1].neighbour[SIDE_RIGHT]);
    if (nodes[group + 1].potential < nodes[gap].potential) {
        nodes[gap].potential = nodes[group + 1].potential;
        match_use(flow, gap);
        lower_beside(flow, gap, SIDE_LEFT);
    }
    lower_beside(flow, gap, SIDE_RIGHT);
    nodes[group].neighbour[SIDE_RIGHT] = flow->spare_pair;
    flow->spare_pair = group;
    if (flow_is_overworked(flow)) {
        flow_restart(flow);
    }
}

/* The best flow in one pass from left to right, in O(cells log cells) at worst.
 *
 * Order the free cells seen so far by what it costs to use them. If the supply seen so far is S
 * units, using fewer than S of them sends flow rightwards, and using more draws it leftwards. So
 * passing a group makes each of the first S cheaper by a relocation and each of the rest dearer by
 * one, and their order never changes. At the end of the line the first S are the ones to use. */

/* Lots of cells: an entry's item is their node and its detail their number. */
struct lot_heap {
    struct queue lots;
    int64_t sign;  /* -1 puts the dearest on top */
    int64_t shift; /* is added to every key */
};

struct sweep {
    struct flow_node *nodes;
    struct lot_heap used; /* the first S cells, or all while there are fewer */
    struct lot_heap spare;
    int32_t unplaced; /* S less the cells used */
};

static void put(struct lot_heap *heap, int64_t cost, int32_t node, int32_t cells)
{
    queue_push(&heap->lots, (struct queue_entry){heap->sign * cost - heap->shift, node, cells});
}

static int64_t top_cost(const struct lot_heap *heap)
{
    return heap->sign * (heap->lots.entries[0].key + heap->shift);
}

/* Moves at most so many cells from the top of one heap to the other. */
static void hand_over(struct sweep *sweep, struct lot_heap *from, struct lot_heap *to, int32_t most)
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

/* Shortest augmenting paths: Dijkstra's search over reduced costs, which on a line has just two
 * fronts. A search from an excess looks for room. One from a deficit is its mirror image: it looks
 * for a unit to fetch. Either serves node after node, nearest first, until it has placed everything
 * or has cancelled the flow on some edge, which changes the costs beyond. */

enum {
    AT_SOURCE = 2, /* a third side, which no edge leads to */
    SIDE_COUNT = 3,
};

#define UNREACHED INT64_MAX

struct front {
    int32_t reached;  /* the farthest node seen */
    int32_t next;     /* the one beyond it; the next two fields describe the path there */
    int64_t distance; /* in reduced costs */
    int32_t capacity; /* the least flow that the path cancels */
    int32_t sent;     /* units that have gone this way */
};

struct dijkstra {
    struct flow *flow;
    int32_t sign;  /* 1 from an excess, -1 from a deficit */
    int32_t units; /* still to place */
    struct front fronts[SIDE_COUNT];
    struct queue offers; /* by distance; the item is from offer_item, the detail a capacity */
};

static int32_t offer_item(int32_t node, int32_t side, bool is_excess)
{
    return node << 3 | side << 1 | is_excess;
}

/* The flow on an edge, in the direction that the search's units take. */
static inline int32_t flow_along(const struct dijkstra *search, int32_t near, int32_t far,
                                 int32_t side)
{
    const struct flow_node *nodes = search->flow->nodes;
    return search->sign * (side == SIDE_RIGHT ? nodes[near].rightwards : -nodes[far].rightwards);
}

static inline int64_t edge_cost(const struct dijkstra *search, int32_t near, int32_t far,
                                int32_t along)
{
    return flow_step_cost(search->sign > 0 ? far : near, along);
}

static inline void look_ahead(struct dijkstra *search, int32_t side)
{
    const struct flow_node *nodes = search->flow->nodes;
    struct front *front = &search->fronts[side];
    int32_t near = front->reached = front->next;
    int32_t far = front->next = nodes[near].neighbour[side];
    if (far == NO_NODE) {
        front->distance = UNREACHED;
        return;
    }
    int32_t along = flow_along(search, near, far, side);
    if (along < 0) {
        front->capacity = lesser(front->capacity, -along);
    }
    int64_t reduced = edge_cost(search, near, far, along) +
                      search->sign * (nodes[far].potential - nodes[near].potential);
    search->flow->is_broken |= reduced < 0 || (along != 0 && reduced != 0);
    front->distance += reduced;
}

static inline int32_t usable(const struct dijkstra *search, const struct flow_node *node)
{
    return search->sign > 0 ? node->room - node->used : node->used;
}

static inline void collect_offers(struct dijkstra *search, int32_t side)
{
    const struct front *front = &search->fronts[side];
    const struct flow_node *node = &search->flow->nodes[front->next];
    if (usable(search, node) > 0) {
        int64_t reduced = search->sign * (node->rank - node->potential);
        search->flow->is_broken |= reduced < 0;
        queue_push(&search->offers,
                   (struct queue_entry){front->distance + reduced,
                                        offer_item(front->next, side, false), front->capacity});
    }
    if (search->sign < 0 && node->excess > 0) {
        queue_push(&search->offers,
                   (struct queue_entry){front->distance, offer_item(front->next, side, true),
                                        front->capacity});
    }
}

/* Returns whether the search goes on. */
static inline bool accept(struct dijkstra *search, struct queue_entry offer)
{
    struct flow_node *node = &search->flow->nodes[offer.item >> 3];
    struct front *front = &search->fronts[offer.item >> 1 & 3];
    bool is_excess = offer.item & 1;
    int32_t offered = is_excess ? node->excess : usable(search, node);
    int32_t units = lesser(lesser(search->units, offered), greater(offer.detail - front->sent, 0));
    if (is_excess) {
        node->excess -= units;
    } else {
        node->used += search->sign * units;
    }
    node->taken += units;
    front->sent += units;
    search->units -= units;
    return units == offered && search->units > 0;
}

/* Sends one side's units on their way, and gives the edges seen there a reduced cost of zero. */
static inline void augment_side(const struct dijkstra *search, int32_t source, int32_t side)
{
    struct flow_node *nodes = search->flow->nodes;
    int32_t units = search->fronts[side].sent;
    for (int32_t near = source; near != search->fronts[side].reached;) {
        int32_t far = nodes[near].neighbour[side];
        int64_t cost = edge_cost(search, near, far, flow_along(search, near, far, side));
        nodes[far].potential = nodes[near].potential - search->sign * cost;
        if (units != 0) {
            int32_t left = side == SIDE_RIGHT ? near : far;
            int32_t rightwards = search->sign * (side == SIDE_RIGHT ? units : -units);
            flow_set_edge(search->flow, left, nodes[left].rightwards + rightwards);
            units -= nodes[far].taken;
            nodes[far].taken = 0;
        }
        near = far;
        search->flow->steps++;
    }
}

/* Returns the distance of the last offer taken. */
static inline int64_t explore(struct dijkstra *search)
{
    for (;;) {
        const struct front *fronts = search->fronts;
        int32_t side = fronts[SIDE_RIGHT].distance < fronts[SIDE_LEFT].distance;
        if (search->offers.count > 0 && search->offers.entries[0].key <= fronts[side].distance) {
            struct queue_entry offer = queue_pop(&search->offers);
            if (!accept(search, offer)) {
                return offer.key;
            }
        } else if (fronts[side].distance == UNREACHED) {
            search->flow->is_broken = true; /* the supply does not fit the room */
            return 0;
        } else {
            collect_offers(search, side);
            look_ahead(search, side);
        }
    }
}

static inline void augment(struct flow *flow, int32_t source, int32_t sign)
{
    struct flow_node *node = &flow->nodes[source];
    struct front start = {.next = source, .capacity = INT32_MAX};
    struct dijkstra search = {
        flow, sign, sign * node->excess, {start, start, start}, {flow->offers, 0}};
    collect_offers(&search, AT_SOURCE);
    look_ahead(&search, SIDE_LEFT);
    look_ahead(&search, SIDE_RIGHT);
    node->potential += sign * explore(&search);
    node->excess = sign * search.units;
    node->taken = 0;
    augment_side(&search, source, SIDE_LEFT);
    augment_side(&search, source, SIDE_RIGHT);
}

/* Clears the deficits or the excesses. False if it stopped because a sweep would be quicker. */
static inline bool clear_all(struct flow *flow, int32_t sign, bool may_stop)
{
    struct flow_node *nodes = flow->nodes;
    for (int32_t node = flow->unsettled; node != NO_NODE; node = nodes[node].next_unsettled) {
        while (sign * nodes[node].excess > 0 && !flow->is_broken) {
            if (may_stop && flow_is_overworked(flow)) {
                return false;
            }
            augment(flow, node, sign);
        }
    }
    return true;
}

/* Deficits go first. Every excess then has room to go to, which also bounds the potentials. */
void flow_settle(struct flow *flow)
{
    if (!clear_all(flow, -1, true) || !clear_all(flow, 1, true)) {
        flow_sweep(flow);
        clear_all(flow, 1, false);
    }
    for (; flow->unsettled != NO_NODE;
         flow->unsettled = flow->nodes[flow->unsettled].next_unsettled) {
        flow->nodes[flow->unsettled].is_listed = false;
    }
    flow->steps = 0;
}
