/* A kept solver, after any sequence of calls, plans move for move as a fresh one does. */
#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

struct walk {
    struct model model;
    struct reslot_solver *solver;
    struct random random;
    int32_t brands;
};

static int32_t below(struct walk *walk, int32_t bound)
{
    return random_below(&walk->random, bound);
}

static void add_boxes(struct walk *walk)
{
    int32_t brand = below(walk, walk->brands);
    int32_t boxes = below(walk, 2 + walk->model.cell_count / 20);
    bool fits = boxes <= model_room(&walk->model);
    assert_int_equal(reslot_solver_add(walk->solver, brand, boxes),
                     fits ? RESLOT_OK : RESLOT_NO_ROOM);
    walk->model.incoming[brand] += fits ? boxes : 0;
}

static void withdraw_boxes(struct walk *walk, int32_t brand, int32_t boxes)
{
    assert_int_equal(reslot_solver_withdraw(walk->solver, brand, boxes), RESLOT_OK);
    walk->model.incoming[brand] -= boxes;
}

/* Changes a few cells near each other; mostly picks, or anything at all if `wild`. */
static void change_cells(struct walk *walk, bool wild)
{
    struct model *model = &walk->model;
    struct reslot_change changes[6];
    int32_t before[6];
    int32_t count = 1 + below(walk, 6);
    int32_t near = below(walk, model->cell_count);
    for (int32_t i = 0; i < count; i++) {
        int32_t cell = (near + below(walk, 5)) % model->cell_count;
        int32_t content = below(walk, 8) == 0 ? RESLOT_BLOCKED : RESLOT_FREE;
        changes[i] =
            (struct reslot_change){cell, wild ? below(walk, walk->brands + 2) - 2 : content};
        before[i] = model->cells[cell];
        model->cells[cell] = changes[i].content;
    }
    bool fits = model_room(model) >= 0;
    assert_int_equal(reslot_solver_change(walk->solver, changes, (size_t)count),
                     fits ? RESLOT_OK : RESLOT_NO_ROOM);
    while (!fits && count-- > 0) {
        model->cells[changes[count].cell] = before[count];
    }
}

static void adopt(struct walk *walk, const struct reslot_plan *plan, bool packed)
{
    static struct reslot_change changes[2 * MODEL_CELLS];
    size_t count = 0;
    for (size_t i = 0; i < plan->move_count; i++) {
        const struct reslot_move *move = &plan->moves[i];
        if (move->action == RESLOT_PUTAWAY) {
            assert_int_equal(reslot_solver_withdraw(walk->solver, move->brand, 1), RESLOT_OK);
        }
        if (move->from != RESLOT_NO_CELL) {
            changes[count++] = (struct reslot_change){move->from, RESLOT_FREE};
        }
        if (move->to != RESLOT_NO_CELL) {
            changes[count++] = (struct reslot_change){move->to, move->brand};
        }
    }
    assert_int_equal(reslot_solver_change(walk->solver, changes, count), RESLOT_OK);
    model_replay(&walk->model, plan, packed);
}

static void compare_plans(struct walk *walk, bool packed, bool carries_out)
{
    struct reslot_options options = {.method = RESLOT_ASSIGNMENT, .packed = packed};
    struct reslot_plan kept;
    struct reslot_plan fresh = model_plan(&walk->model, packed);
    assert_int_equal(reslot_solver_plan(walk->solver, &options, &kept), RESLOT_OK);
    assert_same_plan(&kept, &fresh);
    if (carries_out) {
        adopt(walk, &kept, packed);
    }
    reslot_plan_free(&kept);
    reslot_plan_free(&fresh);
}

static void take_step(struct walk *walk)
{
    int32_t dice = below(walk, 20);
    if (dice < 5) {
        add_boxes(walk);
    } else if (dice < 8) {
        int32_t brand = below(walk, walk->brands);
        withdraw_boxes(walk, brand, below(walk, walk->model.incoming[brand] + 1));
    } else if (dice < 13) {
        change_cells(walk, dice == 12);
    } else {
        compare_plans(walk, below(walk, 4) == 0, dice >= 18);
    }
}

static void run_walks(uint64_t count, int32_t least_cells, int32_t most_cells, int32_t most_brands)
{
    struct walk walk;
    for (uint64_t seed = 0; seed < count; seed++) {
        walk.random = (struct random){seed};
        struct model_shape shape = {.cells = least_cells + below(&walk, most_cells - least_cells)};
        shape.brands = 1 + below(&walk, most_brands);
        shape.percent_full = 50 + below(&walk, 50);
        walk.brands = shape.brands + 2;
        model_invent(&walk.model, shape, &walk.random);
        walk.solver = model_solver(&walk.model);
        for (int32_t step = 0; step < 150; step++) {
            take_step(&walk);
        }
        for (int32_t cell = 0; cell < shape.cells; cell++) {
            assert_int_equal(reslot_solver_cell(walk.solver, cell), walk.model.cells[cell]);
        }
        reslot_solver_destroy(walk.solver);
    }
}

static void on_small_shelves(void **state)
{
    (void)state;
    run_walks(400, 1, 60, 14);
}

static void on_shelves_of_several_blocks(void **state)
{
    (void)state;
    run_walks(60, 120, 600, 100);
}

static void on_shelves_of_several_regions(void **state)
{
    (void)state;
    run_walks(6, 16000, MODEL_CELLS, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_small_shelves),
        cmocka_unit_test(on_shelves_of_several_blocks),
        cmocka_unit_test(on_shelves_of_several_regions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
