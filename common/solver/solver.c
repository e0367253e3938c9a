#include <stdlib.h>
#include <string.h>

#include "common/solver/exact/exact.h"

enum { MOST_BRANDS = 1 << 24 };

struct reslot_solver {
    int32_t *cells, cell_count, *incoming, brand_count;
    int64_t room;
};

struct work {
    int32_t *cell_of, *content, *need, *owner, *dock, *next;
    struct span *runs, *spans;
};

static enum reslot_status know_brand(struct reslot_solver *solver, int32_t brand)
{
    if (brand < RESLOT_BLOCKED || brand >= MOST_BRANDS) {
        return RESLOT_INVALID;
    }
    for (; solver->brand_count <= brand; solver->brand_count++) {
        int32_t *grown = realloc(solver->incoming, ((size_t)brand + 1) * sizeof *grown);
        if (grown == NULL) {
            return RESLOT_NO_MEMORY;
        }
        solver->incoming = grown;
        grown[solver->brand_count] = 0;
    }
    return RESLOT_OK;
}

enum reslot_status reslot_solver_create(const int32_t *cells, int32_t cell_count,
                                        struct reslot_solver **solver)
{
    *solver = NULL;
    if (cell_count < 0) {
        return RESLOT_INVALID;
    }
    struct reslot_solver *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return RESLOT_NO_MEMORY;
    }
    made->cells = calloc((size_t)cell_count + 1, sizeof *cells);
    made->cell_count = cell_count;
    enum reslot_status status = made->cells ? know_brand(made, 0) : RESLOT_NO_MEMORY;
    for (int32_t cell = 0; cell < cell_count && status == RESLOT_OK; cell++) {
        made->cells[cell] = cells[cell];
        made->room += cells[cell] == RESLOT_FREE;
        status = know_brand(made, cells[cell]);
    }
    if (status != RESLOT_OK) {
        reslot_solver_destroy(made);
        return status;
    }
    *solver = made;
    return RESLOT_OK;
}

void reslot_solver_destroy(struct reslot_solver *solver)
{
    if (solver != NULL) {
        free(solver->cells);
        free(solver->incoming);
        free(solver);
    }
}

int32_t reslot_solver_cell(const struct reslot_solver *solver, int32_t cell)
{
    return cell >= 0 && cell < solver->cell_count ? solver->cells[cell] : RESLOT_BLOCKED;
}

static int32_t set_cell(struct reslot_solver *solver, int32_t cell, int32_t content)
{
    int32_t before = solver->cells[cell];
    solver->room += (content == RESLOT_FREE) - (before == RESLOT_FREE);
    solver->cells[cell] = content;
    return before;
}

enum reslot_status reslot_solver_change(struct reslot_solver *solver,
                                        const struct reslot_change *changes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (changes[i].cell < 0 || changes[i].cell >= solver->cell_count) {
            return RESLOT_INVALID;
        }
        enum reslot_status status = know_brand(solver, changes[i].content);
        if (status != RESLOT_OK) {
            return status;
        }
    }
    int32_t *before = calloc(count + 1, sizeof *before);
    if (before == NULL) {
        return RESLOT_NO_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        before[i] = set_cell(solver, changes[i].cell, changes[i].content);
    }
    bool fits = solver->room >= 0;
    while (!fits && count-- > 0) {
        set_cell(solver, changes[count].cell, before[count]);
    }
    free(before);
    return fits ? RESLOT_OK : RESLOT_NO_ROOM;
}

enum reslot_status reslot_solver_add(struct reslot_solver *solver, int32_t brand, int32_t boxes)
{
    enum reslot_status status = brand < 0 || boxes < 0 ? RESLOT_INVALID : know_brand(solver, brand);
    if (status != RESLOT_OK) {
        return status;
    }
    if (boxes > solver->room) {
        return RESLOT_NO_ROOM;
    }
    solver->incoming[brand] += boxes;
    solver->room -= boxes;
    return RESLOT_OK;
}

enum reslot_status reslot_solver_withdraw(struct reslot_solver *solver, int32_t brand,
                                          int32_t boxes)
{
    if (brand < 0 || brand >= solver->brand_count || boxes < 0 || boxes > solver->incoming[brand]) {
        return RESLOT_INVALID;
    }
    solver->incoming[brand] -= boxes;
    solver->room += boxes;
    return RESLOT_OK;
}

static struct problem describe(const struct reslot_solver *solver, struct work *work, bool packed)
{
    struct problem problem = {0, work->runs, 0, solver->incoming, solver->brand_count, true};
    for (int32_t cell = 0; cell < solver->cell_count; cell++) {
        int32_t brand = solver->cells[cell], at = problem.position_count;
        if (brand == RESLOT_BLOCKED) {
            continue;
        }
        if (brand >= 0 && (at == 0 || work->content[at - 1] != brand)) {
            work->runs[problem.run_count++] = (struct span){brand, at, 0};
            problem.packed &= packed || work->need[brand] == 0;
        }
        if (brand >= 0) {
            work->runs[problem.run_count - 1].length++;
            work->need[brand]++;
        }
        work->cell_of[at] = cell;
        work->content[problem.position_count++] = brand;
    }
    for (int32_t brand = 0; brand < solver->brand_count; brand++) {
        work->need[brand] += work->dock[brand] = solver->incoming[brand];
    }
    return problem;
}

