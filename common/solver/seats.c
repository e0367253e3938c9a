#include "common/solver/seats.h"

#include "common/solver/array.h"
#include "common/solver/numbers.h"

/* The new brands of a plan share this effort in looking for their cheapest gaps. It is enough to
 * try every gap of any common zone. */
enum {
    SHARED_STEPS = 1 << 20,
    LEAST_STEPS = 64,
    SHARED_TRIALS = 128,
};

struct choice {
    int32_t gap;
    int64_t cost;
    int32_t steps;  /* left to take */
    int32_t trials; /* likewise */
};

static int32_t unused_room(const struct line *line, int32_t node)
{
    return line->flow.nodes[node].room - line->flow.nodes[node].used;
}

/* Most room first, then in walking order, a region before its gaps. */
static int64_t roomy_key(int32_t room, int32_t cell, bool is_gap)
{
    return (int64_t)(RESLOT_MAX_CELLS - room) << 32 | (2 * (cell + 1) + is_gap);
}

static struct queue_entry gap_entry(const struct line *line, int32_t gap)
{
    int32_t cell = line->groups[node_group(gap)].first;
    return (struct queue_entry){roomy_key(unused_room(line, gap), cell, true), gap, 0};
}

static void open_region(struct line *line, struct queue *queue, int32_t region)
{
    int32_t start = region * REGION_CELLS;
    int32_t group = region == 0 ? NO_GROUP : line_next(line, line_group_at(line, start - 1));
    int32_t widest = 0;
    bool more = region == 0 || group != NO_GROUP;
    while (more && line->groups[group].first < start + REGION_CELLS) {
        widest = greater(widest, line->flow.nodes[gap_node(group)].room);
        queue_push(queue, gap_entry(line, gap_node(group)));
        group = line_next(line, group);
        more = group != NO_GROUP;
    }
    line->widest_gap[region] = widest;
}

/* The queue's keys never understate the room: more supply only ever uses more. */
static int32_t roomiest_gap(struct line *line, struct queue *queue)
{
    for (;;) {
        struct queue_entry best = queue->entries[0];
        if (best.item == NO_NODE) {
            open_region(line, queue, queue_pop(queue).detail);
        } else if (gap_entry(line, best.item).key != best.key) {
            queue_push(queue, gap_entry(line, queue_pop(queue).item));
        } else {
            return best.item;
        }
    }
}

/* The cost of fetching room for boxes at a gap, nearest first; it gives up at the cost of the
 * choice so far. Fetching only unused room overstates the true cost, and all room understates it.
 */
static int64_t fetching_cost(const struct line *line, int32_t gap, int32_t boxes, bool only_unused,
                             struct choice *choice)
{
    const struct flow_node *nodes = line->flow.nodes;
    int32_t ends[2] = {gap, gap};
    int64_t cost = 0;
    boxes -= only_unused ? unused_room(line, gap) : nodes[gap].room;
    for (choice->steps--; boxes > 0 && cost < choice->cost; choice->steps--) {
        cost += boxes;
        for (int32_t step = 0; step < 4; step++) {
            int32_t side = step % 2;
            int32_t node = nodes[ends[side]].neighbour[side];
            if (node != NO_NODE) {
                boxes -= only_unused ? unused_room(line, node) : nodes[node].room;
                ends[side] = node;
            }
        }
    }
    return cost;
}

static int64_t true_cost(struct flow *flow, int32_t gap, int32_t boxes)
{
    int64_t before = flow->objective;
    flow_supply(flow, gap, boxes);
    flow_settle(flow);
    int64_t cost = flow->objective - before;
    flow_supply(flow, gap, -boxes);
    flow_settle(flow);
    return cost;
}

/* Goes round the gaps from the one chosen so far, by estimates or by trials. */
static void improve_choice(struct line *line, int32_t boxes, bool by_trial, struct choice *choice)
{
    int32_t start = choice->gap;
    int32_t gap = start;
    do {
        int64_t cost = fetching_cost(line, gap, boxes, !by_trial, choice);
        if (by_trial && cost < choice->cost) {
            cost = true_cost(&line->flow, gap, boxes);
            choice->trials--;
        }
        if (cost < choice->cost) {
            choice->cost = cost;
            choice->gap = gap;
        }
        gap = gap_node(line_next(line, node_group(gap)));
    } while (gap != start && choice->steps > 0 && (!by_trial || choice->trials > 0));
}

static int32_t cheapest_gap(struct line *line, int32_t start, int32_t boxes, int32_t sharers)
{
    int32_t steps = greater(SHARED_STEPS / sharers, LEAST_STEPS);
    struct choice choice = {start, INT64_MAX, steps, SHARED_TRIALS / sharers};
    improve_choice(line, boxes, false, &choice);
    if (choice.trials > 0) {
        choice.steps = steps;
        improve_choice(line, boxes, true, &choice);
    }
    return choice.gap;
}

bool seats_take(struct line *line, struct arrival *arrivals, int32_t count)
{
    if (count == 0) {
        return true;
    }
    int32_t regions = line->cells.count / REGION_CELLS + 1;
    struct queue queue = {array_new(regions + line->group_count + 1, sizeof *queue.entries), 0};
    if (queue.entries == NULL) {
        return false;
    }
    for (int32_t region = 0; region < regions; region++) {
        int64_t key = roomy_key(line->widest_gap[region], region * REGION_CELLS - 1, false);
        queue_push(&queue, (struct queue_entry){key, NO_NODE, region});
    }
    for (struct arrival *arrival = arrivals; arrival < arrivals + count; arrival++) {
        arrival->node = roomiest_gap(line, &queue);
        if (unused_room(line, arrival->node) < arrival->boxes) {
            arrival->node = cheapest_gap(line, arrival->node, arrival->boxes, count);
        }
        flow_supply(&line->flow, arrival->node, arrival->boxes);
        flow_settle(&line->flow);
    }
    free(queue.entries);
    return true;
}

void seats_leave(struct line *line, const struct arrival *arrivals, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        flow_supply(&line->flow, arrivals[i].node, -arrivals[i].boxes);
    }
}
