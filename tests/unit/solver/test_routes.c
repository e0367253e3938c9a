/* Plans with routes, each carried out twice: move by move, and stop by stop with a cart. */
#include <math.h>
#include <stdlib.h>

#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

enum {
    TEST_EFFORT = 100000,
};

struct setting {
    struct model model;
    struct reslot_point points[MODEL_CELLS];
    bool has_points;
    bool packed;
    int32_t cart;
};

static struct setting site;

static void lay_aisles(int32_t cells_a_bay, int32_t bays)
{
    site.has_points = true;
    for (int32_t cell = 0; cell < site.model.cell_count; cell++) {
        int32_t aisle = cell / cells_a_bay / bays;
        int32_t bay = cell / cells_a_bay % bays;
        site.points[cell] =
            (struct reslot_point){3 * aisle, 5 + (aisle % 2 ? bays - 1 - bay : bay)};
    }
}

static double metres(int32_t from, int32_t to)
{
    if (!site.has_points) {
        return abs(from - to) * RESLOT_USUAL_CELL_WIDTH_M;
    }
    struct reslot_point one = site.points[from];
    struct reslot_point other = site.points[to];
    double least = one.y;
    double most = one.y;
    for (int32_t cell = 0; cell < site.model.cell_count; cell++) {
        least = site.points[cell].y < least ? site.points[cell].y : least;
        most = site.points[cell].y > most ? site.points[cell].y : most;
    }
    double below = one.y - least + other.y - least;
    double above = most - one.y + most - other.y;
    return one.x == other.x ? fabs(one.y - other.y)
                            : fabs(one.x - other.x) + (below < above ? below : above);
}

/* A move may begin only while both its cells are as it needs them, and no other move has them. */
static void assert_route_works(const struct reslot_plan *plan, const struct reslot_route *route)
{
    static struct model floor;
    floor = site.model;
    int32_t *stops_done = calloc(plan->move_count + 1, sizeof *stops_done);
    int32_t aboard = 0;
    int32_t here = 0;
    int32_t finished = 0;
    double walk_m = 0;
    for (const struct reslot_stop *stop = route->stops; stop < route->stops + route->stop_count;
         stop++) {
        assert_in_range(stop->move, 0, plan->move_count - 1);
        struct reslot_move move = plan->moves[stop->move];
        bool is_first = stops_done[stop->move]++ == 0;
        assert_int_equal(stop->act,
                         is_first && move.from != RESLOT_NO_CELL ? RESLOT_TAKE : RESLOT_PUT);
        assert_true(!is_first || move.from == RESLOT_NO_CELL ||
                    floor.cells[move.from] == move.brand);
        assert_true(move.to == RESLOT_NO_CELL || floor.cells[move.to] == RESLOT_FREE);
        aboard += move.action != RESLOT_RELOCATE ? 0 : is_first ? 1 : -1;
        assert_in_range(aboard, 0, site.cart);
        if (move.action != RESLOT_RELOCATE || !is_first) {
            assert_int_equal(stop->move, finished++);
            if (move.from != RESLOT_NO_CELL) {
                floor.cells[move.from] = RESLOT_FREE;
            }
            if (move.to != RESLOT_NO_CELL) {
                floor.cells[move.to] = move.brand;
            }
        }
        int32_t cell = stop->act == RESLOT_TAKE ? move.from : move.to;
        walk_m += metres(here, cell);
        here = cell;
    }
    assert_int_equal(finished, plan->move_count);
    assert_true(fabs(route->walk_m - walk_m) < 1e-6);
    assert_true(fabs(route->seconds - walk_m - 20 * (plan->incoming + plan->relocations)) < 1e-6);
    free(stops_done);
}

struct routed {
    struct reslot_plan plan;
    struct reslot_route route;
};

static struct routed routed(enum reslot_method method, enum reslot_objective objective)
{
    static struct model after;
    struct reslot_settings *settings;
    struct routed result;
    struct reslot_solver *solver = model_solver(&site.model);
    struct reslot_options options = {method, 0, TEST_EFFORT, site.packed};
    assert_int_equal(reslot_settings_create(&settings), RESLOT_OK);
    assert_int_equal(reslot_settings_set_objective(settings, objective), RESLOT_OK);
    assert_int_equal(reslot_settings_set_cart(settings, site.cart), RESLOT_OK);
    assert_int_equal(reslot_settings_set_points(settings, site.has_points ? site.points : NULL,
                                                site.model.cell_count),
                     RESLOT_OK);
    assert_int_equal(reslot_solver_route(solver, &options, settings, &result.plan, &result.route),
                     RESLOT_OK);
    reslot_settings_destroy(settings);
    reslot_solver_destroy(solver);
    after = site.model;
    model_carry_out(&after, &result.plan, site.packed);
    assert_route_works(&result.plan, &result.route);
    return result;
}

