/* In three parts: where a new brand goes, on which the paper is silent; reading a layout from the
 * flow; and a lower bound. */
#include "common/solver/assignment.h"

#include "common/solver/array.h"
#include "common/solver/keys.h"
#include "common/solver/numbers.h"

/* A brand's incoming boxes, and the node that has them as supply. */
struct arrival {
    int32_t node;
    int32_t brand;
    int32_t boxes;
};

/* The new brands of a plan share this effort in looking for their cheapest gaps. It is enough to
 * try every gap of any common zone. */
enum {
    SHARED_STEPS = 1 << 20,
    LEAST_STEPS = 64,
    SHARED_TRIALS = 128,
};

struct gap_choice {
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
 * choice so far. Unused room alone overstates the true cost, and all room understates it. */
static int64_t fetching_cost(const struct line *line, int32_t gap, int32_t boxes, bool only_unused,
                             struct gap_choice *choice)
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
static void improve_choice(struct line *line, int32_t boxes, bool by_trial,
                           struct gap_choice *choice)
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
    struct gap_choice choice = {start, INT64_MAX, steps, SHARED_TRIALS / sharers};
    improve_choice(line, boxes, false, &choice);
    if (choice.trials > 0) {
        choice.steps = steps;
        improve_choice(line, boxes, true, &choice);
    }
    return choice.gap;
}

/* Gives each new brand a gap as its node, in the order given, and adds its boxes there: the gap
 * with the most unused room if they fit it, and otherwise the one where they cost least. The flow
 * is settled before and after. If memory runs out, the result is false and nothing is added. */
static bool place_new_brands(struct line *line, struct arrival *arrivals, int32_t count)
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

static void withdraw_new_brands(struct line *line, const struct arrival *arrivals, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        flow_supply(&line->flow, arrivals[i].node, -arrivals[i].boxes);
    }
}

struct flow_reader {
    const struct line *line;
    const struct arrival *arrivals;
    const uint64_t *next; /* keys of the arrivals still to lay out, in walking order */
    const uint64_t *end;
    struct layout *layout;
};

int64_t assignment_objective(struct line *line)
{
    for (int32_t i = 0; i < line->receiver_count; i++) {
        if (line->brands[line->receivers[i]].group == NO_GROUP) {
            return -1;
        }
    }
    if (!line_is_packed(line)) {
        return -1;
    }
    flow_settle(&line->flow);
    return line->flow.objective;
}

/* The new brands come first, largest first. Returns how many they are, or -1 without memory. */
static int32_t list_arrivals(const struct line *line, struct arrival *arrivals, uint64_t *keys)
{
    int32_t new_count = 0;
    int32_t shelved = line->receiver_count;
    for (int32_t i = 0; i < line->receiver_count; i++) {
        const struct brand *brand = &line->brands[line->receivers[i]];
        if (brand->group == NO_GROUP) {
            keys[new_count++] = key_make(RESLOT_MAX_CELLS - brand->incoming, line->receivers[i]);
        } else {
            arrivals[--shelved] =
                (struct arrival){group_node(brand->group), line->receivers[i], brand->incoming};
        }
    }
    if (!keys_sort(keys, new_count)) {
        return -1;
    }
    for (int32_t i = 0; i < new_count; i++) {
        int32_t brand = key_item(keys[i]);
        arrivals[i] = (struct arrival){NO_NODE, brand, line->brands[brand].incoming};
    }
    return new_count;
}

static bool sort_in_walking_order(const struct line *line, const struct arrival *arrivals,
                                  uint64_t *keys)
{
    for (int32_t i = 0; i < line->receiver_count; i++) {
        int32_t node = arrivals[i].node;
        keys[i] = key_make(2 * (line->groups[node_group(node)].first + 1) + node_is_gap(node), i);
    }
    return keys_sort(keys, line->receiver_count);
}

static const struct arrival *arrival_at(const struct flow_reader *reader, const uint64_t *key,
                                        int32_t node)
{
    if (key == reader->end || reader->arrivals[key_item(*key)].node != node) {
        return NULL;
    }
    return &reader->arrivals[key_item(*key)];
}

static void add_span(struct flow_reader *reader, int32_t brand, int32_t start, int32_t length)
{
    reader->layout->spans[reader->layout->span_count++] = (struct span){brand, start, length};
}

/* The position after a group, once the flow has moved that end. */
static int32_t moved_end(const struct line *line, int32_t group)
{
    return cells_position(&line->cells, line->groups[group].last + 1) +
           line->flow.nodes[group_node(group)].rightwards;
}

static void read_group(struct flow_reader *reader, int32_t node)
{
    const struct line *line = reader->line;
    const struct group *group = &line->groups[node_group(node)];
    int32_t start = cells_position(&line->cells, group->first) +
                    line->flow.nodes[line->flow.nodes[node].neighbour[SIDE_LEFT]].rightwards;
    add_span(reader, group->brand, start, moved_end(line, node_group(node)) - start);
    reader->next += arrival_at(reader, reader->next, node) != NULL;
}

