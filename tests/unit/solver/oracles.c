#include "tests/unit/solver/oracles.h"

#include <stdlib.h>

#include "common/base/memory.h"

enum {
    HUGE_COST = 1 << 29
};

/* Rows are boxes and columns are free cells, both counted from 1; column 0 holds the new row. */
struct column {
    int32_t brands_before;
    int32_t row;
    int32_t potential;
    int32_t slack;
    int32_t previous;
    bool visited;
};

struct row {
    int32_t brands_before;
    int32_t potential;
};

static int32_t brands_between(const struct row *row, const struct column *column)
{
    int32_t difference = column->brands_before - row->brands_before;
    return difference > 0 ? difference - 1 : -difference;
}

static int32_t visit(struct row *rows, struct column *columns, int32_t count, int32_t at)
{
    const struct row *row = &rows[columns[at].row];
    int32_t nearest = 0;
    columns[at].visited = true;
    for (int32_t j = 1; j <= count; j++) {
        struct column *column = &columns[j];
        int32_t slack = brands_between(row, column) - row->potential - column->potential;
        if (!column->visited && slack < column->slack) {
            column->slack = slack;
            column->previous = at;
        }
        if (!column->visited && (nearest == 0 || column->slack < columns[nearest].slack)) {
            nearest = j;
        }
    }
    int32_t step = columns[nearest].slack;
    for (int32_t j = 0; j <= count; j++) {
        if (columns[j].visited) {
            rows[columns[j].row].potential += step;
            columns[j].potential -= step;
        } else {
            columns[j].slack -= step;
        }
    }
    return nearest;
}

static void assign_row(struct row *rows, struct column *columns, int32_t count, int32_t row)
{
    for (int32_t j = 0; j <= count; j++) {
        columns[j].slack = HUGE_COST;
        columns[j].visited = false;
    }
    int32_t at = 0;
    columns[0].row = row;
    while (columns[at].row != 0) {
        at = visit(rows, columns, count, at);
    }
    for (; at != 0; at = columns[at].previous) {
        columns[at].row = columns[columns[at].previous].row;
    }
}

int64_t dense_objective(const struct model *model)
{
    struct row *rows = memory_alloc((size_t)model->cell_count + 1, sizeof *rows);
    struct column *columns = memory_alloc((size_t)model->cell_count + 1, sizeof *columns);
    int32_t row_count = 0;
    int32_t column_count = 0;
    for (int32_t cell = 0, brands = 0, previous = RESLOT_FREE; cell < model->cell_count; cell++) {
        int32_t content = model->cells[cell];
        if (content == RESLOT_FREE) {
            columns[++column_count].brands_before = brands;
        } else if (content >= 0 && content != previous) {
            for (int32_t box = 0; box < model->incoming[content]; box++) {
                rows[++row_count].brands_before = brands;
            }
            brands++;
            previous = content;
        }
    }
    for (int32_t row = 1; row <= row_count; row++) {
        assign_row(rows, columns, column_count, row);
    }
    int64_t objective = 0;
    for (int32_t j = 1; j <= column_count; j++) {
        objective += columns[j].row == 0 ? 0 : brands_between(&rows[columns[j].row], &columns[j]);
    }
    free(rows);
    free(columns);
    return objective;
}

enum {
    SETS = 1 << ORACLE_BRANDS
};

static void keep_more(int32_t *kept, int32_t candidate)
{
    *kept = candidate > *kept ? candidate : *kept;
}

/* Tries every span that starts at `start` for one brand. */
static void try_spans(const struct model *model, int32_t start, int32_t set, int32_t brand,
                      bool packed, int32_t (*kept)[SETS])
{
    int32_t needed = model_boxes(model, brand) + model->incoming[brand];
    int32_t staying = kept[start][set];
    for (int32_t end = start; end <= model->cell_count && (needed >= 0 || !packed); end++) {
        if (needed <= 0) {
            keep_more(&kept[end][set | 1 << brand], staying);
        }
        if (end < model->cell_count) {
            needed -= model->cells[end] != RESLOT_BLOCKED;
            staying += model->cells[end] == brand;
        }
    }
}

/* kept[cell][set] is the most boxes that stay when that set of brands ends up before that cell. */
int32_t fewest_relocations(const struct model *model, bool packed)
{
    int32_t(*kept)[SETS] = memory_alloc((size_t)model->cell_count + 2, sizeof *kept);
    kept[0][0] = 1; /* counts are one too high, so that 0 means impossible */
    for (int32_t cell = 0; cell <= model->cell_count; cell++) {
        for (int32_t set = 0; set < SETS; set++) {
            keep_more(&kept[cell + 1][set], kept[cell][set]);
            for (int32_t brand = 0; kept[cell][set] > 0 && brand < ORACLE_BRANDS; brand++) {
                if ((set >> brand & 1) == 0) {
                    try_spans(model, cell, set, brand, packed, kept);
                }
            }
        }
    }
    int32_t relocations = 1 - kept[model->cell_count][SETS - 1];
    for (int32_t brand = 0; brand < ORACLE_BRANDS; brand++) {
        relocations += model_boxes(model, brand);
    }
    free(kept);
    return relocations;
}
