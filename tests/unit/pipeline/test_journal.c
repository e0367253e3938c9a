/* Single cases of what the simulator does at random, and what it does not do. */
#include "common/zone/operations.h"
#include "common/zone/serialize.h"
#include "tests/unit/pipeline/rig.h"
#include "tests/unit/shelf/sketch.h"

static void empty_redis(void)
{
    keyspace_free(&rig_redis()->keyspace);
}

static struct item *head_field(const char *name)
{
    struct key *key = keyspace_find(&rig_redis()->keyspace, "test:{Z}:head");
    assert_non_null(key);
    return key_find(key, (struct bytes){name, strlen(name)});
}

static void set_head_field(const char *name, struct bytes value)
{
    struct key *key = keyspace_find(&rig_redis()->keyspace, "test:{Z}:head");
    size_t at = (size_t)(head_field(name) - key->items);
    key_insert(key, at, (struct item){{name, strlen(name)}, value, 0});
    key_remove(key, at + 1, 1);
}

static bool permit(void *context, struct change *change, struct error *error)
{
    (void)context, (void)change, (void)error;
    return true;
}

static bool block_first_cell(void *context, struct change *change, struct error *error)
{
    (void)context, (void)error;
    return zone_block(change, 0, !change->zone->shelf.cells[0].blocked);
}

static void a_zone_that_redis_has_lost_goes_on_under_its_move_ids(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    struct keyspace backup = {0};
    keyspace_copy(&backup, &rig_redis()->keyspace, "");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    empty_redis();
    rig_redis()->keyspace = backup;
    rig_confirm(move, "DONE");
    rig_receipt("R1", "A");
    rig_receipt("R2", "A");
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "AAA.");
    assert_int_equal(rig_dead_letters(), 0);
    assert_int_equal(rig_metric(RIG_EXECUTOR, METRIC_REBUILDS), 1);
}

static void nothing_is_published_of_a_commit_until_the_journal_has_it(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    struct live live = rig_live();
    live.journal = NULL; /* as if the command died before it wrote its link */
    struct error error;
    struct shelf shelf = shelf_from_sketch("B.");
    assert_true(live_load(&live, 1, &shelf, permit, NULL, &error));
    live_free(&live);
    rig_wait(0);
    assert_int_equal(rig_open_count(), 1);
    rig_wait(1000);
    assert_int_equal(rig_open_count(), 0);
    empty_redis();
    rig_restart();
    assert_string_equal(rig_shelf(), "B.");
}

static void damage_is_not_written_to_the_journal(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    struct live live = rig_live();
    live.journal = NULL;
    struct error error;
    assert_true(live_change(&live, 1, block_first_cell, NULL, &error));
    live_free(&live);
    struct key *snapshot = keyspace_find(&rig_redis()->keyspace, "test:{Z}:snapshot");
    key_insert(snapshot, 0, (struct item){.value = {"\xff", 1}});
    key_remove(snapshot, 1, 1);
    for (int i = 0; i < 3; i++) {
        rig_wait(1000);
    }
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "AA.");
}

static void a_zone_that_kafka_has_lost_too_stops_until_it_is_loaded_anew(void **state)
{
    (void)state;
    rig_start("Z", "A...");
    rig_receipt("R1", "A");
    empty_redis();
    rig_journal()->count = 0;
    rig_wait(2000);
    assert_int_equal(rig_open_count(), 0);
    assert_string_equal(rig_status("R1"), "CANCELLED");
    rig_receipt("R2", "A");
    assert_contains(rig_cause(), "zone \"Z\" is stopped: Redis has lost changes");
    rig_load("AA..");
    rig_replay();
    rig_wait(2000);
    assert_int_equal(rig_finish(), 1);
    assert_string_equal(rig_shelf(), "AAA.");
}

