/* A state is named by its stamp: tens are its version, and units tell branches apart. */
#include "common/base/random.h"
#include "common/store/chain.h"
#include "tests/unit/unit.h"

static int64_t next_offset;

static struct position state_at(uint64_t stamp)
{
    return (struct position){1, stamp / 10, stamp};
}

static Stored__LinkPart link_part(uint64_t parent, uint64_t stamp)
{
    Stored__LinkPart part = STORED__LINK_PART__INIT;
    part.id = parent * 1000 + stamp;
    part.parts = 1;
    part.generation = 1;
    part.version = stamp / 10;
    part.stamp = stamp;
    part.parent = parent;
    return part;
}

static void add(struct chain *chain, uint64_t parent, uint64_t stamp)
{
    Stored__LinkPart part = link_part(parent, stamp);
    chain_add(chain, &part, next_offset++);
}

static void the_first_continuation_wins_even_against_a_longer_one(void **state)
{
    (void)state;
    struct chain chain = {0};
    add(&chain, 0, 10);
    add(&chain, 21, 31);
    add(&chain, 10, 20);
    add(&chain, 10, 21);
    assert_int_equal(chain_tip(&chain).stamp, 20);
    assert_int_equal(chain_inclusion(&chain, state_at(10)), CHAIN_INCLUDES);
    assert_int_equal(chain_inclusion(&chain, state_at(21)), CHAIN_EXCLUDES);
    assert_int_equal(chain_inclusion(&chain, state_at(31)), CHAIN_UNDECIDED);
    assert_true(chain_wants_snapshot(&chain, SIZE_MAX));
    chain_clear(&chain);
}

static void a_link_counts_from_when_its_last_part_came(void **state)
{
    (void)state;
    struct chain chain = {0};
    Stored__LinkPart large = link_part(10, 20);
    large.parts = 2;
    chain_add(&chain, &large, next_offset++);
    chain_add(&chain, &large, next_offset++);
    add(&chain, 10, 21);
    large.part = 1;
    chain_add(&chain, &large, next_offset++);
    add(&chain, 0, 10);
    assert_int_equal(chain_tip(&chain).stamp, 21);
    chain_clear(&chain);
}

static void a_snapshot_overrules_what_compaction_has_left_before_it(void **state)
{
    (void)state;
    struct chain chain = {0};
    add(&chain, 0, 11); /* it lost to a link that is gone */
    add(&chain, 20, 30);
    add(&chain, 20, 20);
    assert_int_equal(chain_tip(&chain).stamp, 30);
    assert_int_equal(chain_inclusion(&chain, state_at(11)), CHAIN_FORGOT);
    assert_int_equal(chain_inclusion(&chain, state_at(21)), CHAIN_EXCLUDES);
    assert_int_equal(chain.garbage->position.stamp, 11);
    assert_null(chain.garbage->next);
    chain_clear(&chain);
}

static void a_gap_is_a_loss_only_if_someone_had_read_past_it(void **state)
{
    (void)state;
    struct chain chain = {0};
    add(&chain, 0, 10);
    add(&chain, 20, 30);
    assert_false(chain_is_broken(&chain));
    Stored__LinkPart witness = link_part(30, 40);
    witness.journaled_generation = 1;
    witness.journaled_version = 3;
    chain_add(&chain, &witness, next_offset++);
    assert_true(chain_is_broken(&chain));
    chain_clear(&chain);
}

static void no_later_link_takes_a_state_off_the_chain(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        struct random random = {seed};
        struct chain chain = {0};
        add(&chain, 0, 10);
        for (int i = 0; i < 60; i++) {
            struct position before = chain_tip(&chain);
            uint64_t version = 1 + (uint64_t)random_below(&random, 8);
            add(&chain, 10 * version + (uint64_t)random_below(&random, 2),
                10 * (version + 1) + (uint64_t)random_below(&random, 2));
            assert_int_equal(chain_inclusion(&chain, before), CHAIN_INCLUDES);
        }
        chain_clear(&chain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_continuation_wins_even_against_a_longer_one),
        cmocka_unit_test(a_link_counts_from_when_its_last_part_came),
        cmocka_unit_test(a_snapshot_overrules_what_compaction_has_left_before_it),
        cmocka_unit_test(a_gap_is_a_loss_only_if_someone_had_read_past_it),
        cmocka_unit_test(no_later_link_takes_a_state_off_the_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
