/* The bound rests on the graph valuing a path exactly what the constraints say, whatever
 * constraints and prices the branches come up with. Few small shelves need such branches, so they
 * are made up here. */
#include <stdlib.h>

#include "common/solver/exact/pricing.h"
#include "tests/unit/exact/sample.h"
#include "tests/unit/unit.h"

static struct sample sample;

/* With every layout in it. */
static void build_graph(struct graph *graph, const struct instance *instance, struct budget *budget)
{
    struct relaxation relaxation;
    struct path path = {0};
    assert_true(relaxation_forward(&relaxation, instance, instance->box_count, &path, budget));
    assert_true(relaxation_backward(&relaxation, budget));
    assert_true(graph_build(graph, &relaxation, 0, budget));
    for (int32_t rank = 0; rank < instance->rank_count; rank++) {
        assert_true(graph_add_placeholders(graph, instance, rank, budget));
    }
    free(path.spans);
    relaxation_free(&relaxation);
}

static struct constraint draw_constraint(const struct instance *instance, struct random *random)
{
    int32_t brand = instance->by_size[random_below(random, instance->span_count)];
    const struct holding *holding = &instance->holdings[brand];
    int32_t before = 1 + random_below(random, instance->position_count);
    int32_t sign = 2 * random_below(random, 2) - 1;
    int32_t bound = random_below(random, 3);
    switch (random_below(random, 3)) {
    case 0:
        return constraint_of_room(instance, holding->rank);
    case 1:
        return (struct constraint){CONSTRAINT_PLACEHOLDERS, holding->rank, before, sign, bound};
    default:
        before = holding->scattered ? before : instance->position_count;
        return (struct constraint){CONSTRAINT_ANCHORS, brand, before, sign, bound};
    }
}

static int64_t value_by_the_constraints(const struct instance *instance,
                                        const struct constraints *constraints,
                                        const struct path *path, struct budget *budget)
{
    bool scratch[SAMPLE_MOST_BRANDS] = {false};
    struct digest digest = {0};
    assert_true(digest_path(&digest, instance, path, scratch, budget));
    int64_t value = 0;
    for (const struct span *span = path->spans; span < path->spans + path->count; span++) {
        value += span->brand == NO_BRAND ? 0 : (int64_t)instance_kept(instance, *span) * BOX_VALUE;
    }
    for (int32_t i = 0; i < constraints->count; i++) {
        value += constraints->prices[i] * constraint_surplus(constraints->items[i], &digest);
    }
    free(digest.marks);
    return value;
}

/* The sample's layout, with a placeholder for each brand that keeps no box. */
static struct path layout_as_path(const struct instance *instance, struct budget *budget)
{
    struct path path = {0};
    for (int32_t i = 0; i < sample.layout.span_count; i++) {
        struct span span = sample.spans[i];
        span.brand = instance_kept(instance, span) > 0 ? span.brand : NO_BRAND;
        assert_true(path_add(&path, span, budget));
    }
    return path;
}

static void check_value(const struct instance *instance, const struct constraints *constraints,
                        struct budget *budget)
{
    struct graph graph;
    struct pricing pricing = {.instance = instance, .budget = budget};
    struct path path = layout_as_path(instance, budget);
    int64_t value = 0;
    build_graph(&graph, instance, budget);
    assert_true(pricing_run(&pricing, &graph, constraints, constraints->prices, &value));
    assert_true(value >= value_by_the_constraints(instance, constraints, &path, budget));
    assert_true(pricing_path(&pricing, &graph, &path));
    assert_int_equal(value, value_by_the_constraints(instance, constraints, &path, budget));
    free(path.spans);
    pricing_free(&pricing);
    graph_free(&graph);
}

static void
the_best_path_is_worth_what_the_constraints_say_and_no_layout_is_worth_more(void **state)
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
        struct instance instance;
        assert_true(instance_init(&instance, &sample.problem, &budget));
        struct constraints constraints = {.count = random_below(&random, 8)};
        for (int32_t i = 0; i < constraints.count; i++) {
            constraints.items[i] = draw_constraint(&instance, &random);
            constraints.prices[i] = greater(0, random_below(&random, 4 * BOX_VALUE) - BOX_VALUE);
        }
        check_value(&instance, &constraints, &budget);
        instance_free(&instance);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_best_path_is_worth_what_the_constraints_say_and_no_layout_is_worth_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