/* A gap's new brands share its unused room with their neighbours, so that each can grow. */
static void read_gap(struct flow_reader *reader, int32_t node)
{
    int32_t count = 0;
    while (arrival_at(reader, reader->next + count, node) != NULL) {
        count++;
    }
    if (count == 0) {
        return;
    }
    const struct flow_node *gap = &reader->line->flow.nodes[node];
    bool at_wall = node == FIRST_GAP;
    int32_t spacing = (gap->room - gap->used) / (count + !at_wall);
    int32_t start = at_wall ? 0 : moved_end(reader->line, node_group(node)) + spacing;
    for (; count > 0; count--) {
        const struct arrival *arrival = &reader->arrivals[key_item(*reader->next++)];
        add_span(reader, arrival->brand, start, arrival->boxes);
        start += arrival->boxes + spacing;
    }
}

/* Reads from a node rightwards, as far as the flow or the coverage reaches. */
static void read_stretch(struct flow_reader *reader, int32_t node, enum coverage coverage)
{
    const struct flow_node *nodes = reader->line->flow.nodes;
    while (node != NO_NODE) {
        if (node_is_gap(node)) {
            read_gap(reader, node);
        } else {
            read_group(reader, node);
        }
        bool goes_on = coverage == COVER_ALL || nodes[node].rightwards != 0;
        node = goes_on ? nodes[node].neighbour[SIDE_RIGHT] : NO_NODE;
    }
}

static bool read_flow(struct flow_reader *reader, enum coverage coverage)
{
    const struct line *line = reader->line;
    const struct flow_node *nodes = line->flow.nodes;
    /* A brand that moves without receiving has a unit stepping into it. */
    int64_t most =
        coverage == COVER_ALL ? line->brand_count : line->receiver_count + line->flow.objective;
    reader->layout->spans =
        array_new(most < line->brand_count ? most : line->brand_count, sizeof(struct span));
    if (reader->layout->spans == NULL) {
        return false;
    }
    if (coverage == COVER_ALL) {
        read_stretch(reader, FIRST_GAP, coverage);
    }
    while (reader->next != reader->end) {
        int32_t node = reader->arrivals[key_item(*reader->next)].node;
        while (nodes[nodes[node].neighbour[SIDE_LEFT]].rightwards != 0) {
            node = nodes[node].neighbour[SIDE_LEFT];
        }
        read_stretch(reader, node, coverage);
    }
    return true;
}

bool assignment_layout(struct line *line, enum coverage coverage, struct layout *layout)
{
    *layout = (struct layout){0};
    struct arrival *arrivals = array_zeroed(line->receiver_count, sizeof *arrivals);
    uint64_t *keys = array_new(line->receiver_count, sizeof *keys);
    int32_t new_count = arrivals != NULL && keys != NULL ? list_arrivals(line, arrivals, keys) : -1;
    flow_settle(&line->flow);
    bool done =
        new_count >= 0 && !line->flow.is_broken && place_new_brands(line, arrivals, new_count);
    if (done) {
        struct flow_reader reader = {line, arrivals, keys, keys + line->receiver_count, layout};
        done = !line->flow.is_broken && sort_in_walking_order(line, arrivals, keys) &&
               read_flow(&reader, coverage);
        withdraw_new_brands(line, arrivals, new_count);
    }
    free(arrivals);
    free(keys);
    return done;
}

/* A lower bound that looks only at the receiving brands and their neighbours. */

/* The incoming boxes for which a group has no room in its holes or in the gaps beside it. */
static int32_t shortfall(const struct line *line, int32_t group)
{
    if (group == NO_GROUP) {
        return 0;
    }
    const struct flow_node *nodes = line->flow.nodes;
    int32_t room = nodes[gap_node(line_previous(line, group))].room +
                   nodes[group_node(group)].room + nodes[gap_node(group)].room;
    return greater(line->brands[line->groups[group].brand].incoming - room, 0);
}

/* A brand that is short of cells either moves whole or takes them from its neighbours. The first
 * cell it takes holds a box, and so do the rest, but for holes, until a neighbour is used up. */
static int32_t group_bound(const struct line *line, int32_t group, int32_t cells)
{
    int32_t neighbours[2] = {line_previous(line, group), line_next(line, group)};
    int32_t smallest = line->groups[group].boxes;
    for (int32_t side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        if (neighbours[side] != NO_GROUP) {
            smallest = lesser(smallest, line->groups[neighbours[side]].boxes);
            cells -= line->flow.nodes[group_node(neighbours[side])].room;
        }
    }
    return lesser(smallest, greater(cells, 1));
}

int32_t assignment_bound(struct line *line)
{
    if (!line_is_grouped(line)) {
        /* Taking a box away ends at most its own group and one of the two around it. */
        return (line->group_count - line->shelved_brands + 1) / 2;
    }
    int32_t bound = 0;
    for (int32_t i = 0; i < line->receiver_count; i++) {
        int32_t group = line->brands[line->receivers[i]].group;
        int32_t cells = shortfall(line, group);
        /* Two neighbours could count the same boxes, so only the left one counts. */
        if (cells > 0 && shortfall(line, line_previous(line, group)) == 0) {
            bound += group_bound(line, group, cells);
        }
    }
    /* A plan without relocations would be a flow that costs nothing. */
    flow_settle(&line->flow);
    return greater(bound, line->flow.objective > 0);
}
