/* When a zone has its rounds, and which zones wait for each other. */
#include "tests/unit/pipeline/rig.h"

#define HEAVY_SHELF "A..................."

static void a_batch_of_receipts_takes_one_commit(void **state)
{
    (void)state;
    rig_start("Z", "A...B");
    rig_planner_settings()->batch_window_ms = 200;
    rig_receipt("R1", "A");
    rig_receipt("R2", "B");
    rig_receipt("R3", "B");
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_COMMITS), 0);
    rig_wait(200);
    assert_int_equal(rig_open_count(), 3);
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_COMMITS), 1);
}

static void a_long_window_counts_from_the_arrival_and_hides_no_receipt(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_planner_settings()->batch_window_ms = 5000;
    rig_receipt("R1", "A");
    rig_wait(200);
    assert_int_equal(rig_zone()->receipts.count, 1);
    rig_wait(4700);
    assert_int_equal(rig_open_count(), 0);
    rig_wait(100);
    assert_string_equal(rig_status("R1"), "PLANNED");
}

static void a_pick_does_not_wait_for_the_batch_or_cut_it_short(void **state)
{
    (void)state;
    rig_start("Z", "A..B");
    rig_planner_settings()->batch_window_ms = 200;
    rig_receipt("R1", "A");
    rig_pick("P1", 4);
    assert_string_equal(rig_shelf(), "A...");
    assert_int_equal(rig_open_count(), 0);
    rig_wait(200);
    assert_string_equal(rig_status("R1"), "PLANNED");
}

static void a_receipt_that_waits_for_its_batch_outlives_a_restart(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_planner_settings()->batch_window_ms = 200;
    rig_receipt("R1", "A");
    rig_restart();
    rig_wait(200);
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_status("R1"), "STORED");
}

/* Six heavy zones, which is more than have jobs at a time, and then a light one. */
static void hold_heavy_zones(void)
{
    static const char *const zones[] = {"H1", "H2", "H3", "H4", "H5", "H6"};
    rig_start("Z", "A..");
    for (size_t i = 0; i < COUNT_OF(zones); i++) {
        rig_turn_to(zones[i]);
        rig_load(HEAVY_SHELF);
    }
    rig_hold_jobs(true);
    for (size_t i = 0; i < COUNT_OF(zones); i++) {
        rig_turn_to(zones[i]);
        rig_receipt(zones[i], "A");
    }
    rig_turn_to("Z");
}

static void a_zone_is_served_while_the_steps_of_heavy_ones_run(void **state)
{
    (void)state;
    hold_heavy_zones();
    rig_receipt("R1", "A");
    rig_finish();
    assert_string_equal(rig_status("R1"), "STORED");
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_PLANS), 1);
    rig_hold_jobs(false);
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_PLANS), 7);
    assert_string_equal(rig_status("H6"), "PLANNED");
}

static void a_step_is_made_again_if_the_zone_changed_while_it_ran(void **state)
{
    (void)state;
    hold_heavy_zones();
    rig_turn_to("H1");
    rig_load("B...................");
    rig_hold_jobs(false);
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_CONFLICTS), 1);
    assert_int_equal(rig_zone()->open.count, 1);
    assert_string_equal(rig_shelf(), "B...................");
}

static void a_stop_during_a_step_loses_nothing(void **state)
{
    (void)state;
    hold_heavy_zones();
    rig_restart();
    rig_hold_jobs(false);
    assert_int_equal(rig_metric(RIG_PLANNER, METRIC_PLANS), 6);
}

static void a_step_that_does_not_end_is_noticed(void **state)
{
    (void)state;
    hold_heavy_zones();
    rig_wait(60000);
    assert_false(engine_is_stuck(rig_engine(RIG_PLANNER)));
    rig_wait(61000);
    assert_true(engine_is_stuck(rig_engine(RIG_PLANNER)));
}

static void a_full_redis_gets_its_outbox_cleared_though_inputs_wait(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    const struct keyspace *keys = &rig_redis()->keyspace;
    assert_non_null(keyspace_find(keys, "test:{Z}:outbox:executor"));
    rig_redis()->is_full = true;
    rig_confirm(rig_open(0), "DONE");
    rig_wait(200);
    assert_string_equal(rig_status("R1"), "PLANNED");
    assert_null(keyspace_find(keys, "test:{Z}:outbox:executor"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_batch_of_receipts_takes_one_commit),
        RIG_TEST(a_long_window_counts_from_the_arrival_and_hides_no_receipt),
        RIG_TEST(a_pick_does_not_wait_for_the_batch_or_cut_it_short),
        RIG_TEST(a_receipt_that_waits_for_its_batch_outlives_a_restart),
        RIG_TEST(a_zone_is_served_while_the_steps_of_heavy_ones_run),
        RIG_TEST(a_step_is_made_again_if_the_zone_changed_while_it_ran),
        RIG_TEST(a_stop_during_a_step_loses_nothing),
        RIG_TEST(a_step_that_does_not_end_is_noticed),
        RIG_TEST(a_full_redis_gets_its_outbox_cleared_though_inputs_wait),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