/* What compaction would leave: the messages that have no tombstone. */
static size_t live_journal_bytes(void)
{
    struct names removed = {0};
    struct arena arena = {0};
    size_t bytes = 0;
    for (size_t i = rig_journal()->count; i-- > 0;) {
        const Reslot__Envelope *message = rig_journal()->items[i];
        const char *key = arena_copy(&arena, message->key.data, message->key.len);
        if (message->value.len == 0) {
            names_add(&removed, key);
        } else if (names_find(&removed, key) == NAMES_ABSENT) {
            bytes += message->value.len;
        }
    }
    names_free(&removed);
    arena_free(&arena);
    return bytes;
}

/* Returns the most bytes that the journal kept. */
static size_t commit_often(int commits, bool has_lulls)
{
    size_t most = 0;
    rig_start("Z", ".A.");
    for (int i = 1; i <= commits; i++) {
        rig_edit(block_first_cell, NULL);
        for (int second = 0; i % 100 == 0 && second <= has_lulls; second++) {
            rig_wait(
                1000); /* the first brings the state of the open moves, which is a commit too */
        }
        size_t bytes = i % 500 == 0 ? live_journal_bytes() : 0;
        most = bytes > most ? bytes : most;
    }
    return most;
}

static void snapshots_bound_what_the_journal_keeps(void **state)
{
    (void)state;
    assert_in_range(commit_often(5001, true), 1, 500000);
    assert_in_range(live_journal_bytes(), 1, 400000);
    assert_true(rig_metric(RIG_EXECUTOR, METRIC_SNAPSHOTS) >= 3);
    empty_redis();
    rig_wait(1000);
    assert_string_equal(rig_shelf(), "#A.");
}

static void a_zone_without_a_lull_has_its_snapshots_later(void **state)
{
    (void)state;
    assert_in_range(commit_often(10000, false), 500000, 1600000);
    assert_true(rig_metric(RIG_EXECUTOR, METRIC_SNAPSHOTS) >= 1);
}

static void a_rebuild_does_not_bring_back_the_deltas_that_redis_had_dropped(void **state)
{
    (void)state;
    rig_start("Z", ".BA.");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    bool blocks = false;
    do {
        rig_edit(block_first_cell, NULL);
        blocks = !blocks;
    } while (rig_zone()->head.log_bytes > 0);
    assert_int_equal(rig_metric(RIG_EXECUTOR, METRIC_SNAPSHOTS), 0);
    empty_redis();
    rig_restart();
    const struct key *log = keyspace_find(&rig_redis()->keyspace, "test:{Z}:log");
    assert_true(log == NULL || log->count < 10);
    rig_confirm(move, "DONE");
    assert_string_equal(rig_shelf(), blocks ? "#BAA" : ".BAA");
    assert_string_equal(rig_status("R1"), "STORED");
}

static void a_snapshot_that_came_late_is_not_taken_for_the_latest_state(void **state)
{
    (void)state;
    rig_start("Z", ".A.");
    rig_hold_jobs(true);
    for (int i = 0; i < 2000; i++) {
        rig_edit(block_first_cell, NULL);
    }
    for (int second = 0; second < 3; second++) {
        rig_wait(1000);
    }
    rig_edit(block_first_cell, NULL);
    struct envelopes *journal = rig_journal();
    size_t before = journal->count;
    rig_hold_jobs(false);
    assert_int_equal(rig_metric(RIG_EXECUTOR, METRIC_SNAPSHOTS), 1);
    assert_string_equal(rig_shelf(), "#A.");

    journal->items[0] = journal->items[before]; /* Kafka loses all but the snapshot */
    journal->items[0]->offset = 0;
    journal->count = 1;
    empty_redis();
    rig_restart();
    rig_wait(1000);
    assert_non_null(head_field("stopped"));
}

static void a_field_of_a_later_release_survives_commits_and_a_rebuild(void **state)
{
    (void)state;
    static const char field[] = "\xfa\x7f\x05later"; /* number 2047, five bytes */
    rig_start("Z", "A..");
    struct arena arena = {0};
    struct bytes head = head_field("head")->value;
    char *longer = arena_alloc(&arena, head.size + sizeof field, 1);
    memcpy(mempcpy(longer, head.data, head.size), field, sizeof field);
    set_head_field("head", (struct bytes){longer, head.size + strlen(field)});
    arena_free(&arena);

    rig_receipt("R1", "A");
    rig_finish();
    empty_redis();
    rig_edit(block_first_cell, NULL);
    head = head_field("head")->value;
    assert_non_null(memmem(head.data, head.size, field, strlen(field)));
}

