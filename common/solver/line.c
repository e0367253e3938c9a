/* The line's groups and brands, and the indexes that find them. */
#include "common/solver/line.h"

#include "common/solver/array.h"
#include "common/solver/numbers.h"

/* Guesses that spare most shelves a reallocation. Memory that is never touched costs little. */
enum {
    CELLS_PER_GROUP = 96,
    LEAST_CAPACITY = 16,
};

_Static_assert((int)RESLOT_MAX_BRANDS <= FIRST_GAP_RANK, "holes rank before gaps");

static int32_t first_capacity(const struct line *line)
{
    return line->cells.count / CELLS_PER_GROUP + LEAST_CAPACITY;
}

bool line_init(struct line *line, int32_t cell_count)
{
    *line = (struct line){0};
    line->last_group = array_zeroed(cell_count / BLOCK_CELLS + 1, sizeof *line->last_group);
    line->widest_gap = array_zeroed(cell_count / REGION_CELLS + 1, sizeof *line->widest_gap);
    if (line->last_group == NULL || line->widest_gap == NULL ||
        !cells_init(&line->cells, cell_count) || !line_reserve_groups(line, 0)) {
        return false;
    }
    line->groups[NO_GROUP] = (struct group){.brand = RESLOT_FREE, .first = -1, .last = -1};
    return true;
}

void line_release(struct line *line)
{
    cells_release(&line->cells);
    flow_release(&line->flow);
    free(line->groups);
    free(line->last_group);
    free(line->widest_gap);
    free(line->brands);
    free(line->receivers);
}

bool line_reserve_groups(struct line *line, int64_t more)
{
    int64_t wanted = line->group_count + more;
    int32_t needed = (wanted < line->cells.count ? (int32_t)wanted : line->cells.count) + 1;
    if (needed <= line->group_capacity) {
        return true;
    }
    int32_t capacity = greater(needed, greater(2 * line->group_capacity, first_capacity(line)));
    struct group *groups = array_resize(line->groups, capacity, sizeof *groups);
    if (groups == NULL) {
        return false;
    }
    line->groups = groups;
    if (!flow_reserve(&line->flow, capacity)) {
        return false;
    }
    line->group_capacity = capacity;
    return true;
}

static bool grow_brands(struct line *line, int32_t needed)
{
    int32_t capacity = greater(needed, greater(2 * line->brand_capacity, first_capacity(line)));
    struct brand *brands = array_resize(line->brands, capacity, sizeof *brands);
    if (brands == NULL) {
        return false;
    }
    line->brands = brands;
    int32_t *receivers = array_resize(line->receivers, capacity, sizeof *receivers);
    if (receivers == NULL) {
        return false;
    }
    line->receivers = receivers;
    line->brand_capacity = capacity;
    return true;
}

bool line_reserve_brand(struct line *line, int32_t brand)
{
    if (brand >= line->brand_capacity && !grow_brands(line, brand + 1)) {
        return false;
    }
    for (; line->brand_count <= brand; line->brand_count++) {
        line->brands[line->brand_count] = (struct brand){0};
    }
    return true;
}

static void supply_brand(struct line *line, const struct brand *brand, int32_t boxes)
{
    if (brand->group != NO_GROUP) {
        flow_supply(&line->flow, group_node(brand->group), boxes);
    }
}

void line_receive(struct line *line, int32_t brand, int32_t boxes)
{
    struct brand *receiver = &line->brands[brand];
    if (receiver->incoming == 0) {
        receiver->receiver_index = line->receiver_count++;
        line->receivers[receiver->receiver_index] = brand;
    }
    receiver->incoming += boxes;
    line->incoming += boxes;
    supply_brand(line, receiver, boxes);
    if (receiver->incoming == 0) {
        int32_t moved = line->receivers[--line->receiver_count];
        line->receivers[receiver->receiver_index] = moved;
        line->brands[moved].receiver_index = receiver->receiver_index;
    }
}

