/* Shortest augmenting paths: Dijkstra's search over reduced costs, which on a line has just two
 * fronts. A search from an excess looks for room. One from a deficit is its mirror image: it looks
 * for a unit to fetch. Either serves node after node, nearest first, until it has placed everything
 * or has cancelled the flow on some edge, which changes the costs beyond. */
#include <assert.h>

#include "common/solver/flow.h"
#include "common/solver/numbers.h"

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

struct search {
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
static inline int32_t flow_along(const struct search *search, int32_t near, int32_t far,
                                 int32_t side)
{
    const struct flow_node *nodes = search->flow->nodes;
    return search->sign * (side == SIDE_RIGHT ? nodes[near].rightwards : -nodes[far].rightwards);
}

static inline int64_t edge_cost(const struct search *search, int32_t near, int32_t far,
                                int32_t along)
{
    return flow_step_cost(search->sign > 0 ? far : near, along);
}

static inline void look_ahead(struct search *search, int32_t side)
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
    assert(reduced >= 0 && (along == 0 || reduced == 0));
    front->distance += reduced;
}

static inline int32_t usable(const struct search *search, const struct flow_node *node)
{
    return search->sign > 0 ? node->room - node->used : node->used;
}

static inline void collect_offers(struct search *search, int32_t side)
{
    const struct front *front = &search->fronts[side];
    const struct flow_node *node = &search->flow->nodes[front->next];
    if (usable(search, node) > 0) {
        int64_t reduced = search->sign * (node->rank - node->potential);
        assert(reduced >= 0);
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
static inline bool accept(struct search *search, struct queue_entry offer)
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
static inline void augment_side(const struct search *search, int32_t source, int32_t side)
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
static inline int64_t explore(struct search *search)
{
    for (;;) {
        const struct front *fronts = search->fronts;
        int32_t side = fronts[SIDE_RIGHT].distance < fronts[SIDE_LEFT].distance;
        if (search->offers.count > 0 && search->offers.entries[0].key <= fronts[side].distance) {
            struct queue_entry offer = queue_pop(&search->offers);
            if (!accept(search, offer)) {
                return offer.key;
            }
        } else {
            assert(fronts[side].distance != UNREACHED);
            collect_offers(search, side);
            look_ahead(search, side);
        }
    }
}

static inline void augment(struct flow *flow, int32_t source, int32_t sign)
{
    struct flow_node *node = &flow->nodes[source];
    struct front start = {.next = source, .capacity = INT32_MAX};
    struct search search = {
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
        while (sign * nodes[node].excess > 0) {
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
