/* Builds a line in one pass over the shelf. */
#include "common/solver/line.h"

enum {
    STRIDE = 16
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
    line_insert_group(line, last, group);
    return true;
}

void line_measure_all(struct line *line)
{
    int32_t group = NO_GROUP;
    do {
        line_measure(line, group);
        group = line_next(line, group);
    } while (group != NO_GROUP);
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

enum reslot_status line_read(struct line *line, const int32_t *contents, int32_t cell_count)
{
    if (!line_init(line, cell_count)) {
        return RESLOT_NO_MEMORY;
    }
    for (int32_t start = 0, end; start < cell_count; start = end) {
        if (!line_takes(contents[start])) {
            return RESLOT_INVALID;
        }
        end = run_end(contents, start, cell_count);
        if (!append_run(line, contents[start], start, end)) {
            return RESLOT_NO_MEMORY;
        }
    }
    line_measure_all(line);
    return RESLOT_OK;
}
