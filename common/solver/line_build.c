/* Builds a line in one pass over the shelf. */
#include <string.h>

#include "common/solver/line.h"
#include "common/solver/numbers.h"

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
    line_insert_group(line, last, group);
    line_measure(line, last);
    return true;
}

void line_finish(struct line *line)
{
    line_measure(line, line_previous(line, NO_GROUP));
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