static void set_head(struct line *line, struct brand *brand, int32_t group)
{
    supply_brand(line, brand, -brand->incoming);
    line->shelved_brands += (group != NO_GROUP) - (brand->group != NO_GROUP);
    brand->group = group;
    supply_brand(line, brand, brand->incoming);
}

static void index_group(struct line *line, int32_t group)
{
    int32_t first = line->groups[group].first;
    int32_t *last = &line->last_group[first / BLOCK_CELLS];
    if (line->groups[*last].first < first) {
        *last = group;
    }
}

static void unindex_group(struct line *line, int32_t group)
{
    int32_t block = line->groups[group].first / BLOCK_CELLS;
    if (line->last_group[block] == group) {
        int32_t previous = line_previous(line, group);
        bool shares_block = line->groups[previous].first >= block * BLOCK_CELLS;
        line->last_group[block] = shares_block ? previous : NO_GROUP;
    }
}

/* The ranks prefer a hole to a gap, and then the lower brand, or the gap after the lower brand. */
int32_t line_insert_group(struct line *line, int32_t after, struct group group)
{
    struct brand *brand = &line->brands[group.brand];
    int32_t added = node_group(flow_insert_pair(&line->flow, gap_node(after), group.brand,
                                                FIRST_GAP_RANK + 1 + group.brand));
    group.previous_sibling = NO_GROUP;
    group.next_sibling = brand->group;
    line->groups[added] = group;
    line->groups[brand->group].previous_sibling = added;
    set_head(line, brand, added);
    brand->boxes += group.boxes;
    line->group_count++;
    index_group(line, added);
    return added;
}

void line_remove_group(struct line *line, int32_t group)
{
    const struct group *removed = &line->groups[group];
    struct brand *brand = &line->brands[removed->brand];
    line->groups[removed->next_sibling].previous_sibling = removed->previous_sibling;
    if (brand->group == group) {
        set_head(line, brand, removed->next_sibling);
    } else {
        line->groups[removed->previous_sibling].next_sibling = removed->next_sibling;
    }
    brand->boxes -= removed->boxes;
    line->group_count--;
    line->holes -= line->flow.nodes[group_node(group)].room;
    unindex_group(line, group);
    flow_remove_pair(&line->flow, group_node(group));
}

void line_move_first(struct line *line, int32_t group, int32_t first)
{
    unindex_group(line, group);
    line->groups[group].first = first;
    index_group(line, group);
}

void line_measure(struct line *line, int32_t group)
{
    const struct cells *cells = &line->cells;
    const struct group *measured = &line->groups[group];
    int32_t end = cells_position(cells, measured->last + 1);
    if (group != NO_GROUP) {
        int32_t holes = end - cells_position(cells, measured->first) - measured->boxes;
        line->holes += holes - line->flow.nodes[group_node(group)].room;
        flow_set_room(&line->flow, group_node(group), holes);
    }
    int32_t next = line_next(line, group);
    int32_t gap_end = next == NO_GROUP ? cells->count : line->groups[next].first;
    int32_t room = cells_position(cells, gap_end) - end;
    flow_set_room(&line->flow, gap_node(group), room);
    int32_t *widest = &line->widest_gap[greater(measured->first, 0) / REGION_CELLS];
    *widest = greater(*widest, room);
}

int32_t line_group_at(const struct line *line, int32_t cell)
{
    int32_t block = cell / BLOCK_CELLS;
    while (block > 0 && line->last_group[block] == NO_GROUP) {
        block--;
    }
    int32_t group = line->last_group[block];
    while (line->groups[group].first > cell) {
        group = line_previous(line, group);
    }
    return group;
}

int32_t line_content(const struct line *line, int32_t cell)
{
    enum cell_kind kind = cells_kind(&line->cells, cell);
    if (kind == KIND_BOX) {
        return line->groups[line_group_at(line, cell)].brand;
    }
    return kind == KIND_FREE ? RESLOT_FREE : RESLOT_BLOCKED;
}
