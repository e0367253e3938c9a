/* A lower bound that looks only at the receiving brands and their neighbours. */
#include "common/solver/assignment.h"
#include "common/solver/numbers.h"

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
