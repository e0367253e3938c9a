/* The observer sees true figures, can stop a search, and otherwise changes nothing. */
#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

enum {
    CELLS = 2000,
    BRANDS = 100,
};

struct sightings {
    int32_t calls;
    int32_t last_call; /* which returns false; 0 for none */
    struct reslot_progress last;
};

static bool observe(void *context, const struct reslot_progress *progress)
{
    struct sightings *seen = context;
    assert_true(progress->lower_bound <= progress->relocations);
    assert_true(progress->lower_bound >= seen->last.lower_bound);
    if (seen->calls > 0 && progress->seconds < 0) {
        assert_true(progress->relocations <= seen->last.relocations);
    }
    seen->last = *progress;
    return ++seen->calls != seen->last_call;
}

static struct reslot_plan plan_shuffled(struct reslot_options options,
                                        enum reslot_objective objective, struct sightings *seen)
{
    int32_t cells[CELLS];
    struct random random = {1};
    for (int32_t cell = 0; cell < CELLS; cell++) {
        cells[cell] = cell % 10 == 0 ? RESLOT_FREE : random_below(&random, BRANDS);
    }
    struct reslot_solver *solver;
    struct reslot_settings *settings;
    struct reslot_plan plan;
    struct reslot_route route;
    assert_int_equal(reslot_solver_create(cells, CELLS, &solver), RESLOT_OK);
    assert_int_equal(reslot_settings_create(&settings), RESLOT_OK);
    assert_int_equal(reslot_settings_set_objective(settings, objective), RESLOT_OK);
    reslot_settings_set_observer(settings, seen != NULL ? observe : NULL, seen);
    assert_int_equal(reslot_solver_route(solver, &options, settings, &plan, &route), RESLOT_OK);
    reslot_route_free(&route);
    reslot_settings_destroy(settings);
    reslot_solver_destroy(solver);
    return plan;
}

static void an_observer_ends_a_search_that_has_no_limit(void **state)
{
    (void)state;
    for (int32_t last_call = 1; last_call <= 9; last_call += 4) {
        struct sightings seen = {.last_call = last_call};
        struct reslot_plan plan = plan_shuffled((struct reslot_options){.method = RESLOT_EXACT},
                                                RESLOT_FEWEST_MOVES, &seen);
        assert_int_equal(seen.calls, last_call);
        assert_true(plan.relocations <= seen.last.relocations);
        assert_true(plan.lower_bound >= seen.last.lower_bound);
        reslot_plan_free(&plan);
    }
}

static void it_ends_the_search_for_the_least_time_too(void **state)
{
    (void)state;
    struct sightings seen = {.last_call = 1};
    struct reslot_plan plan = plan_shuffled((struct reslot_options){.method = RESLOT_ASSIGNMENT},
                                            RESLOT_LEAST_TIME, &seen);
    assert_int_equal(seen.calls, 1);
    assert_int_equal(seen.last.relocations, plan.assignment_relocations);
    assert_true(seen.last.seconds > RESLOT_USUAL_HANDLING_S * plan.assignment_relocations);
    reslot_plan_free(&plan);
}

static void watching_changes_no_plan(void **state)
{
    (void)state;
    struct reslot_options options = {.method = RESLOT_EXACT, .effort_limit = 20000000};
    struct sightings seen = {0};
    struct reslot_plan watched = plan_shuffled(options, RESLOT_FEWEST_MOVES, &seen);
    struct reslot_plan alone = plan_shuffled(options, RESLOT_FEWEST_MOVES, NULL);
    assert_true(seen.calls > 0);
    assert_same_plan(&watched, &alone);
    reslot_plan_free(&watched);
    reslot_plan_free(&alone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_observer_ends_a_search_that_has_no_limit),
        cmocka_unit_test(it_ends_the_search_for_the_least_time_too),
        cmocka_unit_test(watching_changes_no_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
