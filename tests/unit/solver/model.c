#include "tests/unit/solver/model.h"

#include "tests/unit/unit.h"

static int32_t content_of(char letter)
{
    if (letter == '.') {
        return RESLOT_FREE;
    }
    return letter == '#' ? RESLOT_BLOCKED : letter - 'A';
}

void model_parse(struct model *model, const char *shelf, const char *incoming)
{
    memset(model->incoming, 0, sizeof model->incoming);
    for (model->cell_count = 0; *shelf != '\0'; shelf++) {
        model->cells[model->cell_count++] = content_of(*shelf);
    }
    for (; *incoming != '\0'; incoming++) {
        model->incoming[content_of(*incoming)]++;
    }
}

void model_assert_shelf(const struct model *model, const char *shelf)
{
    static const char letters[] = "#.ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    char drawn[MODEL_CELLS + 1] = "";
    for (int32_t cell = 0; cell < model->cell_count; cell++) {
        drawn[cell] = letters[model->cells[cell] - RESLOT_BLOCKED];
    }
    assert_string_equal(drawn, shelf);
}

/* Shares out a total unevenly: the square of a random number favours the first few. */
static void share_out(int32_t total, int32_t *shares, int32_t count, struct random *random)
{
    int32_t offset = random_below(random, count);
    for (; total > 0; total--) {
        double unit = random_unit(random);
        shares[((int32_t)(unit * unit * count) * 7 + offset) % count]++;
    }
}

static void append(struct model *model, int32_t content, int32_t count)
{
    for (; count > 0; count--) {
        model->cells[model->cell_count++] = content;
    }
}

void model_invent(struct model *model, struct model_shape shape, struct random *random)
{
    int32_t sizes[MODEL_BRANDS] = {0};
    int32_t gaps[MODEL_BRANDS] = {0};
    int32_t boxes = shape.cells * shape.percent_full / 100;
    int32_t gap_count = shape.brands / 2 + 1;
    share_out(boxes, sizes, shape.brands, random);
    share_out(shape.cells - boxes, gaps, gap_count, random);
    model_parse(model, "", "");
    int32_t first = random_below(random, shape.brands);
    for (int32_t i = 0; i <= shape.brands; i++) {
        if (random_below(random, shape.brands + 1 - i) < gap_count) {
            append(model, RESLOT_FREE, gaps[--gap_count]);
        }
        int32_t brand = (first + i) % shape.brands;
        append(model, brand, i < shape.brands ? sizes[brand] : 0);
    }
    for (int32_t i = 0; i < shape.picks + shape.blocked; i++) {
        model->cells[random_below(random, shape.cells)] =
            i < shape.picks ? RESLOT_FREE : RESLOT_BLOCKED;
    }
    for (int32_t i = 0; i < shape.swaps; i++) {
        int32_t *one = &model->cells[random_below(random, shape.cells)];
        int32_t *other = &model->cells[random_below(random, shape.cells)];
        int32_t content = *one;
        *one = *other;
        *other = content;
    }
}

void model_receive(struct model *model, int32_t boxes, int32_t brands, struct random *random)
{
    int32_t room = model_room(model);
    for (boxes = boxes < room ? boxes : room; boxes > 0;) {
        int32_t share = 1 + random_below(random, boxes > 8 ? boxes / 2 : boxes);
        model->incoming[random_below(random, brands)] += share;
        boxes -= share;
    }
}

int32_t model_boxes(const struct model *model, int32_t brand)
{
    int32_t boxes = 0;
    for (int32_t cell = 0; cell < model->cell_count; cell++) {
        boxes += model->cells[cell] == brand;
    }
    return boxes;
}

int32_t model_room(const struct model *model)
{
    int32_t room = model_boxes(model, RESLOT_FREE);
    for (int32_t brand = 0; brand < MODEL_BRANDS; brand++) {
        room -= model->incoming[brand];
    }
    return room;
}

static bool is_together(const struct model *model, bool across_holes)
{
    bool seen[MODEL_BRANDS] = {false};
    int32_t previous = RESLOT_FREE;
    for (int32_t cell = 0; cell < model->cell_count; cell++) {
        int32_t content = model->cells[cell];
        if (content >= 0 && content != previous && seen[content]) {
            return false;
        }
        if (content >= 0) {
            seen[content] = true;
        }
        if (content >= 0 || (content == RESLOT_FREE && !across_holes)) {
            previous = content;
        }
    }
    return true;
}

bool model_is_grouped(const struct model *model)
{
    return is_together(model, true);
}

bool model_is_packed(const struct model *model)
{
    return is_together(model, false);
}

struct reslot_solver *model_solver(const struct model *model)
{
    struct reslot_solver *solver;
    assert_int_equal(reslot_solver_create(model->cells, model->cell_count, &solver), RESLOT_OK);
    for (int32_t brand = 0; brand < MODEL_BRANDS; brand++) {
        if (model->incoming[brand] > 0) {
            assert_int_equal(reslot_solver_add(solver, brand, model->incoming[brand]), RESLOT_OK);
        }
    }
    return solver;
}

struct reslot_plan model_plan(const struct model *model, bool packed)
{
    struct reslot_solver *solver = model_solver(model);
    struct reslot_options options = {.method = RESLOT_ASSIGNMENT, .packed = packed};
    struct reslot_plan plan;
    assert_int_equal(reslot_solver_plan(solver, &options, &plan), RESLOT_OK);
    reslot_solver_destroy(solver);
    return plan;
}

void assert_same_plan(const struct reslot_plan *first, const struct reslot_plan *second)
{
    assert_int_equal(first->assignment_objective, second->assignment_objective);
    assert_int_equal(first->relocations, second->relocations);
    assert_int_equal(first->lower_bound, second->lower_bound);
    assert_int_equal(first->move_count, second->move_count);
    assert_memory_equal(first->moves, second->moves, first->move_count * sizeof *first->moves);
}
