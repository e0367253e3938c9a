/* Carries a plan out on the model, move by move. */
#include "tests/unit/solver/model.h"
#include "tests/unit/unit.h"

enum {
    EMPTY_CART = -1
};

struct floor {
    struct model *model;
    bool filled[MODEL_CELLS]; /* by this plan */
    int32_t cart;
    int32_t relocations;
    int32_t incoming;
};

static void pick_up(struct floor *floor, const struct reslot_move *move)
{
    if (move->action == RESLOT_PUTAWAY) {
        assert_true(floor->model->incoming[move->brand]-- > 0);
        floor->incoming++;
    } else if (move->action == RESLOT_DROP) {
        assert_int_equal(floor->cart, move->brand);
        floor->cart = EMPTY_CART;
    } else {
        assert_in_range(move->from, 0, floor->model->cell_count - 1);
        assert_int_equal(floor->model->cells[move->from], move->brand);
        assert_false(floor->filled[move->from]);
        floor->model->cells[move->from] = RESLOT_FREE;
        floor->relocations++;
        return;
    }
    assert_int_equal(move->from, RESLOT_NO_CELL);
}

static void put_down(struct floor *floor, const struct reslot_move *move)
{
    if (move->action == RESLOT_LIFT) {
        assert_int_equal(move->to, RESLOT_NO_CELL);
        assert_int_equal(floor->cart, EMPTY_CART);
        floor->cart = move->brand;
        return;
    }
    assert_in_range(move->to, 0, floor->model->cell_count - 1);
    assert_int_equal(floor->model->cells[move->to], RESLOT_FREE);
    floor->model->cells[move->to] = move->brand;
    floor->filled[move->to] = true;
}

/* If a brand moved both within a cycle and outside it, two of its boxes could have traded cells,
 * and that would have saved the cart a trip. */
static void assert_cart_needed(const struct reslot_plan *plan)
{
    int32_t cycle_of[MODEL_BRANDS] = {0};
    int32_t cycle = -1;
    for (size_t i = 0; i < plan->move_count; i++) {
        const struct reslot_move *move = &plan->moves[i];
        cycle = move->action == RESLOT_LIFT ? (int32_t)i + 1 : cycle;
        assert_true(cycle_of[move->brand] == 0 || cycle_of[move->brand] == cycle);
        cycle_of[move->brand] = cycle;
        if (move->action == RESLOT_DROP) {
            size_t before = i - 1;
            assert_int_equal(move->to, plan->moves[before].from);
            for (; before >= (size_t)cycle; before--) {
                assert_int_equal(plan->moves[before].to, plan->moves[before - 1].from);
            }
            cycle = -1;
        }
    }
}

void model_carry_out(struct model *model, const struct reslot_plan *plan, bool packed)
{
    struct floor floor = {.model = model, .cart = EMPTY_CART};
    bool must_be_packed = packed || model_is_packed(model);
    for (size_t i = 0; i < plan->move_count; i++) {
        pick_up(&floor, &plan->moves[i]);
        put_down(&floor, &plan->moves[i]);
    }
    assert_int_equal(floor.cart, EMPTY_CART);
    assert_int_equal(model_room(model), model_boxes(model, RESLOT_FREE));
    assert_true(must_be_packed ? model_is_packed(model) : model_is_grouped(model));
    assert_int_equal(plan->incoming, floor.incoming);
    assert_int_equal(plan->relocations, floor.relocations);
    assert_true(plan->relocations >= plan->lower_bound);
}

void model_replay(struct model *model, const struct reslot_plan *plan, bool packed)
{
    model_carry_out(model, plan, packed);
    assert_cart_needed(plan);
    assert_true(plan->relocations <= plan->assignment_relocations);
    assert_true(plan->assignment_objective == -1 ||
                plan->assignment_objective >= plan->assignment_relocations);
}
