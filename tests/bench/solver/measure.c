/* Times the solver in one process: bench_solver MEASURE < CASE prints one JSON object.
 *
 * A case is 32-bit integers: the cells' count, the brands' count, each cell's content, and each
 * brand's incoming boxes. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/solver/line.h"

enum {
    BUDGET_NS = 30000000, /* for the rounds of one measure */
    LEAST_ROUNDS = 5,
    MOST_ROUNDS = 2001,
    RECEIPT_BOXES = 10,
    PROOF_LIMIT_MS = 60000,
};

struct bench {
    int32_t cell_count;
    int32_t brand_count;
    int32_t *cells;
    int32_t *incoming;
    struct random random;
    struct reslot_solver *kept; /* for the measures that keep one between rounds */
    struct line kept_line;

    int64_t objective;
    int32_t relocations;
    int32_t lower_bound;
    size_t heap_bytes;
};

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "bench_solver: cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static int32_t *read_numbers(int32_t count)
{
    int32_t *numbers = memory_alloc((size_t)count, sizeof *numbers);
    require(fread(numbers, sizeof *numbers, (size_t)count, stdin) == (size_t)count,
            "read the case");
    return numbers;
}

static void build_line(const struct bench *bench, struct line *line)
{
    require(line_read(line, line_array_reader, bench->cells, bench->cell_count) == RESLOT_OK &&
                line_reserve_brand(line, bench->brand_count),
            "build the line");
}

static void solve_flow(struct bench *bench, struct line *line)
{
    for (int32_t brand = 0; brand < bench->brand_count; brand++) {
        if (bench->incoming[brand] > 0) {
            line_receive(line, brand, bench->incoming[brand]);
        }
    }
    flow_settle(&line->flow);
    bench->objective = line->flow.objective;
}

/* The flow for the whole receipt, on a new line with no potentials yet. */
static int64_t time_core(struct bench *bench)
{
    struct line line;
    build_line(bench, &line);
    int64_t start_ns = clock_steady_ns();
    solve_flow(bench, &line);
    int64_t elapsed_ns = clock_steady_ns() - start_ns;
    line_release(&line);
    return elapsed_ns;
}

/* One more box of a brand in the receipt. Every round takes another brand. */
static int64_t time_one_more(struct bench *bench)
{
    struct line *line = &bench->kept_line;
    if (line->groups == NULL) {
        build_line(bench, line);
        solve_flow(bench, line);
    }
    require(line->incoming < line->cells.free_count, "fit one more box");
    int32_t brand = line->receivers[random_below(&bench->random, line->receiver_count)];
    int64_t start_ns = clock_steady_ns();
    line_receive(line, brand, 1);
    flow_settle(&line->flow);
    return clock_steady_ns() - start_ns;
}

static struct reslot_solver *create(const struct bench *bench)
{
    struct reslot_solver *solver;
    require(reslot_solver_create(bench->cells, bench->cell_count, &solver) == RESLOT_OK, "create");
    return solver;
}

static size_t heap_in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

/* From the array of cells to the ordered moves. */
static int64_t time_plan(struct bench *bench, enum reslot_method method)
{
    struct reslot_options options = {.method = method, .time_limit_ms = PROOF_LIMIT_MS};
    struct reslot_plan plan;
    size_t heap_before = heap_in_use();
    int64_t start_ns = clock_steady_ns();
    struct reslot_solver *solver = create(bench);
    for (int32_t brand = 0; brand < bench->brand_count; brand++) {
        int32_t boxes = bench->incoming[brand];
        require(boxes == 0 || reslot_solver_add(solver, brand, boxes) == RESLOT_OK, "add");
    }
    require(reslot_solver_plan(solver, &options, &plan) == RESLOT_OK, "plan");
    int64_t elapsed_ns = clock_steady_ns() - start_ns;
    if (bench->heap_bytes == 0) {
        bench->heap_bytes = heap_in_use() - heap_before;
    }
    bench->objective = plan.assignment_objective;
    bench->relocations = plan.relocations;
    bench->lower_bound = plan.lower_bound;
    reslot_plan_free(&plan);
    reslot_solver_destroy(solver);
    return elapsed_ns;
}

static int64_t time_assignment(struct bench *bench)
{
    return time_plan(bench, RESLOT_ASSIGNMENT);
}

static int64_t time_exact(struct bench *bench)
{
    return time_plan(bench, RESLOT_EXACT);
}