static void release(struct routed *result)
{
    reslot_plan_free(&result->plan);
    reslot_route_free(&result->route);
}

static double metres_as_listed(const struct reslot_plan *plan)
{
    double walk_m = 0;
    int32_t here = 0;
    for (size_t i = 0; i < 2 * plan->move_count; i++) {
        int32_t cell = i % 2 ? plan->moves[i / 2].to : plan->moves[i / 2].from;
        if (cell != RESLOT_NO_CELL) {
            walk_m += metres(here, cell);
            here = cell;
        }
    }
    return walk_m;
}

static void invent(struct random *random)
{
    int32_t cells = 8 + random_below(random, random_below(random, 8) == 0 ? 400 : 60);
    struct model_shape shape = {cells,
                                1 + random_below(random, cells / 4),
                                60 + random_below(random, 41),
                                random_below(random, 2) * random_below(random, cells / 4),
                                random_below(random, 2) * random_below(random, cells / 2),
                                random_below(random, 2) * random_below(random, 4)};
    site.has_points = false;
    site.packed = random_below(random, 4) == 0;
    site.cart = 1 + random_below(random, 2) * random_below(random, 6);
    model_invent(&site.model, shape, random);
    model_receive(&site.model, random_below(random, cells / 2), shape.brands + 2, random);
    int32_t geometry = random_below(random, 4);
    if (geometry > 0) {
        lay_aisles(1 + random_below(random, 3), 1 + random_below(random, 12));
    }
    for (int32_t cell = 0; geometry == 1 && cell < cells; cell++) {
        site.points[cell] =
            (struct reslot_point){random_below(random, 9) - 4, 20 * random_unit(random)};
    }
}

static void every_route_can_be_walked_and_least_time_is_never_slower(void **state)
{
    (void)state;
    double listed_m = 0;
    double fewest_m = 0;
    double fewest_s = 0;
    double quickest_s = 0;
    int32_t lifts = 0;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        invent(&(struct random){seed});
        struct routed assigned = routed(RESLOT_ASSIGNMENT, RESLOT_FEWEST_MOVES);
        struct routed fewest = routed(RESLOT_EXACT, RESLOT_FEWEST_MOVES);
        struct routed quickest = routed(RESLOT_EXACT, RESLOT_LEAST_TIME);
        struct reslot_solver *solver = model_solver(&site.model);
        struct reslot_plan plain;
        struct reslot_options options = {RESLOT_EXACT, 0, TEST_EFFORT, site.packed};
        assert_int_equal(reslot_solver_plan(solver, &options, &plain), RESLOT_OK);

        assert_int_equal(fewest.plan.relocations, plain.relocations);
        assert_int_equal(fewest.plan.lower_bound, plain.lower_bound);
        assert_true(fewest.route.walk_m <= metres_as_listed(&plain) + 1e-6);
        assert_int_equal(quickest.plan.lower_bound, plain.lower_bound);
        assert_true(quickest.route.seconds <= fewest.route.seconds);
        assert_true(quickest.route.seconds <= assigned.route.seconds);
        assert_true(quickest.route.assignment_seconds == assigned.route.seconds);

        listed_m += metres_as_listed(&plain);
        fewest_m += fewest.route.walk_m;
        fewest_s += fewest.route.seconds;
        quickest_s += quickest.route.seconds;
        for (size_t i = 0; i < quickest.plan.move_count; i++) {
            lifts += quickest.plan.moves[i].action == RESLOT_LIFT;
        }
        reslot_plan_free(&plain);
        reslot_solver_destroy(solver);
        release(&assigned);
        release(&fewest);
        release(&quickest);
    }
    assert_true(fewest_m < 0.9 * listed_m);
    assert_true(quickest_s < 0.97 * fewest_s);
    assert_true(lifts > 20);
}

