/* First the primal simplex method, with a dense inverse that is kept from one solution to the next.
 * New columns, new rows and new limits on the prices all leave the basis feasible, so a solution
 * takes only a few pivots. Then the pool of columns. */
#include "common/solver/exact/master.h"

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

static void simplex_drop_basis(struct master *master)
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

/* Gives the basis a row for every constraint. */
static bool catch_up(struct master *master)
{
    int32_t rows = 1 + master->constraints->count;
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

static bool simplex_solve(struct master *master)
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

static void fill_entries(struct master *master, struct column *column, int32_t first, int32_t end)
{
    for (int32_t constraint = first; constraint < end; constraint++) {
        column->entries[1 + constraint] =
            (float)constraint_surplus(master->constraints->items[constraint], &column->digest);
    }
    budget_spend(master->budget, (int64_t)(end - first) * column->digest.mark_count / 2);
}

static void learn_constraints(struct master *master)
{
    for (int32_t i = 0;
         i < master->column_count && master->known_constraints < master->constraints->count; i++) {
        fill_entries(master, &master->columns[i], master->known_constraints,
                     master->constraints->count);
    }
    master->known_constraints = master->constraints->count;
}

/* A new column, or else the one that has been out of the basis longest. */
static struct column *spare_column(struct master *master)
{
    if (master->column_count < lesser(MOST_COLUMNS, 3 * master->constraints->count + 20)) {
        return &master->columns[master->column_count++];
    }
    struct column *oldest = NULL;
    for (int32_t i = 0; i < master->column_count; i++) {
        struct column *column = &master->columns[i];
        if (!column->basic && (oldest == NULL || column->last_used < oldest->last_used)) {
            oldest = column;
        }
    }
    return oldest;
}

bool master_add_path(struct master *master, struct digest *digest)
{
    struct column *column = spare_column(master);
    if (column->entries == NULL) {
        column->entries = budget_alloc(master->budget, MOST_ROWS, sizeof *column->entries);
    }
    if (column->entries == NULL) {
        return false;
    }
    struct digest spare = column->digest;
    master->mark_capacity += digest->mark_capacity - spare.mark_capacity;
    column->digest = *digest;
    column->share = 0;
    column->last_used = master->solution_count;
    *digest = spare;
    column->entries[0] = 1;
    fill_entries(master, column, 0, master->known_constraints);
    return true;
}

void master_forget_constraints(struct master *master, int32_t count)
{
    master->known_constraints = lesser(master->known_constraints, count);
    if (master->row_count > 1 + count) {
        simplex_drop_basis(master);
    }
}

static int64_t value_of(const struct master *master, const struct column *column,
                        const int64_t *prices)
{
    int64_t value = (int64_t)column->digest.kept * BOX_VALUE;
    for (int32_t constraint = 0; constraint < master->known_constraints; constraint++) {
        value += prices[constraint] * (int64_t)column->entries[1 + constraint];
    }
    return value;
}

static void remove_column(struct master *master, int32_t index)
{
    if (master->columns[index].basic) {
        simplex_drop_basis(master);
    }
    int32_t last = --master->column_count;
    struct column removed = master->columns[index];
    master->columns[index] = master->columns[last];
    master->columns[last] = removed;
    for (int32_t row = 0; row < master->row_count; row++) {
        master->basis[row] = master->basis[row] == last ? index : master->basis[row];
    }
}

bool master_keep_paths(struct master *master, int64_t least_value, int64_t most_value)
{
    bool stale = false;
    learn_constraints(master);
    for (int32_t i = master->column_count - 1; i >= 0; i--) {
        int64_t value = value_of(master, &master->columns[i], master->constraints->prices);
        stale |= value > most_value;
        if (value > most_value || (value < least_value && !master->columns[i].basic)) {
            remove_column(master, i);
        }
    }
    return stale;
}

static int64_t clamp_price(double price)
{
    return price > (double)MOST_PRICE ? MOST_PRICE : price > 0 ? (int64_t)(price + 0.5) : 0;
}

static void read_solution(struct master *master, int64_t *prices, int64_t *value)
{
    for (int32_t constraint = 0; constraint < master->constraints->count; constraint++) {
        prices[constraint] = clamp_price(-master->duals[1 + constraint] * BOX_VALUE);
    }
    for (int32_t i = 0; i < master->column_count; i++) {
        master->columns[i].share = 0;
    }
    master->solution_count++;
    *value = INT64_MIN;
    for (int32_t row = 0; row < master->row_count; row++) {
        if (master->basis[row] < MOST_COLUMNS) {
            struct column *column = &master->columns[master->basis[row]];
            int64_t worth = value_of(master, column, prices);
            *value = worth > *value ? worth : *value;
            column->share = master->values[row];
            column->last_used = master->solution_count;
        }
    }
}

bool master_solve(struct master *master, int64_t radius, int64_t *prices, int64_t *value)
{
    learn_constraints(master);
    for (int32_t constraint = 0; constraint < master->constraints->count; constraint++) {
        int64_t price = master->constraints->prices[constraint];
        master->lowest[1 + constraint] = (double)clamp_price((double)(price - radius)) / BOX_VALUE;
        master->highest[1 + constraint] = (double)clamp_price((double)(price + radius)) / BOX_VALUE;
    }
    if (!simplex_solve(master)) {
        return false;
    }
    read_solution(master, prices, value);
    return true;
}

void master_free(struct master *master)
{
    for (int32_t i = 0; i < MOST_COLUMNS; i++) {
        free(master->columns[i].digest.marks);
        free(master->columns[i].entries);
    }
    free(master->inverse);
}
