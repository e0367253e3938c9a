#include "common/redis/reply.h"
#include "common/zone/operations.h"
#include "tests/unit/pipeline/rig.h"

static struct key *key_of(const char *name)
{
    struct key *key = keyspace_find(&rig_redis()->keyspace, name);
    assert_non_null(key);
    return key;
}

static void overwrite(const char *name, const char *field, const char *text)
{
    struct key *key = key_of(name);
    struct item item = {.name = {field, strlen(field)}, .value = {text, strlen(text)}};
    size_t at = (size_t)(key_find(key, item.name) - key->items);
    key_remove(key, at, 1);
    key_insert(key, at, item);
}

static void assert_unreadable(const char *cause)
{
    struct live live = rig_live();
    struct error error;
    assert_false(live_read(&live, &error));
    assert_contains(error.message, cause);
    live_free(&live);
}

static bool toggle_first_cell(void *context, struct change *change, struct error *error)
{
    (void)context, (void)error;
    return zone_block(change, 0, !change->zone->shelf.cells[0].blocked);
}

static bool interrupt_once(void *attempts, struct change *change, struct error *error)
{
    if (++*(int *)attempts == 1) {
        rig_pick("P1", 2);
    }
    return toggle_first_cell(NULL, change, error);
}

static void a_change_that_is_overtaken_is_made_again(void **state)
{
    (void)state;
    rig_start("Z", ".AA");
    int attempts = 0;
    rig_edit(interrupt_once, &attempts);
    assert_int_equal(attempts, 2);
    assert_string_equal(rig_shelf(), "#.A");
}

static void the_log_is_compacted_and_a_reader_far_behind_catches_up(void **state)
{
    (void)state;
    rig_start("Z", ".AA.");
    struct live behind = rig_live();
    struct live busy = rig_live();
    struct error error;
    assert_true(live_read(&behind, &error));
    rig_receipt("R1", "A");
    int commits = 0;
    do {
        assert_true(live_change(&busy, 1, toggle_first_cell, NULL, &error));
        assert_true(++commits < 100000);
    } while (busy.zone->head.log_bytes > 0);
    assert_true(key_of("test:{Z}:log")->count < 100);
    assert_true(live_read(&behind, &error));
    assert_int_equal(behind.zone->head.version, busy.zone->head.version);
    assert_int_equal(behind.zone->shelf.cells[0].blocked, commits % 2);
    assert_int_equal(behind.zone->receipts.count, 1);
    live_free(&behind);
    live_free(&busy);
}

static void a_damaged_zone_is_refused_until_it_is_loaded_anew(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    static const char *const places[][2] = {{"test:{Z}:snapshot", ""}, {"test:{Z}:head", "head"}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        overwrite(places[i][0], places[i][1], "\xff\xff\xff");
        assert_unreadable("what Redis holds of zone \"Z\" is damaged");
        rig_load("B.");
        assert_string_equal(rig_shelf(), "B.");
    }
}

static void a_log_that_lacks_a_commit_is_damage(void **state)
{
    (void)state;
    rig_start("Z", "AAA");
    rig_pick("P1", 1);
    rig_pick("P2", 2);
    key_remove(key_of("test:{Z}:log"), 0, 1);
    assert_unreadable("is damaged");
}

static void a_later_format_is_left_alone_and_its_inputs_wait(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    overwrite("test:{Z}:head", "format", "3");
    assert_unreadable("zone \"Z\" is stored in format 3, and this release reads 1 and 2");
    rig_receipt("R1", "A");
    assert_int_equal(rig_open_count() + rig_dead_letters(), 0);
    overwrite("test:{Z}:head", "format", "2");
    rig_wait(60000);
    assert_int_equal(rig_open_count(), 1);
}

static void all_keys_of_a_zone_named_with_braces_share_a_hash_slot(void **state)
{
    (void)state;
    rig_start("}a{%7D}", "A.");
    rig_receipt("R1", "A");
    assert_int_equal(rig_finish(), 1);
    static const char tag[] = "%7Da%7B%257D%7D";
    int slot = redis_slot_of((ProtobufCBinaryData){strlen(tag), (uint8_t *)tag});
    int count = 0;
    for (struct key *key = rig_redis()->keyspace.keys; key != NULL; key = key->hh.next) {
        if (strcmp(key->name, "test:zones") != 0) {
            ProtobufCBinaryData name = {strlen(key->name), (uint8_t *)key->name};
            assert_int_equal(redis_slot_of(name), slot);
            count++;
        }
    }
    assert_true(count >= 4);
}

static void a_full_redis_only_delays_a_receipt(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_redis()->is_full = true;
    rig_receipt("R1", "A");
    assert_int_equal(rig_open_count() + rig_dead_letters(), 0);
    rig_redis()->is_full = false;
    rig_wait(2000);
    assert_int_equal(rig_finish(), 1);
}

static void a_new_load_cancels_what_was_unfinished(void **state)
{
    (void)state;
    rig_start("Z", "A.");
    rig_receipt("R1", "A");
    const Reslot__Move *move = rig_open(0);
    rig_load("B.");
    assert_int_equal(rig_open_count(), 0);
    assert_string_equal(rig_status("R1"), "CANCELLED");
    rig_receipt("R2", "B");
    rig_confirm(move, "DONE");
    assert_contains(rig_cause(), "since its shelf was loaded");
    assert_string_equal(rig_shelf(), "B.");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_change_that_is_overtaken_is_made_again),
        RIG_TEST(the_log_is_compacted_and_a_reader_far_behind_catches_up),
        RIG_TEST(a_damaged_zone_is_refused_until_it_is_loaded_anew),
        RIG_TEST(a_log_that_lacks_a_commit_is_damage),
        RIG_TEST(a_later_format_is_left_alone_and_its_inputs_wait),
        RIG_TEST(all_keys_of_a_zone_named_with_braces_share_a_hash_slot),
        RIG_TEST(a_full_redis_only_delays_a_receipt),
        RIG_TEST(a_new_load_cancels_what_was_unfinished),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
