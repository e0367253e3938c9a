#include "common/base/clock.h"
#include "common/base/random.h"
#include "common/kafka/progress.h"
#include "tests/unit/unit.h"

#define TOPIC RESLOT__TOPIC__TOPIC_EVENTS

enum {
    PARTITION = 5,
    MESSAGES = 40,
    NOW_MS = 100 * HOUR_MS,
};

static struct kafka_message *start_sent_at(struct progress *progress, int64_t offset,
                                           int64_t timestamp_ms)
{
    Reslot__Envelope envelope = RESLOT__ENVELOPE__INIT;
    envelope.topic = TOPIC;
    envelope.partition = PARTITION;
    envelope.offset = offset;
    envelope.timestamp_ms = timestamp_ms;
    struct kafka_message *message = kafka_message_copy(&envelope);
    progress_start(progress, message, NOW_MS);
    return message;
}

static struct kafka_message *start(struct progress *progress, int64_t offset)
{
    return start_sent_at(progress, offset, NOW_MS);
}

static int64_t offset_of(const struct progress *progress)
{
    return progress_offset(progress_of(progress, TOPIC, PARTITION));
}

static void the_offset_is_the_first_unfinished_in_any_order(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 50; seed++) {
        struct random random = {seed};
        struct progress progress = {0};
        struct kafka_message *messages[MESSAGES];
        progress_assign(&progress, TOPIC, PARTITION, NOW_MS);
        for (int i = 0; i < MESSAGES; i++) {
            messages[i] = start(&progress, i);
        }
        for (int first = 0; first < MESSAGES;) {
            int chosen = random_below(&random, MESSAGES);
            if (messages[chosen] != NULL) {
                progress_finish(&progress, messages[chosen]);
                messages[chosen] = NULL;
            }
            while (first < MESSAGES && messages[first] == NULL) {
                first++;
            }
            assert_int_equal(offset_of(&progress), first);
        }
        progress_free(&progress);
    }
}

static void a_message_from_before_a_rebalance_moves_nothing(void **state)
{
    (void)state;
    struct progress progress = {0};
    progress_assign(&progress, TOPIC, PARTITION, NOW_MS);
    struct kafka_message *earlier = start(&progress, 7);
    start(&progress, 8);
    progress_revoke(&progress);
    assert_null(progress_of(&progress, TOPIC, PARTITION));

    progress_assign(&progress, TOPIC, PARTITION, NOW_MS);
    assert_null(progress_of(&progress, TOPIC, PARTITION - 1));
    assert_int_equal(offset_of(&progress), OFFSET_UNKNOWN);
    start(&progress, 7);
    progress_finish(&progress, earlier);
    assert_int_equal(offset_of(&progress), 7);
    assert_int_equal(progress.unfinished_count, 1);
    progress_free(&progress);
}

static void only_a_gap_below_the_oldest_message_has_expired(void **state)
{
    (void)state;
    static const struct {
        int64_t start, next, fetched, oldest, expired;
    } cases[] = {
        {OFFSET_UNKNOWN, OFFSET_UNKNOWN, 0, 0, 0}, /* a new topic */
        {OFFSET_UNKNOWN, OFFSET_UNKNOWN, 9, 9, 9}, /* a new group on an old topic */
        {4, OFFSET_UNKNOWN, 9, 9, 5},              /* while the service was down */
        {4, 7, 9, 9, 2},                           /* while it was paused */
        {4, 7, 9, 3, 0},                           /* a transaction's markers */
        {4, 7, 7, 9, 0},                           /* fetched before it expired */
        {9, OFFSET_UNKNOWN, 0, 0, 0},              /* the topic was made anew */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct partition_progress partition = {.start_offset = cases[i].start,
                                               .next_offset = cases[i].next};
        assert_int_equal(progress_expired(&partition, cases[i].fetched, cases[i].oldest),
                         cases[i].expired);
    }
}

static void a_rewound_partition_repeats_nothing_and_hides_nothing_new(void **state)
{
    (void)state;
    struct progress progress = {0};
    progress_assign(&progress, TOPIC, PARTITION, NOW_MS);
    struct partition_progress *partition = progress_of(&progress, TOPIC, PARTITION);
    assert_false(progress_has_had(partition, 0, 1)); /* the group is new */

    partition->start_offset = 5;
    assert_true(progress_has_had(partition, 4, NOW_MS - 2 * HOUR_MS));
    assert_false(progress_has_had(partition, 4, NOW_MS - 1000)); /* perhaps in another's place */
    assert_false(progress_has_had(partition, 4, -1));            /* of unknown age */
    assert_false(progress_has_had(partition, 5, 1));

    start_sent_at(&progress, 5, NOW_MS - 500);
    start_sent_at(&progress, 6, NOW_MS - 700);
    partition->next_offset = 2; /* the end of the stale broker's log */
    assert_true(progress_has_had(partition, 4, NOW_MS - 1000));
    assert_true(progress_has_had(partition, 5, NOW_MS - 500));
    assert_false(progress_has_had(partition, 7, NOW_MS - 700));

    start_sent_at(&progress, 7, NOW_MS + HOUR_MS);
    assert_false(progress_has_had(partition, 3, NOW_MS + 1));
    start_sent_at(&progress, 3, NOW_MS + 1); /* the log was cut back: all after this is new */
    assert_false(progress_has_had(partition, 4, 1));
    progress_free(&progress);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_offset_is_the_first_unfinished_in_any_order),
        cmocka_unit_test(a_message_from_before_a_rebalance_moves_nothing),
        cmocka_unit_test(only_a_gap_below_the_oldest_message_has_expired),
        cmocka_unit_test(a_rewound_partition_repeats_nothing_and_hides_nothing_new),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
