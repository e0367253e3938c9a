#include "services/cli/savings/trial.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/memory.h"

/* Where each of a brand's boxes is. */
struct box_cells {
    int32_t *cells;
    size_t capacity;
    int32_t count;
};

struct shelf_copy {
    struct reslot_settings *settings;
    int32_t *contents; /* as reslot_solver_create takes them */
    int32_t *numbers;  /* of the box in each cell */
    struct box_cells *brands;
};

static void put_down(struct shelf_copy *copy, int32_t brand, int32_t number, int32_t cell)
{
    copy->contents[cell] = brand;
    copy->numbers[cell] = number;
    copy->brands[brand].cells[number] = cell;
}

static void add_box(struct shelf_copy *copy, int32_t brand, int32_t cell)
{
    struct box_cells *boxes = &copy->brands[brand];
    boxes->cells =
        memory_grow(boxes->cells, &boxes->capacity, (size_t)boxes->count + 1, sizeof *boxes->cells);
    put_down(copy, brand, boxes->count++, cell);
}

static struct shelf_copy copy_shelf(const struct shelf *shelf, int32_t brand_count,
                                    struct work work)
{
    struct shelf_copy copy = {
        .settings = work_settings(&work, shelf),
        .contents = shelf_contents(shelf),
        .numbers = memory_alloc((size_t)shelf_cell_count(shelf), sizeof *copy.numbers),
        .brands = memory_alloc((size_t)brand_count, sizeof *copy.brands),
    };
    for (int32_t cell = 0; cell < shelf_cell_count(shelf); cell++) {
        if (copy.contents[cell] >= 0) {
            add_box(&copy, copy.contents[cell], cell);
        }
    }
    return copy;
}

void trial_start(struct trial *trial, const struct shelf *shelf, int32_t brand_count,
                 const struct trial_settings *settings)
{
    *trial = (struct trial){
        .settings = settings,
        .copies = memory_alloc(STRATEGY_COUNT, sizeof *trial->copies),
        .on_dock = memory_alloc((size_t)brand_count, sizeof *trial->on_dock),
        .cell_count = shelf_cell_count(shelf),
        .brand_count = brand_count,
        .random = {settings->seed},
    };
    for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        struct work work = settings->work;
        work.objective = strategy == STRATEGY_LEAST_TIME ? RESLOT_LEAST_TIME : RESLOT_FEWEST_MOVES;
        trial->copies[strategy] = copy_shelf(shelf, brand_count, work);
    }
    for (int32_t cell = 0; cell < trial->cell_count; cell++) {
        trial->boxes += trial->copies->contents[cell] >= 0;
        trial->score.cells += trial->copies->contents[cell] != RESLOT_BLOCKED;
    }
}

struct trial_score trial_finish(struct trial *trial)
{
    for (struct shelf_copy *copy = trial->copies; copy < trial->copies + STRATEGY_COUNT; copy++) {
        for (int32_t brand = 0; brand < trial->brand_count; brand++) {
            free(copy->brands[brand].cells);
        }
        free(copy->brands);
        free(copy->numbers);
        free(copy->contents);
        reslot_settings_destroy(copy->settings);
    }
    free(trial->copies);
    free(trial->on_dock);
    return trial->score;
}

int32_t trial_stock(const struct trial *trial, int32_t brand)
{
    return trial->copies->brands[brand].count;
}

void trial_receive(struct trial *trial, int32_t brand, int32_t boxes)
{
    trial->on_dock[brand] += boxes;
    trial->dock_boxes += boxes;
    trial->boxes += boxes;
}

/* The brand's last box takes over the number. */
void trial_pick(struct trial *trial, int32_t brand)
{
    trial->score.picked++;
    if (trial_stock(trial, brand) == 0) {
        trial_receive(trial, brand, -1);
        return;
    }
    int32_t number = random_below(&trial->random, trial_stock(trial, brand));
    for (struct shelf_copy *copy = trial->copies; copy < trial->copies + STRATEGY_COUNT; copy++) {
        struct box_cells *boxes = &copy->brands[brand];
        int32_t cell = boxes->cells[number];
        put_down(copy, brand, number, boxes->cells[--boxes->count]);
        copy->contents[cell] = RESLOT_FREE;
    }
    trial->boxes--;
}

