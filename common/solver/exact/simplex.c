#include "common/solver/exact/simplex.h"

#include <stdlib.h>
#include <string.h>

#define TOLERANCE 1e-7

enum {
    NO_VARIABLE = -1,
    PIVOTS_PER_ROW = 20,
    PIVOTS_PER_START = 2000, /* rounding errors add up in the inverse */
};

static int32_t slack_of(int32_t row, bool under)
{
    return MOST_COLUMNS + 2 * row + under;
}

static int32_t row_of_slack(int32_t variable)
{
    return (variable - MOST_COLUMNS) / 2;
}

static double sign_of_slack(int32_t variable)
{
    return (variable - MOST_COLUMNS) % 2 == 1 ? 1 : -1;
}

static double *inverse_row(const struct master *master, int32_t row)
{
    return master->inverse + (ptrdiff_t)row * master->stride;
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        to[i] += factor * from[i];
    }
}

static double dot(const double *values, const float *entries, int32_t count)
{
    double sums[4] = {0};
    int32_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (int32_t lane = 0; lane < 4; lane++) {
            sums[lane] += values[i + lane] * entries[i + lane];
        }
    }
    for (; i < count; i++) {
        sums[0] += values[i] * entries[i];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void simplex_drop_basis(struct master *master)
{
    for (int32_t i = 0; i < master->column_count; i++) {
        master->columns[i].basic = false;
    }
    master->row_count = 0;
}

static void start_basis(struct master *master)
{
    int32_t newest = 0;
    for (int32_t i = 0; i < master->column_count; i++) {
        newest = master->columns[i].last_used >= master->columns[newest].last_used ? i : newest;
    }
    master->columns[newest].basic = true;
    master->basis[0] = newest;
    master->values[0] = 1;
    master->inverse[0] = 1;
    master->row_count = 1;
    master->pivots = 0;
}

/* The next row joins with whichever of its slacks makes it hold. Each row is eased by a different
 * tiny amount, which keeps the simplex method from stalling. */
static void extend_basis(struct master *master)
{
    int32_t row = master->row_count++;
    double *added = inverse_row(master, row);
    double surplus = 1e-6 * (1 + (row * 37 % 101) / 101.0);
    memset(added, 0, (size_t)row * sizeof *added);
    for (int32_t i = 0; i < row; i++) {
        inverse_row(master, i)[row] = 0;
        if (master->basis[i] < MOST_COLUMNS) {
            double entry = master->columns[master->basis[i]].entries[row];
            surplus += entry * master->values[i];
            add_multiple(added, inverse_row(master, i), -entry, row);
        }
    }
    added[row] = 1;
    master->basis[row] = slack_of(row, surplus < 0);
    master->values[row] = surplus < 0 ? -surplus : surplus;
    for (int32_t i = 0; i <= row; i++) {
        added[i] *= sign_of_slack(master->basis[row]);
    }
}

/* Gives the basis a row for every rule. */
static bool catch_up(struct master *master)
{
    int32_t rows = 1 + master->rules->count;
    if (rows > master->stride) {
        free(master->inverse);
        master->stride = lesser(2 * rows + 14, MOST_ROWS);
        master->inverse =
            budget_alloc(master->budget, (int64_t)master->stride * master->stride, sizeof(double));
        master->pivots = PIVOTS_PER_START;
    }
    if (master->budget->spent) {
        return false;
    }
    if (master->row_count == 0 || master->pivots >= PIVOTS_PER_START) {
        simplex_drop_basis(master);
        start_basis(master);
    }
    while (master->row_count < rows) {
        extend_basis(master);
    }
    return true;
}

/* Boxes are counted from those of the first column, to keep the numbers small. */
static double gain_of(const struct master *master, int32_t variable)
{
    if (variable >= MOST_COLUMNS) {
        int32_t row = row_of_slack(variable);
        return sign_of_slack(variable) > 0 ? -master->highest[row] : master->lowest[row];
    }
    return master->columns[variable].digest.kept - master->columns[0].digest.kept;
}

static void compute_duals(struct master *master)
{
    memset(master->duals, 0, (size_t)master->row_count * sizeof *master->duals);
    for (int32_t row = 0; row < master->row_count; row++) {
        add_multiple(master->duals, inverse_row(master, row), gain_of(master, master->basis[row]),
                     master->row_count);
    }
}

static int32_t choose_entering(const struct master *master, double *gain)
{
    int32_t best = NO_VARIABLE;
    *gain = 100 * TOLERANCE;
    for (int32_t slack = slack_of(1, false); slack < slack_of(master->row_count, false); slack++) {
        double reduced =
            gain_of(master, slack) - sign_of_slack(slack) * master->duals[row_of_slack(slack)];
        if (reduced > *gain) {
            *gain = reduced;
            best = slack;
        }
    }
    for (int32_t i = 0; i < master->column_count; i++) {
        const struct column *column = &master->columns[i];
        double reduced = column->basic ? 0
                                       : gain_of(master, i) -
                                             dot(master->duals, column->entries, master->row_count);
        if (reduced > *gain) {
            *gain = reduced;
            best = i;
        }
    }
    return best;
}

/* Fills `direction` with the entering variable in terms of the basis, and returns the row whose
 * variable reaches 0 first. */
static int32_t choose_leaving(const struct master *master, int32_t entering, double *direction)
{
    int32_t leaving = NO_VARIABLE;
    for (int32_t row = 0; row < master->row_count; row++) {
        const double *inverse = inverse_row(master, row);
        direction[row] = entering < MOST_COLUMNS
                             ? dot(inverse, master->columns[entering].entries, master->row_count)
                             : sign_of_slack(entering) * inverse[row_of_slack(entering)];
        if (direction[row] > TOLERANCE &&
            (leaving == NO_VARIABLE ||
             master->values[row] * direction[leaving] < master->values[leaving] * direction[row])) {
            leaving = row;
        }
    }
    return leaving;
}

static void set_basic(struct master *master, int32_t variable, bool basic)
{
    if (variable < MOST_COLUMNS) {
        master->columns[variable].basic = basic;
    }
}

/* False at the optimum. */
static bool pivot(struct master *master)
{
    double direction[MOST_ROWS];
    double gain = 0;
    int32_t entering = choose_entering(master, &gain);
    int32_t leaving =
        entering == NO_VARIABLE ? entering : choose_leaving(master, entering, direction);
    if (leaving == NO_VARIABLE) {
        return false;
    }
    double *pivot_row = inverse_row(master, leaving);
    double scale = 1 / direction[leaving];
    for (int32_t i = 0; i < master->row_count; i++) {
        pivot_row[i] *= scale;
    }
    master->values[leaving] *= scale;
    for (int32_t row = 0; row < master->row_count; row++) {
        if (row != leaving && direction[row] != 0) {
            add_multiple(inverse_row(master, row), pivot_row, -direction[row], master->row_count);
            double value = master->values[row] - direction[row] * master->values[leaving];
            master->values[row] = value > 0 ? value : 0;
        }
    }
    add_multiple(master->duals, pivot_row, gain, master->row_count);
    set_basic(master, master->basis[leaving], false);
    set_basic(master, entering, true);
    master->basis[leaving] = entering;
    master->pivots++;
    return true;
}

bool simplex_solve(struct master *master)
{
    if (!catch_up(master)) {
        return false;
    }
    compute_duals(master);
    int64_t effort =
        (int64_t)master->row_count * (master->row_count + master->column_count) / 3 + 50;
    int32_t pivots_left = PIVOTS_PER_ROW * master->row_count;
    while (budget_spend(master->budget, effort) && pivots_left > 0 && pivot(master)) {
        pivots_left--;
    }
    return !master->budget->spent;
}