static void adopt(struct reslot_solver *solver, const struct reslot_plan *plan)
{
    struct reslot_change *changes = memory_alloc(2 * plan->move_count, sizeof *changes);
    size_t count = 0;
    for (const struct reslot_move *move = plan->moves; move < plan->moves + plan->move_count;
         move++) {
        if (move->from != RESLOT_NO_CELL) {
            changes[count++] = (struct reslot_change){move->from, RESLOT_FREE};
        }
        if (move->to != RESLOT_NO_CELL) {
            changes[count++] = (struct reslot_change){move->to, move->brand};
        }
    }
    require(reslot_solver_change(solver, changes, count) == RESLOT_OK, "adopt the plan");
    free(changes);
}

static void pick_boxes(struct bench *bench)
{
    for (int32_t picked = 0; picked < RECEIPT_BOXES;) {
        struct reslot_change pick = {random_below(&bench->random, bench->cell_count), RESLOT_FREE};
        if (reslot_solver_cell(bench->kept, pick.cell) >= 0) {
            require(reslot_solver_change(bench->kept, &pick, 1) == RESLOT_OK, "pick");
            picked++;
        }
    }
}

/* What the planner does with a receipt, after as many picks. Every tenth brand is a new one. */
static int64_t time_receipt(struct bench *bench)
{
    if (bench->kept == NULL) {
        bench->kept = create(bench);
    }
    pick_boxes(bench);
    int32_t brand = random_below(&bench->random, 10) == 0
                        ? bench->brand_count++
                        : random_below(&bench->random, bench->brand_count);
    struct reslot_options options = {.method = RESLOT_ASSIGNMENT};
    struct reslot_plan plan;
    int64_t start_ns = clock_steady_ns();
    require(reslot_solver_add(bench->kept, brand, RECEIPT_BOXES) == RESLOT_OK &&
                reslot_solver_plan(bench->kept, &options, &plan) == RESLOT_OK &&
                reslot_solver_withdraw(bench->kept, brand, RECEIPT_BOXES) == RESLOT_OK,
            "plan the receipt");
    adopt(bench->kept, &plan);
    reslot_plan_free(&plan);
    return clock_steady_ns() - start_ns;
}

static const struct measure {
    const char *name;
    int64_t (*time_round)(struct bench *bench);
    int32_t most_rounds;
} measures[] = {
    {"core", time_core, MOST_ROUNDS},
    {"one-more", time_one_more, 501},
    {"assignment", time_assignment, MOST_ROUNDS},
    {"exact", time_exact, MOST_ROUNDS},
    {"receipt", time_receipt, 501},
};

static int compare_times(const void *first, const void *second)
{
    int64_t difference = *(const int64_t *)first - *(const int64_t *)second;
    return (difference > 0) - (difference < 0);
}

static void report(struct bench *bench, const struct measure *measure)
{
    int64_t times_ns[MOST_ROUNDS];
    int64_t total_ns = 0;
    int32_t rounds = 0;
    int64_t deadline_ns = clock_steady_ns() + BUDGET_NS;
    while (rounds < LEAST_ROUNDS ||
           (rounds < measure->most_rounds && clock_steady_ns() < deadline_ns)) {
        total_ns += times_ns[rounds++] = measure->time_round(bench);
    }
    qsort(times_ns, (size_t)rounds, sizeof *times_ns, compare_times);
    int64_t median_ns = times_ns[rounds / 2];
    printf("{\"seconds\": %g, \"mean_seconds\": %g, \"objective\": %lld, \"relocations\": %d, "
           "\"lower_bound\": %d, \"heap_bytes\": %zu}\n",
           (double)median_ns / 1e9, (double)total_ns / rounds / 1e9, (long long)bench->objective,
           bench->relocations, bench->lower_bound, bench->heap_bytes);
}

int main(int argc, char **argv)
{
    const struct measure *measure = NULL;
    for (size_t i = 0; argc == 2 && i < COUNT_OF(measures); i++) {
        measure = strcmp(argv[1], measures[i].name) == 0 ? &measures[i] : measure;
    }
    if (measure == NULL) {
        fputs("usage: bench_solver core|one-more|assignment|exact|receipt < CASE\n", stderr);
        return 2;
    }
    int32_t *counts = read_numbers(2);
    struct bench bench = {.cell_count = counts[0], .brand_count = counts[1]};
    bench.cells = read_numbers(bench.cell_count);
    bench.incoming = read_numbers(bench.brand_count);
    report(&bench, measure);
    reslot_solver_destroy(bench.kept);
    line_release(&bench.kept_line);
    free(bench.cells);
    free(bench.incoming);
    free(counts);
    return EXIT_SUCCESS;
}