/* Each brand starts where its first box is, as far as the others allow. */
static struct layout lay_out(const struct problem *problem, struct work *work)
{
    struct layout layout = {work->spans, 0, 0};
    int32_t end = 0;
    for (int32_t i = 0; i < problem->run_count + problem->brand_count; i++) {
        struct span run = i < problem->run_count ? problem->runs[i]
                                                 : (struct span){i - problem->run_count, 0, 0};
        if (work->need[run.brand] > 0) {
            run = (struct span){run.brand, run.start > end ? run.start : end, work->need[run.brand]};
            work->need[run.brand] = 0;
            work->spans[layout.span_count++] = run;
            end = run.start + run.length;
        } else if (run.length > 0 && !problem->packed &&
                   work->spans[layout.span_count - 1].brand == run.brand &&
                   run.start + run.length > end) {
            end = run.start + run.length;
        }
    }
    end = problem->position_count;
    for (int32_t i = layout.span_count; i-- > 0;) {
        struct span *span = &work->spans[i];
        end = span->start = span->start + span->length > end ? end - span->length : span->start;
    }
    return layout;
}

static int32_t paint(const struct problem *problem, const struct layout *layout, struct work *work)
{
    int32_t relocations = 0;
    memset(work->owner, 0xFF, (size_t)problem->position_count * sizeof *work->owner);
    for (int32_t i = 0; i < layout->span_count; i++) {
        struct span span = layout->spans[i];
        for (int32_t at = span.start; at < span.start + span.length; at++) {
            work->owner[at] = span.brand;
        }
        work->need[span.brand] = span.start;
    }
    for (int32_t at = 0; at < problem->position_count; at++) {
        relocations += work->content[at] >= 0 && work->content[at] != work->owner[at];
    }
    return relocations;
}

static int32_t take_cell(struct work *work, int32_t brand)
{
    while (work->content[work->need[brand]] == brand) {
        work->need[brand]++;
    }
    return work->need[brand]++;
}

static void order(const struct problem *problem, struct work *work, struct reslot_plan *plan)
{
    int32_t *to = work->next, *stack = work->owner;
    for (int32_t at = 0; at < problem->position_count; at++) {
        int32_t brand = work->content[at];
        to[at] = brand >= 0 && brand != work->owner[at] ? take_cell(work, brand) : -1;
    }
    for (int32_t first = 0; first < problem->position_count; first++) {
        int32_t depth = 0;
        for (int32_t at = first; to[at] >= 0 && (depth == 0 || at != first); at = to[at]) {
            stack[depth++] = at;
        }
        bool cycle = depth > 0 && to[stack[depth - 1]] == first;
        if (cycle) {
            plan->moves[plan->move_count++] = (struct reslot_move){
                RESLOT_LIFT, work->content[first], work->cell_of[first], RESLOT_NO_CELL};
        }
        while (depth-- > 0) {
            int32_t at = stack[depth];
            bool drop = cycle && depth == 0;
            plan->moves[plan->move_count++] = (struct reslot_move){
                drop ? RESLOT_DROP : RESLOT_RELOCATE, work->content[at],
                drop ? RESLOT_NO_CELL : work->cell_of[at], work->cell_of[to[at]]};
            to[at] = -1;
        }
    }
    for (int32_t brand = 0; brand < problem->brand_count; brand++) {
        for (int32_t box = 0; box < work->dock[brand]; box++, plan->incoming++) {
            plan->moves[plan->move_count++] = (struct reslot_move){
                RESLOT_PUTAWAY, brand, RESLOT_NO_CELL, work->cell_of[take_cell(work, brand)]};
        }
    }
}

enum reslot_status reslot_solver_plan(struct reslot_solver *solver,
                                      const struct reslot_options *options,
                                      struct reslot_plan *plan)
{
    size_t size = (size_t)solver->cell_count + (size_t)solver->brand_count;
    int32_t *numbers = calloc(6 * size, sizeof *numbers);
    struct span *spans = calloc(2 * size, sizeof *spans);
    *plan = (struct reslot_plan){.moves = malloc(2 * size * sizeof *plan->moves),
                                 .assignment_objective = -1};
    enum reslot_status status = numbers && spans && plan->moves ? RESLOT_OK : RESLOT_NO_MEMORY;
    if (status == RESLOT_OK) {
        struct work work = {numbers,
                            numbers + size,
                            numbers + 2 * size,
                            numbers + 3 * size,
                            numbers + 4 * size,
                            numbers + 5 * size,
                            spans,
                            spans + size};
        struct problem problem = describe(solver, &work, options->packed);
        struct layout layout = lay_out(&problem, &work);
        plan->assignment_relocations = layout.relocations = paint(&problem, &layout, &work);
        if (options->method == RESLOT_EXACT) {
            status = exact_improve(&problem, options, &layout, &plan->lower_bound);
        }
        plan->relocations = paint(&problem, &layout, &work);
        order(&problem, &work, plan);
    }
    free(numbers);
    free(spans);
    if (status != RESLOT_OK) {
        reslot_plan_free(plan);
    }
    return status;
}

void reslot_plan_free(struct reslot_plan *plan)
{
    free(plan->moves);
    *plan = (struct reslot_plan){0};
}

const char *reslot_status_text(enum reslot_status status)
{
    switch (status) {
    case RESLOT_OK:
        return "done";
    case RESLOT_NO_ROOM:
        return "there are more incoming boxes than free cells";
    case RESLOT_INVALID:
        return "an argument is out of range";
    case RESLOT_NO_MEMORY:
        return "out of memory";
    }
    return "unknown status";
}
