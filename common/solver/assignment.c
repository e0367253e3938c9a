#include "common/solver/assignment.h"

#include "common/solver/array.h"
#include "common/solver/keys.h"
#include "common/solver/seats.h"

struct reading {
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

static const struct arrival *arrival_at(const struct reading *reading, const uint64_t *key,
                                        int32_t node)
{
    if (key == reading->end || reading->arrivals[key_item(*key)].node != node) {
        return NULL;
    }
    return &reading->arrivals[key_item(*key)];
}

static void add_span(struct reading *reading, int32_t brand, int32_t start, int32_t length)
{
    reading->layout->spans[reading->layout->span_count++] = (struct span){brand, start, length};
}

/* The position after a group, once the flow has moved that end. */
static int32_t moved_end(const struct line *line, int32_t group)
{
    return cells_position(&line->cells, line->groups[group].last + 1) +
           line->flow.nodes[group_node(group)].rightwards;
}

static void read_group(struct reading *reading, int32_t node)
{
    const struct line *line = reading->line;
    const struct group *group = &line->groups[node_group(node)];
    int32_t start = cells_position(&line->cells, group->first) +
                    line->flow.nodes[line->flow.nodes[node].neighbour[SIDE_LEFT]].rightwards;
    add_span(reading, group->brand, start, moved_end(line, node_group(node)) - start);
    reading->next += arrival_at(reading, reading->next, node) != NULL;
}

/* A gap's new brands share its unused room with their neighbours, so that each can grow. */
static void read_gap(struct reading *reading, int32_t node)
{
    int32_t count = 0;
    while (arrival_at(reading, reading->next + count, node) != NULL) {
        count++;
    }
    if (count == 0) {
        return;
    }
    const struct flow_node *gap = &reading->line->flow.nodes[node];
    bool at_wall = node == FIRST_GAP;
    int32_t spacing = (gap->room - gap->used) / (count + !at_wall);
    int32_t start = at_wall ? 0 : moved_end(reading->line, node_group(node)) + spacing;
    for (; count > 0; count--) {
        const struct arrival *arrival = &reading->arrivals[key_item(*reading->next++)];
        add_span(reading, arrival->brand, start, arrival->boxes);
        start += arrival->boxes + spacing;
    }
}

/* Reads from a node rightwards, as far as the flow or the coverage reaches. */
static void read_stretch(struct reading *reading, int32_t node, enum coverage coverage)
{
    const struct flow_node *nodes = reading->line->flow.nodes;
    while (node != NO_NODE) {
        if (node_is_gap(node)) {
            read_gap(reading, node);
        } else {
            read_group(reading, node);
        }
        bool goes_on = coverage == COVER_ALL || nodes[node].rightwards != 0;
        node = goes_on ? nodes[node].neighbour[SIDE_RIGHT] : NO_NODE;
    }
}

static bool read_flow(struct reading *reading, enum coverage coverage)
{
    const struct line *line = reading->line;
    const struct flow_node *nodes = line->flow.nodes;
    /* A brand that moves without receiving has a unit stepping into it. */
    int64_t most =
        coverage == COVER_ALL ? line->brand_count : line->receiver_count + line->flow.objective;
    reading->layout->spans =
        array_new(most < line->brand_count ? most : line->brand_count, sizeof(struct span));
    if (reading->layout->spans == NULL) {
        return false;
    }
    if (coverage == COVER_ALL) {
        read_stretch(reading, FIRST_GAP, coverage);
    }
    while (reading->next != reading->end) {
        int32_t node = reading->arrivals[key_item(*reading->next)].node;
        while (nodes[nodes[node].neighbour[SIDE_LEFT]].rightwards != 0) {
            node = nodes[node].neighbour[SIDE_LEFT];
        }
        read_stretch(reading, node, coverage);
    }
    return true;
}

bool assignment_layout(struct line *line, enum coverage coverage, struct layout *layout)
{
    *layout = (struct layout){0};
    struct arrival *arrivals = array_new(line->receiver_count, sizeof *arrivals);
    uint64_t *keys = array_new(line->receiver_count, sizeof *keys);
    int32_t new_count = arrivals != NULL && keys != NULL ? list_arrivals(line, arrivals, keys) : -1;
    flow_settle(&line->flow);
    bool done = new_count >= 0 && seats_take(line, arrivals, new_count);
    if (done) {
        struct reading reading = {line, arrivals, keys, keys + line->receiver_count, layout};
        done = sort_in_walking_order(line, arrivals, keys) && read_flow(&reading, coverage);
        seats_leave(line, arrivals, new_count);
    }
    free(arrivals);
    free(keys);
    return done;
}
