/* A shelf as a line of groups and gaps, with its incoming boxes and the flow that finds them room.
 *
 * A group is a longest stretch of one brand's boxes with no other brand's box in between. A grouped
 * shelf has one for each brand. Group 0 is the wall before the first cell, and owns the first gap.
 *
 *     cell      0 1 2 3 4 5 6 7 8
 *     shelf     . B . B U U . B .
 *     groups      [ B ] [U]   B       a hole at 2; gaps of 1, 0, 1 and 1 cells */
#ifndef COMMON_SOLVER_LINE_H
#define COMMON_SOLVER_LINE_H

#include "common/solver/cells.h"
#include "common/solver/flow.h"
#include "common/solver/reslot.h"

enum {
    NO_GROUP = 0,
    BLOCK_CELLS = 128,
    REGION_CELLS = 8192,
};

struct group {
    int32_t brand;
    int32_t first; /* the cells of its end boxes */
    int32_t last;
    int32_t boxes;
    int32_t next_sibling; /* the brand's groups, in no order */
    int32_t previous_sibling;
};

struct brand {
    int32_t group; /* heads its groups, and has its incoming boxes as supply */
    int32_t boxes;
    int32_t incoming;
    int32_t receiver_index; /* while it has incoming boxes */
};

struct line {
    struct cells cells;
    struct flow flow;

    struct group *groups; /* group g has the nodes 2g and 2g + 1 */
    int32_t group_count;
    int32_t group_capacity;
    int32_t *last_group; /* by block: the last group that starts there */
    int32_t *widest_gap; /* by region: no gap of a group that starts there has more room */

    struct brand *brands;
    int32_t brand_count;
    int32_t brand_capacity;
    int32_t *receivers; /* the brands with incoming boxes, in no order */
    int32_t receiver_count;

    int32_t shelved_brands;
    int32_t holes;
    int32_t incoming;
};

/* Building. After a failure too, line_release frees what there is. */

/* From what each cell holds. */
enum reslot_status line_read(struct line *line, reslot_cell_reader *reader, const void *context,
                             int32_t cell_count);

/* The reader whose context is an array of cells. */
reslot_cell_reader line_array_reader;

/* Or from groups in walking order: line_init, line_append for each, then line_finish. Such a
 * line knows how many holes a group has but not where, so it serves the flow alone. */
bool line_init(struct line *line, int32_t cell_count);
bool line_append(struct line *line, struct group group);
void line_finish(struct line *line);

void line_release(struct line *line);

/* Changing. Reserve first: the changes themselves cannot fail. */

bool line_reserve_brand(struct line *line, int32_t brand);
bool line_reserve_groups(struct line *line, int64_t more);

/* Adds incoming boxes, or takes them back if negative. */
void line_receive(struct line *line, int32_t brand, int32_t boxes);

/* Frees a cell that is not free. Filling a free one adds at most two groups. */
void line_clear(struct line *line, int32_t cell);
void line_fill(struct line *line, int32_t cell, int32_t content);

/* Reading. */

/* The last group that starts at or before a cell. */
int32_t line_group_at(const struct line *line, int32_t cell);
int32_t line_content(const struct line *line, int32_t cell);

/* Whether a cell can hold this. */
static inline bool line_takes(int32_t content)
{
    return content >= RESLOT_BLOCKED && content < RESLOT_MAX_BRANDS;
}

static inline int32_t group_node(int32_t group)
{
    return 2 * group;
}

static inline int32_t gap_node(int32_t group)
{
    return 2 * group + 1;
}

static inline int32_t node_group(int32_t node)
{
    return node / 2;
}

static inline int32_t line_next(const struct line *line, int32_t group)
{
    return node_group(line->flow.nodes[gap_node(group)].neighbour[SIDE_RIGHT]);
}

/* The wall's previous group is the last one. */
static inline int32_t line_previous(const struct line *line, int32_t group)
{
    return node_group(line->flow.nodes[group_node(group)].neighbour[SIDE_LEFT]);
}

static inline bool line_is_grouped(const struct line *line)
{
    return line->group_count == line->shelved_brands;
}

static inline bool line_is_packed(const struct line *line)
{
    return line_is_grouped(line) && line->holes == 0;
}

#endif
