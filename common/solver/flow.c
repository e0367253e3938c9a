/* Changes to the flow's line. Each keeps the potentials true, and may leave nodes unsettled. */
#include "common/solver/flow.h"

#include "common/solver/array.h"
#include "common/solver/numbers.h"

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

void flow_restart(struct flow *flow)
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
