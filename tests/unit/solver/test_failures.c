/* A call that fails says why and changes nothing. The linker sends allocations through here. */
#include "common/solver/methods.h"
#include "tests/unit/failing.h"
#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

static void assert_plans_as(struct reslot_solver *solver, const struct model *model)
{
    struct reslot_options options = {.method = RESLOT_ASSIGNMENT};
    struct reslot_plan kept;
    struct reslot_plan fresh = model_plan(model, false);
    assert_int_equal(reslot_solver_plan(solver, &options, &kept), RESLOT_OK);
    assert_same_plan(&kept, &fresh);
    reslot_plan_free(&kept);
    reslot_plan_free(&fresh);
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    struct reslot_solver *solver;
    assert_int_equal(reslot_solver_create((int32_t[]){0, -3}, 2, &solver), RESLOT_INVALID);
    assert_int_equal(reslot_solver_create((int32_t[]){INT32_MAX}, 1, &solver), RESLOT_INVALID);
    assert_int_equal(reslot_solver_create((int32_t[]){0}, -1, &solver), RESLOT_INVALID);
    assert_int_equal(reslot_solver_create(NULL, 1, &solver), RESLOT_INVALID);
    assert_null(solver);

    struct model model;
    model_parse(&model, "ABB..", "A");
    solver = model_solver(&model);
    assert_int_equal(reslot_solver_add(solver, -1, 1), RESLOT_INVALID);
    assert_int_equal(reslot_solver_add(solver, RESLOT_MAX_BRANDS, 1), RESLOT_INVALID);
    assert_int_equal(reslot_solver_add(solver, 0, -1), RESLOT_INVALID);
    assert_int_equal(reslot_solver_add(solver, 0, 2), RESLOT_NO_ROOM);
    assert_int_equal(reslot_solver_add(solver, 0, INT32_MAX), RESLOT_NO_ROOM);
    assert_int_equal(reslot_solver_withdraw(solver, 0, 2), RESLOT_INVALID);
    assert_int_equal(reslot_solver_withdraw(solver, 9, 1), RESLOT_INVALID);
    struct reslot_change changes[] = {{3, 1}, {4, RESLOT_BLOCKED}, {5, 0}};
    assert_int_equal(reslot_solver_change(solver, changes, 2), RESLOT_NO_ROOM);
    assert_int_equal(reslot_solver_change(solver, changes, 3), RESLOT_INVALID);
    assert_int_equal(reslot_solver_change(solver, &(struct reslot_change){0, -3}, 1),
                     RESLOT_INVALID);
    struct reslot_plan plan;
    assert_int_equal(
        reslot_solver_plan(solver, &(struct reslot_options){.time_limit_ms = -1}, &plan),
        RESLOT_INVALID);
    assert_int_equal(reslot_solver_cell(solver, 5), RESLOT_BLOCKED);
    assert_plans_as(solver, &model);
    reslot_solver_destroy(solver);
}

static enum reslot_status try_create(struct reslot_solver *solver, const struct model *model)
{
    enum reslot_status status = reslot_solver_create(model->cells, model->cell_count, &solver);
    reslot_solver_destroy(solver);
    return status;
}

static enum reslot_status try_add(struct reslot_solver *solver, const struct model *model)
{
    (void)model;
    return reslot_solver_add(solver, MODEL_BRANDS, 1);
}

/* Blocks a cell and scatters new brands over the shelf, listing the cells backwards. */
static enum reslot_status try_change(struct reslot_solver *solver, const struct model *model)
{
    struct reslot_change changes[MODEL_BRANDS];
    size_t count = 0;
    for (int32_t cell = model->cell_count; cell-- > 0;) {
        if (model->cells[cell] >= 0) {
            changes[count] = (struct reslot_change){cell, count == 0 ? RESLOT_BLOCKED : cell};
            count++;
        }
    }
    return reslot_solver_change(solver, changes, count);
}

