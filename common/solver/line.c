/* In three parts: the groups and brands with their indexes, building a line, and changing it. */
#include "common/solver/line.h"

#include <string.h>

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
    if (brand->group != NO_GROUP && boxes != 0) {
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
static int32_t insert_group(struct line *line, int32_t after, struct group group)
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

static void remove_group(struct line *line, int32_t group)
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

static void move_first(struct line *line, int32_t group, int32_t first)
{
    unindex_group(line, group);
    line->groups[group].first = first;
    index_group(line, group);
}

/* Tells the flow the room in a group and in the gap on its right. */
static void measure_room(struct line *line, int32_t group)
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

/* Builds a line in one pass over the shelf. */

enum {
    PIECE_CELLS = 1024,
    STRIDE = 16,
};

bool line_append(struct line *line, struct group group)
{
    int32_t last = line_previous(line, NO_GROUP);
    if (line->groups[last].brand == group.brand) {
        line->groups[last].last = group.last;
        line->groups[last].boxes += group.boxes;
        line->brands[group.brand].boxes += group.boxes;
        return true;
    }
    if (!line_reserve_brand(line, group.brand) || !line_reserve_groups(line, 1)) {
        return false;
    }
    insert_group(line, last, group);
    measure_room(line, last);
    return true;
}

void line_finish(struct line *line)
{
    measure_room(line, line_previous(line, NO_GROUP));
}

/* Without an early exit, so that the compiler compares many cells at once. */
static bool stride_holds(const int32_t *contents, int32_t content)
{
    int32_t difference = 0;
#pragma GCC unroll 1
    for (int32_t i = 0; i < STRIDE; i++) {
        difference |= contents[i] ^ content;
    }
    return difference == 0;
}

static int32_t run_end(const int32_t *contents, int32_t start, int32_t cell_count)
{
    int32_t content = contents[start];
    int32_t end = start + 1;
    while (end + STRIDE <= cell_count && stride_holds(contents + end, content)) {
        end += STRIDE;
    }
    while (end < cell_count && contents[end] == content) {
        end++;
    }
    return end;
}

static bool append_run(struct line *line, int32_t content, int32_t start, int32_t end)
{
    if (content == RESLOT_FREE) {
        cells_free_range(&line->cells, start, end);
        return true;
    }
    if (content != RESLOT_BLOCKED) {
        return line_append(
            line, (struct group){
                      .brand = content, .first = start, .last = end - 1, .boxes = end - start});
    }
    if (!cells_allow_blocking(&line->cells)) {
        return false;
    }
    for (int32_t cell = start; cell < end; cell++) {
        cells_set(&line->cells, cell, KIND_BLOCKED);
    }
    return true;
}

static enum reslot_status append_piece(struct line *line, const int32_t *contents, int32_t first,
                                       int32_t count)
{
    for (int32_t start = 0, end; start < count; start = end) {
        if (!line_takes(contents[start])) {
            return RESLOT_INVALID;
        }
        end = run_end(contents, start, count);
        if (!append_run(line, contents[start], first + start, first + end)) {
            return RESLOT_NO_MEMORY;
        }
    }
    return RESLOT_OK;
}

void line_array_reader(const void *context, int32_t first, int32_t count, int32_t *cells)
{
    memcpy(cells, (const int32_t *)context + first, (size_t)count * sizeof *cells);
}

enum reslot_status line_read(struct line *line, reslot_cell_reader *reader, const void *context,
                             int32_t cell_count)
{
    enum reslot_status status = line_init(line, cell_count) ? RESLOT_OK : RESLOT_NO_MEMORY;
    for (int32_t first = 0; first < cell_count && status == RESLOT_OK; first += PIECE_CELLS) {
        int32_t piece[PIECE_CELLS];
        int32_t count = lesser(PIECE_CELLS, cell_count - first);
        reader(context, first, count, piece);
        status = append_piece(line, piece, first, count);
    }
    if (status == RESLOT_OK) {
        line_finish(line);
    }
    return status;
}

/* What a change to one cell does to the groups around it. */

static void count_boxes(struct line *line, int32_t group, int32_t boxes)
{
    line->groups[group].boxes += boxes;
    line->brands[line->groups[group].brand].boxes += boxes;
}

/* A group has lost its only box. Its neighbours become one if they are of one brand. */
static void dissolve(struct line *line, int32_t group)
{
    int32_t previous = line_previous(line, group);
    int32_t next = line_next(line, group);
    remove_group(line, group);
    if (next != NO_GROUP && line->groups[next].brand == line->groups[previous].brand) {
        line->groups[previous].last = line->groups[next].last;
        count_boxes(line, previous, line->groups[next].boxes);
        remove_group(line, next);
    }
    measure_room(line, previous);
}

static void take_box(struct line *line, int32_t group, int32_t cell)
{
    struct group *from = &line->groups[group];
    if (from->boxes == 1) {
        dissolve(line, group);
        return;
    }
    count_boxes(line, group, -1);
    if (cell == from->first) {
        move_first(line, group, cells_first(&line->cells, KIND_BOX, cell, from->last + 1));
        measure_room(line, line_previous(line, group));
    } else if (cell == from->last) {
        from->last = cells_last(&line->cells, KIND_BOX, from->first, cell);
    }
    measure_room(line, group);
}

void line_clear(struct line *line, int32_t cell)
{
    int32_t group = line_group_at(line, cell);
    bool had_box = cells_kind(&line->cells, cell) == KIND_BOX;
    cells_set(&line->cells, cell, KIND_FREE);
    if (had_box) {
        take_box(line, group, cell);
    } else {
        measure_room(line, group);
    }
}

/* Makes a group's boxes beyond a hole a group of their own. */
static void split(struct line *line, int32_t group, int32_t hole)
{
    struct group *head = &line->groups[group];
    struct group tail = *head;
    tail.first = cells_first(&line->cells, KIND_BOX, hole + 1, tail.last + 1);
    tail.boxes = cells_count_boxes(&line->cells, tail.first, tail.last + 1);
    head->last = cells_last(&line->cells, KIND_BOX, head->first, hole);
    count_boxes(line, group, -tail.boxes);
    measure_room(line, insert_group(line, group, tail));
}

static void put_box(struct line *line, int32_t group, int32_t cell, int32_t brand)
{
    struct group *left = &line->groups[group];
    if (left->brand == brand) {
        count_boxes(line, group, 1);
        left->last = cell > left->last ? cell : left->last;
        return;
    }
    if (cell < left->last) {
        split(line, group, cell);
    }
    int32_t next = line_next(line, group);
    if (line->groups[next].brand == brand) {
        count_boxes(line, next, 1);
        move_first(line, next, cell);
    } else {
        next = insert_group(
            line, group, (struct group){.brand = brand, .first = cell, .last = cell, .boxes = 1});
    }
    measure_room(line, next);
}

void line_fill(struct line *line, int32_t cell, int32_t content)
{
    int32_t group = line_group_at(line, cell);
    cells_set(&line->cells, cell, content == RESLOT_BLOCKED ? KIND_BLOCKED : KIND_BOX);
    if (content != RESLOT_BLOCKED) {
        put_box(line, group, cell, content);
    }
    measure_room(line, group);
}
