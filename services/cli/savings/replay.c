#include "services/cli/savings/replay.h"

#include <stdlib.h>

#include "common/base/memory.h"

static void put_down(struct replay *replay, int32_t brand, int32_t number, int32_t cell)
{
    replay->contents[cell] = brand;
    replay->numbers[cell] = number;
    replay->stocks[brand].cells[number] = cell;
}

static void add_box(struct replay *replay, int32_t brand, int32_t cell)
{
    struct stock *stock = &replay->stocks[brand];
    stock->cells =
        memory_grow(stock->cells, &stock->capacity, (size_t)stock->boxes + 1, sizeof *stock->cells);
    put_down(replay, brand, stock->boxes++, cell);
}

void replay_start(struct replay *replay, const struct shelf *shelf, int32_t brand_count,
                  struct reslot_options options)
{
    *replay = (struct replay){
        .options = options,
        .contents = shelf_contents(shelf),
        .numbers = memory_alloc((size_t)shelf_cell_count(shelf), sizeof *replay->numbers),
        .cell_count = shelf_cell_count(shelf),
        .stocks = memory_alloc((size_t)brand_count, sizeof *replay->stocks),
        .brand_count = brand_count,
    };
    for (int32_t cell = 0; cell < replay->cell_count; cell++) {
        if (replay->contents[cell] >= 0) {
            add_box(replay, replay->contents[cell], cell);
        }
    }
}

void replay_free(struct replay *replay)
{
    for (int32_t brand = 0; brand < replay->brand_count; brand++) {
        free(replay->stocks[brand].cells);
    }
    free(replay->stocks);
    free(replay->numbers);
    free(replay->contents);
}

void replay_pick(struct replay *replay, int32_t brand, int32_t number)
{
    struct stock *stock = &replay->stocks[brand];
    int32_t cell = stock->cells[number];
    put_down(replay, brand, number, stock->cells[--stock->boxes]);
    replay->contents[cell] = RESLOT_FREE;
}

static enum reslot_status make_plan(const struct replay *replay, struct reslot_plan *plan)
{
    struct reslot_solver *solver = NULL;
    enum reslot_status status = reslot_solver_create(replay->contents, replay->cell_count, &solver);
    if (status != RESLOT_OK) {
        return status;
    }
    for (int32_t brand = 0; brand < replay->brand_count && status == RESLOT_OK; brand++) {
        if (replay->stocks[brand].on_dock > 0) {
            status = reslot_solver_add(solver, brand, replay->stocks[brand].on_dock);
        }
    }
    if (status == RESLOT_OK) {
        status = reslot_solver_plan(solver, &replay->options, plan);
    }
    reslot_solver_destroy(solver);
    return status;
}

static void carry_out(struct replay *replay, const struct reslot_plan *plan)
{
    int32_t on_cart = 0;
    for (size_t i = 0; i < plan->move_count; i++) {
        const struct reslot_move *move = &plan->moves[i];
        if (move->from != RESLOT_NO_CELL) {
            replay->contents[move->from] = RESLOT_FREE;
        }
        switch (move->action) {
        case RESLOT_PUTAWAY:
            replay->stocks[move->brand].on_dock--;
            add_box(replay, move->brand, move->to);
            break;
        case RESLOT_RELOCATE:
            put_down(replay, move->brand, replay->numbers[move->from], move->to);
            break;
        case RESLOT_LIFT:
            on_cart = replay->numbers[move->from];
            break;
        case RESLOT_DROP:
            put_down(replay, move->brand, on_cart, move->to);
            break;
        }
    }
}

bool replay_store(struct replay *replay, struct error *error)
{
    struct reslot_plan plan;
    enum reslot_status status = make_plan(replay, &plan);
    if (status != RESLOT_OK) {
        return error_set(error, "cannot plan: %s", reslot_status_text(status));
    }
    carry_out(replay, &plan);
    replay->tally.plans++;
    replay->tally.proved += plan.relocations == plan.lower_bound;
    replay->tally.incoming += plan.incoming;
    replay->tally.relocations += plan.relocations;
    reslot_plan_free(&plan);
    return true;
}