/* A plan can do without some of its memory, and must then be the same plan. */
static enum reslot_status try_plan(struct reslot_solver *solver, const struct model *model)
{
    struct reslot_plan plan;
    enum reslot_status status =
        reslot_solver_plan(solver, &(struct reslot_options){.method = RESLOT_ASSIGNMENT}, &plan);
    if (status == RESLOT_OK && countdown <= 0) {
        struct reslot_plan fresh = model_plan(model, false);
        assert_same_plan(&plan, &fresh);
        reslot_plan_free(&fresh);
        status = RESLOT_NO_MEMORY;
    }
    reslot_plan_free(&plan);
    return status;
}

static enum reslot_status try_route(struct reslot_solver *solver, const struct model *model)
{
    (void)model;
    struct reslot_settings *settings;
    struct reslot_plan plan = {0};
    struct reslot_route route = {0};
    struct reslot_options options = {.method = RESLOT_ASSIGNMENT, .effort_limit = 1000};
    enum reslot_status status = reslot_settings_create(&settings);
    if (status == RESLOT_OK) {
        reslot_settings_set_objective(settings, RESLOT_LEAST_TIME);
        status = reslot_solver_route(solver, &options, settings, &plan, &route);
    }
    assert_true((status == RESLOT_OK) == (route.stop_count > 0));
    reslot_plan_free(&plan);
    reslot_route_free(&route);
    reslot_settings_destroy(settings);
    return status == RESLOT_OK && countdown <= 0 ? RESLOT_NO_MEMORY : status;
}

/* Fails the call's first allocation, then its second, and so on until it has no more. */
static void fail_each_allocation(enum reslot_status (*call)(struct reslot_solver *,
                                                            const struct model *),
                                 const struct model *model)
{
    for (int64_t failing = 1;; failing++) {
        struct reslot_solver *solver = model_solver(model);
        countdown = failing;
        enum reslot_status status = call(solver, model);
        bool has_failed = countdown <= 0;
        countdown = 0;
        assert_int_equal(status, has_failed ? RESLOT_NO_MEMORY : RESLOT_OK);
        if (has_failed) {
            assert_plans_as(solver, model);
        }
        reslot_solver_destroy(solver);
        if (!has_failed) {
            assert_true(failing > 1);
            return;
        }
    }
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    struct model model;
    for (int32_t seed = 0; seed < 12; seed++) {
        struct random random = {(uint64_t)seed};
        model_invent(&model, (struct model_shape){300, 40, 80, 5, seed % 3 * 100, seed % 2},
                     &random);
        model_receive(&model, 50, 60, &random);
        fail_each_allocation(try_create, &model);
        fail_each_allocation(try_add, &model);
        fail_each_allocation(try_change, &model);
        fail_each_allocation(try_plan, &model);
        fail_each_allocation(try_route, &model);
    }
}

static void spoil_a_potential(struct line *line)
{
    line->flow.nodes[group_node(line->brands[1].group)].potential -= 4 * (int64_t)RELOCATION_COST;
}

static void lose_the_room(struct line *line)
{
    flow_set_room(&line->flow, gap_node(line->brands[1].group), 0);
}

static void miscount_a_brand(struct line *line)
{
    line->brands[1].boxes++;
}

static void miscount_the_dock(struct line *line)
{
    line->incoming++;
}

/* No call can break the solver's state, so the test reaches inside it. */
static void a_broken_invariant_is_an_error(void **state)
{
    (void)state;
    void (*const faults[])(struct line *) = {spoil_a_potential, lose_the_room, miscount_a_brand,
                                             miscount_the_dock};
    for (size_t i = 0; i < 2 * sizeof faults / sizeof *faults; i++) {
        struct reslot_options options = {.method = i % 2 ? RESLOT_EXACT : RESLOT_ASSIGNMENT};
        struct reslot_plan plan = {0};
        struct line line;
        int32_t cells[] = {0, 0, 1, 1, RESLOT_FREE, RESLOT_FREE};
        assert_int_equal(line_read(&line, line_array_reader, cells, 6), RESLOT_OK);
        line_receive(&line, 0, 1);
        faults[i / 2](&line);
        assert_int_equal(plan_line(&line, &options, &plan), RESLOT_INTERNAL_ERROR);
        reslot_plan_free(&plan);
        line_release(&line);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(a_broken_invariant_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
