/* The bound rests on the graph paying a path exactly what the rules say, whatever rules and prices
 * the branches come up with. Few small shelves need such branches, so they are made up here. */
#include <stdlib.h>

#include "common/solver/exact/longest.h"
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

static struct sample sample;

/* With every layout in it. */
static void build_graph(struct graph *graph, const struct stock *stock, struct budget *budget)
{
    struct sweep sweep;
    struct path path = {0};
    assert_true(sweep_forth(&sweep, stock, stock->box_count, &path, budget));
    assert_true(sweep_back(&sweep, budget));
    assert_true(graph_build(graph, &sweep, 0, budget));
    for (int32_t rank = 0; rank < stock->rank_count; rank++) {
        assert_true(graph_add_slots(graph, stock, rank, budget));
    }
    free(path.spans);
    sweep_free(&sweep);
}

static struct rule draw_rule(const struct stock *stock, struct random *random)
{
    int32_t brand = stock->by_size[random_below(random, stock->span_count)];
    const struct holding *holding = &stock->holdings[brand];
    int32_t before = 1 + random_below(random, stock->position_count);
    int32_t sign = 2 * random_below(random, 2) - 1;
    int32_t bound = random_below(random, 3);
    switch (random_below(random, 3)) {
    case 0:
        return rule_of_room(stock, holding->rank);
    case 1:
        return (struct rule){RULE_SLOTS, holding->rank, before, sign, bound};
    default:
        before = holding->scattered ? before : stock->position_count;
        return (struct rule){RULE_ANCHORS, brand, before, sign, bound};
    }
}

static int64_t pay_by_the_rules(const struct stock *stock, const struct rules *rules,
                                const struct path *path, struct budget *budget)
{
    bool scratch[SAMPLE_MOST_BRANDS] = {false};
    struct digest digest = {0};
    assert_true(digest_path(&digest, stock, path, scratch, budget));
    int64_t pay = 0;
    for (const struct span *span = path->spans; span < path->spans + path->count; span++) {
        pay += span->brand == NO_BRAND ? 0 : (int64_t)stock_kept(stock, *span) * BOX_WORTH;
    }
    for (int32_t i = 0; i < rules->count; i++) {
        pay += rules->prices[i] * rule_surplus(rules->items[i], &digest);
    }
    free(digest.marks);
    return pay;
}

/* The sample's layout, with a slot for each brand that keeps no box. */
static struct path layout_as_path(const struct stock *stock, struct budget *budget)
{
    struct path path = {0};
    for (int32_t i = 0; i < sample.layout.span_count; i++) {
        struct span span = sample.spans[i];
        span.brand = stock_kept(stock, span) > 0 ? span.brand : NO_BRAND;
        assert_true(path_add(&path, span, budget));
    }
    return path;
}

static void check_pay(const struct stock *stock, const struct rules *rules, struct budget *budget)
{
    struct graph graph;
    struct longest longest = {.stock = stock, .budget = budget};
    struct path path = layout_as_path(stock, budget);
    int64_t pay = 0;
    build_graph(&graph, stock, budget);
    assert_true(longest_run(&longest, &graph, rules, rules->prices, &pay));
    assert_true(pay >= pay_by_the_rules(stock, rules, &path, budget));
    assert_true(longest_path(&longest, &graph, &path));
    assert_int_equal(pay, pay_by_the_rules(stock, rules, &path, budget));
    free(path.spans);
    longest_free(&longest);
    graph_free(&graph);
}

static void the_best_path_is_paid_by_the_rules_and_no_layout_is_paid_more(void **state)
{
    (void)state;
    struct shape shape = {
        .cells = 50, .brands = 8, .new_brands = 1, .gap_cells = 12, .picks = 3, .incoming = 9};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        struct random random = {seed};
        shape.packed = seed % 2 == 0;
        shape.swaps = (int32_t)(seed % 5);
        sample_draw(&sample, shape, &random);
        sample_improve(&sample, 0);
        struct budget budget = budget_start(0, 0);
        struct stock stock;
        assert_true(stock_init(&stock, &sample.problem, &budget));
        struct rules rules = {.count = random_below(&random, 8)};
        for (int32_t i = 0; i < rules.count; i++) {
            rules.items[i] = draw_rule(&stock, &random);
            rules.prices[i] = greater(0, random_below(&random, 4 * BOX_WORTH) - BOX_WORTH);
        }
        check_pay(&stock, &rules, &budget);
        stock_free(&stock);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_best_path_is_paid_by_the_rules_and_no_layout_is_paid_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
