/* What a change to one cell does to the groups around it. */
#include "common/solver/line.h"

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
    line_remove_group(line, group);
    if (next != NO_GROUP && line->groups[next].brand == line->groups[previous].brand) {
        line->groups[previous].last = line->groups[next].last;
        count_boxes(line, previous, line->groups[next].boxes);
        line_remove_group(line, next);
    }
    line_measure(line, previous);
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
        line_move_first(line, group, cells_first(&line->cells, KIND_BOX, cell, from->last + 1));
        line_measure(line, line_previous(line, group));
    } else if (cell == from->last) {
        from->last = cells_last(&line->cells, KIND_BOX, from->first, cell);
    }
    line_measure(line, group);
}

void line_clear(struct line *line, int32_t cell)
{
    int32_t group = line_group_at(line, cell);
    bool held_box = cells_kind(&line->cells, cell) == KIND_BOX;
    cells_set(&line->cells, cell, KIND_FREE);
    if (held_box) {
        take_box(line, group, cell);
    } else {
        line_measure(line, group);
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
    line_measure(line, line_insert_group(line, group, tail));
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
        line_move_first(line, next, cell);
    } else {
        next = line_insert_group(
            line, group, (struct group){.brand = brand, .first = cell, .last = cell, .boxes = 1});
    }
    line_measure(line, next);
}

void line_fill(struct line *line, int32_t cell, int32_t content)
{
    int32_t group = line_group_at(line, cell);
    cells_set(&line->cells, cell, content == RESLOT_BLOCKED ? KIND_BLOCKED : KIND_BOX);
    if (content != RESLOT_BLOCKED) {
        put_box(line, group, cell, content);
    }
    line_measure(line, group);
}
