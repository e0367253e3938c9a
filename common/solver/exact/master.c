#include "common/solver/exact/master.h"

#include <stdlib.h>

#include "common/solver/exact/simplex.h"

static void fill_entries(struct master *master, struct column *column, int32_t first, int32_t end)
{
    for (int32_t rule = first; rule < end; rule++) {
        column->entries[1 + rule] =
            (float)rule_surplus(master->rules->items[rule], &column->digest);
    }
    budget_spend(master->budget, (int64_t)(end - first) * column->digest.mark_count / 2);
}

static void learn_rules(struct master *master)
{
    for (int32_t i = 0; i < master->column_count && master->known_rules < master->rules->count;
         i++) {
        fill_entries(master, &master->columns[i], master->known_rules, master->rules->count);
    }
    master->known_rules = master->rules->count;
}

/* A new column, or else the one that has been out of the basis longest. */
static struct column *spare_column(struct master *master)
{
    if (master->column_count < lesser(MOST_COLUMNS, 3 * master->rules->count + 20)) {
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
    fill_entries(master, column, 0, master->known_rules);
    return true;
}

void master_forget_rules(struct master *master, int32_t count)
{
    master->known_rules = lesser(master->known_rules, count);
    if (master->row_count > 1 + count) {
        simplex_drop_basis(master);
    }
}

static int64_t pay_of(const struct master *master, const struct column *column,
                      const int64_t *prices)
{
    int64_t pay = (int64_t)column->digest.kept * BOX_WORTH;
    for (int32_t rule = 0; rule < master->known_rules; rule++) {
        pay += prices[rule] * (int64_t)column->entries[1 + rule];
    }
    return pay;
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

bool master_keep_paths(struct master *master, int64_t least_pay, int64_t most_pay)
{
    bool overpaid = false;
    learn_rules(master);
    for (int32_t i = master->column_count - 1; i >= 0; i--) {
        int64_t pay = pay_of(master, &master->columns[i], master->rules->prices);
        overpaid |= pay > most_pay;
        if (pay > most_pay || (pay < least_pay && !master->columns[i].basic)) {
            remove_column(master, i);
        }
    }
    return overpaid;
}

static int64_t clamp_price(double price)
{
    return price > (double)MOST_PRICE ? MOST_PRICE : price > 0 ? (int64_t)(price + 0.5) : 0;
}

static void read_solution(struct master *master, int64_t *prices, int64_t *pay)
{
    for (int32_t rule = 0; rule < master->rules->count; rule++) {
        prices[rule] = clamp_price(-master->duals[1 + rule] * BOX_WORTH);
    }
    for (int32_t i = 0; i < master->column_count; i++) {
        master->columns[i].share = 0;
    }
    master->solution_count++;
    *pay = INT64_MIN;
    for (int32_t row = 0; row < master->row_count; row++) {
        if (master->basis[row] < MOST_COLUMNS) {
            struct column *column = &master->columns[master->basis[row]];
            int64_t paid = pay_of(master, column, prices);
            *pay = paid > *pay ? paid : *pay;
            column->share = master->values[row];
            column->last_used = master->solution_count;
        }
    }
}

bool master_solve(struct master *master, int64_t reach, int64_t *prices, int64_t *pay)
{
    learn_rules(master);
    for (int32_t rule = 0; rule < master->rules->count; rule++) {
        int64_t price = master->rules->prices[rule];
        master->lowest[1 + rule] = (double)clamp_price((double)(price - reach)) / BOX_WORTH;
        master->highest[1 + rule] = (double)clamp_price((double)(price + reach)) / BOX_WORTH;
    }
    if (!simplex_solve(master)) {
        return false;
    }
    read_solution(master, prices, pay);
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
