/* Song and Ahn's assignment (5)-(8), as a minimum-cost flow on a line.
 *
 *     shelf    . B B B U . U V V . .         2 B incoming
 *
 *     node     gap <-- B --> gap --> U --- gap --- V --- gap
 *     room      1      0      0      1      0      0      2
 *     used      1      0      0      1      0      0      0
 *
 * An incoming box is a unit of supply. It walks to a node with room: a gap's cells, or a group's
 * holes. Stepping into a group costs one relocation, since the box at that end must give way. The
 * flow on an edge is how far that end of the group moves.
 *
 * A unit that ends at a node also costs the node's rank. Ranks differ and weigh less than a
 * relocation, so they only settle ties: there is one best flow, whatever changes led to it.
 *
 * Each node has a potential, the price of one more unit there. Between any two calls:
 *   - a potential is at most a neighbour's plus the step there, and equal where flow takes it;
 *   - a node whose potential is above its rank is full, and one whose potential is below is unused.
 * A change keeps this by leaving an excess or a deficit at some nodes. flow_settle clears those,
 * and the flow is then the best one.
 *
 * Repairs are local unless much of the line is full. Once they have cost as much as solving the
 * whole line in one sweep, that is done instead, so no input takes quadratic time. */
#ifndef COMMON_SOLVER_FLOW_H
#define COMMON_SOLVER_FLOW_H

#include <stdbool.h>
#include <stdint.h>

#include "common/solver/queue.h"

enum {
    NO_NODE = 0,
    FIRST_GAP = 1,
    FIRST_GAP_RANK = 1 << 24,
    RELOCATION_COST = 1 << 26, /* above every rank */
};

enum side {
    SIDE_LEFT,
    SIDE_RIGHT,
};

/* Nodes come in pairs: a group at an even index, and after it the gap on its right. */
struct flow_node {
    int64_t potential;
    int32_t neighbour[2]; /* by side */
    int32_t rightwards;   /* the flow to the neighbour on the right; negative if from it */
    int32_t room;
    int32_t used;
    int32_t excess; /* supply and inflow, less outflow and `used` */
    int32_t rank;
    int32_t taken; /* by the search under way */
    int32_t next_unsettled;
    bool is_listed; /* among the unsettled, where it may stay while it is out of use */
};

struct flow {
    struct flow_node *nodes;
    struct queue_entry *offers; /* for the search: two a node */
    int32_t node_count;         /* that have ever been in use */
    int32_t spare_pair;         /* heads the pairs out of use */
    int32_t unsettled;          /* heads the nodes that may have an excess or a deficit */
    int64_t steps;              /* taken by repairs since the flow was last settled */
    int64_t objective;          /* the units that step into groups */
    bool is_broken; /* a search found the rules above broken; it stays set, and the flow is void */
};

static inline bool node_is_gap(int32_t node)
{
    return node % 2 != 0;
}

/* Makes room for so many pairs in all, the first gap's too; false if memory ran out. Start from a
 * zeroed flow, which becomes one gap without room. No other call can fail. */
bool flow_reserve(struct flow *flow, int32_t pair_count);
void flow_release(struct flow *flow);

/* Adds a group and a gap, both without room, on the right of `gap`. Returns the group's node. */
int32_t flow_insert_pair(struct flow *flow, int32_t gap, int32_t group_rank, int32_t gap_rank);

/* Removes a group without supply, and the gap on its right. */
void flow_remove_pair(struct flow *flow, int32_t group);

void flow_set_room(struct flow *flow, int32_t node, int32_t room);

/* Adds units, or takes them back if negative. */
void flow_supply(struct flow *flow, int32_t node, int32_t units);

/* The supply must fit the room. */
void flow_settle(struct flow *flow);

/* Settles the flow from scratch. If there is no memory for that, all supply is left an excess. */
void flow_sweep(struct flow *flow);

#endif