/* Each is appended to the message that it is in, as field 2047. */
static void such_fields_of_the_shelf_survive_a_new_snapshot(void **state)
{
    (void)state;
    static const char delta[] = "\x1a\x0b\x08\x01\x10\x01\xfa\x7f\x04\x63\x65ll" /* cell 1, free */
                                "\xfa\x7f\x05\x64\x65lta";
    static const char top[] = "\xfa\x7f\x03top";
    rig_start("Z", "A..");
    struct arena arena = {0};
    ProtobufCBinaryData labels = zone_labels(rig_zone());
    labels.data = arena_copy(&arena, labels.data, labels.len);
    ProtobufCBinaryData bytes = zone_encode_snapshot(&arena, rig_zone());
    uint8_t *longer = arena_alloc(&arena, bytes.len + sizeof top, 1);
    memcpy(mempcpy(longer, bytes.data, bytes.len), top, sizeof top);
    bytes = (ProtobufCBinaryData){bytes.len + strlen(top), longer};
    for (int pass = 0; pass < 2; pass++) {
        struct zone *zone = zone_from_snapshot("Z", labels, bytes);
        assert_true(pass > 0 ||
                    zone_apply_delta(zone, (ProtobufCBinaryData){strlen(delta), (uint8_t *)delta}));
        bytes = zone_encode_snapshot(&arena, zone);
        zone_destroy(zone);
    }
    static const char *const fields[] = {"cell", "delta", "top"};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        assert_non_null(memmem(bytes.data, bytes.len, fields[i], strlen(fields[i])));
    }
    arena_free(&arena);
}

static void a_retired_zone_stays_retired_and_may_be_loaded_again(void **state)
{
    (void)state;
    rig_start("Z", "A..");
    rig_receipt("R1", "A");
    struct live live = rig_live();
    struct error error;
    assert_true(live_retire(&live, 1, permit, NULL, &error));
    empty_redis();
    rig_wait(2000);
    assert_int_equal(rig_open_count(), 0);
    assert_string_equal(rig_status("R1"), "CANCELLED");

    rig_receipt("R2", "A");
    assert_contains(rig_cause(), "unknown zone");
    rig_wait(2000);
    assert_int_equal(
        rig_metric(RIG_PLANNER, METRIC_ZONES) + rig_metric(RIG_PLANNER, METRIC_STOPPED_ZONES), 0);
    struct live_summary *zones = NULL;
    size_t count = 1;
    assert_true(live_list(&live, &live.arena, &zones, &count, &error));
    assert_int_equal(count, 0);
    assert_false(live_retire(&live, 1, permit, NULL, &error));
    assert_contains(error.message, "unknown zone");
    live_free(&live);

    rig_load("B..");
    rig_replay();
    assert_int_equal(rig_finish(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_zone_that_redis_has_lost_goes_on_under_its_move_ids),
        RIG_TEST(nothing_is_published_of_a_commit_until_the_journal_has_it),
        RIG_TEST(damage_is_not_written_to_the_journal),
        RIG_TEST(a_zone_that_kafka_has_lost_too_stops_until_it_is_loaded_anew),
        RIG_TEST(snapshots_bound_what_the_journal_keeps),
        RIG_TEST(a_snapshot_that_came_late_is_not_taken_for_the_latest_state),
        RIG_TEST(a_rebuild_does_not_bring_back_the_deltas_that_redis_had_dropped),
        RIG_TEST(a_zone_without_a_lull_has_its_snapshots_later),
        RIG_TEST(a_field_of_a_later_release_survives_commits_and_a_rebuild),
        RIG_TEST(such_fields_of_the_shelf_survive_a_new_snapshot),
        RIG_TEST(a_retired_zone_stays_retired_and_may_be_loaded_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