static enum reslot_status make_plan(const struct trial *trial, enum strategy strategy,
                                    struct reslot_plan *plan, struct reslot_route *route)
{
    const struct shelf_copy *copy = &trial->copies[strategy];
    struct reslot_options options = trial->settings->options;
    options.method = strategy == STRATEGY_ASSIGNMENT ? RESLOT_ASSIGNMENT : RESLOT_EXACT;
    struct reslot_solver *solver = NULL;
    enum reslot_status status = reslot_solver_create(copy->contents, trial->cell_count, &solver);
    for (int32_t brand = 0; brand < trial->brand_count && status == RESLOT_OK; brand++) {
        if (trial->on_dock[brand] > 0) {
            status = reslot_solver_add(solver, brand, trial->on_dock[brand]);
        }
    }
    if (status == RESLOT_OK) {
        status = reslot_solver_route(solver, &options, copy->settings, plan, route);
    }
    reslot_solver_destroy(solver);
    return status;
}

static void carry_out(struct shelf_copy *copy, const struct reslot_plan *plan)
{
    int32_t lifted = 0;
    for (const struct reslot_move *move = plan->moves; move < plan->moves + plan->move_count;
         move++) {
        if (move->from != RESLOT_NO_CELL) {
            copy->contents[move->from] = RESLOT_FREE;
        }
        switch (move->action) {
        case RESLOT_PUTAWAY:
            add_box(copy, move->brand, move->to);
            break;
        case RESLOT_RELOCATE:
            put_down(copy, move->brand, copy->numbers[move->from], move->to);
            break;
        case RESLOT_LIFT:
            lifted = copy->numbers[move->from];
            break;
        case RESLOT_DROP:
            put_down(copy, move->brand, lifted, move->to);
            break;
        }
    }
}

bool trial_store(struct trial *trial, int32_t day, const char *date, struct error *error)
{
    struct trial_score *score = &trial->score;
    score->incoming += trial->dock_boxes;
    struct milestone milestone = {.day = day, .date = date, .incoming = score->incoming};
    for (enum strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        struct reslot_plan plan;
        struct reslot_route route;
        enum reslot_status status = make_plan(trial, strategy, &plan, &route);
        if (status != RESLOT_OK) {
            return error_set(error, "cannot plan: %s", reslot_status_text(status));
        }
        carry_out(&trial->copies[strategy], &plan);
        struct effort *effort = &score->efforts[strategy];
        effort->proved += plan.relocations == plan.lower_bound;
        effort->relocations += plan.relocations;
        effort->walk_m += route.walk_m;
        milestone.seconds[strategy] = effort->seconds += route.seconds;
        reslot_plan_free(&plan);
        reslot_route_free(&route);
    }
    memset(trial->on_dock, 0, (size_t)trial->brand_count * sizeof *trial->on_dock);
    trial->dock_boxes = 0;
    score->fullness += trial->boxes == 0 ? 0 : (double)trial->boxes / score->cells;
    score->milestones = memory_grow(score->milestones, &score->milestone_capacity,
                                    score->receipts + 1, sizeof milestone);
    score->milestones[score->receipts++] = milestone;
    return true;
}

bool trial_settle(struct trial *trial, struct error *error)
{
    bool done = trial_store(trial, 0, NULL, error);
    free(trial->score.milestones);
    trial->score = (struct trial_score){.cells = trial->score.cells};
    return done;
}

static bool happen(struct trial *trial, const struct history *history,
                   const struct history_line *line, struct error *error)
{
    if (!line->is_pick) {
        trial_receive(trial, line->brand, line->boxes);
    }
    for (int32_t box = 0; line->is_pick && box < line->boxes; box++) {
        trial_pick(trial, line->brand);
    }
    bool day_goes_on = line + 1 < history->lines + history->count && line[1].day == line->day;
    if (trial->dock_boxes == 0 || (history->is_daily ? day_goes_on : line->continues)) {
        return true;
    }
    trial->settings->on_progress((double)(line - history->lines) / (double)history->count);
    return trial_store(trial, line->day, line->date, error);
}

bool trial_replay(const struct history *history, const struct shelf *shelf,
                  const struct trial_settings *settings, struct trial_score *score,
                  struct error *error)
{
    struct trial trial;
    trial_start(&trial, shelf, shelf->brands.keys.count, settings);
    for (size_t i = 0; i < history->stock_count && !history->stock_is_shelved; i++) {
        trial_receive(&trial, history->lines[i].brand, history->lines[i].boxes);
    }
    bool done = trial_settle(&trial, error);
    for (size_t i = history->stock_count; i < history->count && done; i++) {
        done = happen(&trial, history, &history->lines[i], error);
    }
    *score = trial_finish(&trial);
    return done;
}
