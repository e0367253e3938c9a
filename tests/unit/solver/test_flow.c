/* The flow's optimality conditions, after augmenting and after a sweep. */
#include "common/solver/line.h"
#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

static void assert_step(const struct flow_node *nodes, int32_t from, int32_t to, int32_t along)
{
    int64_t through = nodes[to].potential + (node_is_gap(to) ? 0 : RELOCATION_COST);
    assert_true(along > 0 ? nodes[from].potential == through : nodes[from].potential <= through);
}

static void assert_optimal(const struct line *line)
{
    const struct flow_node *nodes = line->flow.nodes;
    int32_t inflow = 0;
    int64_t objective = 0;
    for (int32_t at = FIRST_GAP; at != NO_NODE; at = nodes[at].neighbour[SIDE_RIGHT]) {
        const struct flow_node *node = &nodes[at];
        int32_t supply = 0;
        if (!node_is_gap(at)) {
            const struct brand *brand = &line->brands[line->groups[node_group(at)].brand];
            supply = brand->group == node_group(at) ? brand->incoming : 0;
            objective += (inflow > 0 ? inflow : 0) + (node->rightwards < 0 ? -node->rightwards : 0);
        }
        assert_int_equal(supply + inflow, node->used + node->rightwards);
        assert_in_range(node->used, 0, node->room);
        assert_true(node->used == 0 || node->potential >= node->rank);
        assert_true(node->used == node->room || node->potential <= node->rank);
        if (node->neighbour[SIDE_RIGHT] != NO_NODE) {
            assert_step(nodes, at, node->neighbour[SIDE_RIGHT], node->rightwards);
            assert_step(nodes, node->neighbour[SIDE_RIGHT], at, -node->rightwards);
        }
        inflow = node->rightwards;
    }
    assert_int_equal(inflow, 0);
    assert_int_equal(line->flow.objective, objective);
}

static void build(struct line *line, const struct model *model)
{
    assert_int_equal(line_read(line, line_array_reader, model->cells, model->cell_count),
                     RESLOT_OK);
    assert_true(line_reserve_brand(line, MODEL_BRANDS));
    for (int32_t brand = 0; brand < MODEL_BRANDS; brand++) {
        line_receive(line, brand, model->incoming[brand]);
    }
}

static void both_ways_end_optimal_and_can_be_repaired(void **state)
{
    (void)state;
    struct model model;
    for (uint64_t seed = 0; seed < 1500; seed++) {
        struct random random = {seed};
        struct model_shape shape = {.cells = 1 + random_below(&random, 400)};
        shape.brands = 1 + random_below(&random, 150);
        shape.percent_full = 40 + random_below(&random, 60);
        shape.picks = random_below(&random, 30);
        shape.swaps = random_below(&random, 2);
        model_invent(&model, shape, &random);
        model_receive(&model, random_below(&random, shape.cells), shape.brands, &random);
        struct line line;
        build(&line, &model);
        flow_settle(&line.flow);
        assert_optimal(&line);
        flow_sweep(&line.flow);
        assert_optimal(&line);
        for (int32_t cell = 0; cell < shape.cells; cell += 1 + random_below(&random, 4)) {
            if (model.cells[cell] != RESLOT_FREE) {
                line_clear(&line, cell);
            }
        }
        flow_settle(&line.flow);
        assert_optimal(&line);
        line_release(&line);
    }
}

/* One-box brands, then all the room. Paths and potentials here are as long and as high as they get,
 * so the repairs give way to sweeps and restarts. */
static void a_long_full_stretch_stays_optimal(void **state)
{
    (void)state;
    struct model model = {.cell_count = 2 * MODEL_BRANDS};
    for (int32_t brand = 0; brand < MODEL_BRANDS; brand++) {
        model.cells[brand] = brand;
        model.cells[MODEL_BRANDS + brand] = RESLOT_FREE;
        model.incoming[brand] = brand < MODEL_BRANDS / 2;
    }
    struct line line;
    build(&line, &model);
    flow_settle(&line.flow);
    assert_optimal(&line);
    for (int32_t cell = MODEL_BRANDS - 1; cell >= MODEL_BRANDS / 2; cell--) {
        line_clear(&line, cell);
    }
    flow_settle(&line.flow);
    assert_optimal(&line);
    assert_int_equal(line.flow.objective, MODEL_BRANDS / 2 * (MODEL_BRANDS / 2 - 1) / 2);
    line_release(&line);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_ways_end_optimal_and_can_be_repaired),
        cmocka_unit_test(a_long_full_stretch_stays_optimal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