static void set_site(const char *shelf, const char *incoming, int32_t cart)
{
    model_parse(&site.model, shelf, incoming);
    site.has_points = site.packed = false;
    site.cart = cart;
}

static void a_cart_takes_several_boxes_on_one_trip(void **state)
{
    (void)state;
    set_site("AAAAAABBBBBBBBBBB...", "AAA", 3);
    struct routed result = routed(RESLOT_EXACT, RESLOT_LEAST_TIME);
    assert_int_equal(result.plan.relocations, 3);
    assert_true(fabs(result.route.walk_m - (19 + 13) * 0.6) < 1e-9);
    release(&result);
}

/* The fewest moves carry A past all of C, and that takes longer than to shift two boxes of B. */
static void two_short_carries_beat_a_long_one(void **state)
{
    (void)state;
    set_site("ABBBBB..CCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCC...", "AA", 1);
    struct routed fewest = routed(RESLOT_EXACT, RESLOT_FEWEST_MOVES);
    struct routed quickest = routed(RESLOT_EXACT, RESLOT_LEAST_TIME);
    assert_int_equal(fewest.plan.relocations, 1);
    assert_int_equal(quickest.plan.relocations, 2);
    assert_int_equal(quickest.plan.lower_bound, 1);
    assert_true(quickest.route.walk_m < 15);
    release(&fewest);
    release(&quickest);
}

/* In the second aisle, the later hole is the one next to the first aisle's start. */
static void a_hole_is_chosen_by_the_walk(void **state)
{
    (void)state;
    set_site("BBBBBBA.AA.A", "A", 1);
    lay_aisles(1, 6);
    struct routed quickest = routed(RESLOT_EXACT, RESLOT_LEAST_TIME);
    assert_int_equal(quickest.plan.moves[0].to, 10);
    assert_true(quickest.route.walk_m == 4);
    release(&quickest);
}

static void a_shelf_of_many_windows_is_searched_all_along(void **state)
{
    (void)state;
    struct random random = {7};
    site.packed = false;
    site.cart = 2;
    model_invent(&site.model, (struct model_shape){3000, MODEL_BRANDS, 90, 50, 0, 5}, &random);
    for (int32_t i = 0; i < 20; i++) {
        model_receive(&site.model, 12, MODEL_BRANDS, &random);
    }
    site.has_points = false;
    struct routed fewest = routed(RESLOT_EXACT, RESLOT_FEWEST_MOVES);
    struct routed quickest = routed(RESLOT_EXACT, RESLOT_LEAST_TIME);
    assert_true(quickest.route.seconds < fewest.route.seconds);
    release(&fewest);
    release(&quickest);
}

static void bad_settings_are_refused(void **state)
{
    (void)state;
    struct reslot_settings *settings;
    assert_int_equal(reslot_settings_create(&settings), RESLOT_OK);
    assert_int_equal(reslot_settings_set_objective(settings, 2), RESLOT_INVALID);
    assert_int_equal(reslot_settings_set_cart(settings, 0), RESLOT_INVALID);
    assert_int_equal(reslot_settings_set_handling(settings, -1), RESLOT_INVALID);
    assert_int_equal(reslot_settings_set_speed(settings, 0), RESLOT_INVALID);
    assert_int_equal(reslot_settings_set_cell_width(settings, NAN), RESLOT_INVALID);
    assert_int_equal(reslot_settings_set_points(settings, &(struct reslot_point){0, INFINITY}, 1),
                     RESLOT_INVALID);

    struct routed result;
    set_site("A.", "A", 1);
    struct reslot_solver *solver = model_solver(&site.model);
    assert_int_equal(reslot_settings_set_points(settings, site.points, 3), RESLOT_OK);
    assert_int_equal(reslot_solver_route(solver, &(struct reslot_options){0}, settings,
                                         &result.plan, &result.route),
                     RESLOT_INVALID);
    reslot_solver_destroy(solver);
    reslot_settings_destroy(settings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_route_can_be_walked_and_least_time_is_never_slower),
        cmocka_unit_test(a_cart_takes_several_boxes_on_one_trip),
        cmocka_unit_test(two_short_carries_beat_a_long_one),
        cmocka_unit_test(a_hole_is_chosen_by_the_walk),
        cmocka_unit_test(a_shelf_of_many_windows_is_searched_all_along),
        cmocka_unit_test(bad_settings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
