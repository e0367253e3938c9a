#include "common/solver/exact/separation.h"

#include <stdlib.h>

#define NEGLIGIBLE 1e-3
#define SLIGHT 0.1

enum {
    SIZES_PER_ROUND = 16, /* each adds an arc to every node */
};

/* A mark of one of the paths, weighed by that path's share. */
struct weighted_mark {
    struct mark mark;
    double amount;
};

struct fractional {
    const struct instance *instance;
    const struct constraints *constraints;
    struct weighted_mark *parts; /* placeholders by start, then each brand's marks by start */
    int32_t count;
    int32_t placeholder_count;
};

struct branch_candidate {
    struct constraint constraint;
    double score;
};

static int by_brand_and_start(const void *left, const void *right)
{
    const struct weighted_mark *a = left;
    const struct weighted_mark *b = right;
    if (a->mark.brand != b->mark.brand) {
        return a->mark.brand - b->mark.brand;
    }
    if (a->mark.start != b->mark.start) {
        return a->mark.start - b->mark.start;
    }
    return a->mark.rank != b->mark.rank ? a->mark.rank - b->mark.rank
                                        : (a->amount > b->amount) - (a->amount < b->amount);
}

/* Has no parts if memory ran out. */
static struct fractional read_solution(const struct master *master, const struct instance *instance)
{
    struct fractional point = {.instance = instance, .constraints = master->constraints};
    int64_t total = 0;
    for (int32_t i = 0; i < master->column_count; i++) {
        total += master->columns[i].share > 0 ? master->columns[i].digest.mark_count : 0;
    }
    point.parts = budget_alloc(master->budget, total, sizeof *point.parts);
    if (!budget_spend(master->budget, 20 * total)) {
        return point;
    }
    for (int32_t i = 0; i < master->column_count; i++) {
        const struct column *column = &master->columns[i];
        for (int32_t j = 0; column->share > 0 && j < column->digest.mark_count; j++) {
            struct mark mark = column->digest.marks[j];
            point.parts[point.count++] = (struct weighted_mark){mark, column->share * mark.count};
            point.placeholder_count += mark.brand == NO_BRAND;
        }
    }
    qsort(point.parts, (size_t)point.count, sizeof *point.parts, by_brand_and_start);
    return point;
}

static int32_t find_lack_of_room(const struct fractional *point, const double *by_rank,
                                 struct constraint *broken, int32_t most)
{
    int32_t count = 0;
    double surplus = 0;
    for (int32_t rank = point->instance->rank_count - 1; rank >= 0 && count < most; rank--) {
        surplus += by_rank[rank];
        if (by_rank[rank] < 0 && surplus < -NEGLIGIBLE &&
            !constraints_have(point->constraints, constraint_of_room(point->instance, rank))) {
            broken[count++] = constraint_of_room(point->instance, rank);
        }
    }
    return count;
}

static int32_t find_repeated_brands(const struct fractional *point, struct constraint *broken,
                                    int32_t most)
{
    int32_t count = 0;
    double extra = 0;
    for (int32_t i = point->placeholder_count; i < point->count && count < most; i++) {
        int32_t brand = point->parts[i].mark.brand;
        extra += point->parts[i].amount;
        if (i + 1 < point->count && point->parts[i + 1].mark.brand == brand) {
            continue;
        }
        struct constraint once = {CONSTRAINT_ANCHORS, brand, point->instance->position_count, -1,
                                  1};
        if (extra > NEGLIGIBLE && !constraints_have(point->constraints, once)) {
            broken[count++] = once;
        }
        extra = 0;
    }
    return count;
}

int32_t separation_violated(const struct master *master, const struct instance *instance,
                            struct constraint *broken, int32_t most)
{
    struct fractional point = read_solution(master, instance);
    double *by_rank = budget_alloc_zeroed(master->budget, instance->rank_count, sizeof *by_rank);
    int32_t count = 0;
    if (by_rank != NULL) {
        for (int32_t i = 0; i < point.count; i++) {
            by_rank[point.parts[i].mark.rank] += point.parts[i].amount;
        }
        count = find_repeated_brands(&point, broken, most);
        count += find_lack_of_room(&point, by_rank, broken + count,
                                   lesser(most - count, SIZES_PER_ROUND));
    }
    free(by_rank);
    free(point.parts);
    return count;
}

/* A solution may break a constraint that has a price by a hair. A branch on that gains nothing. */
static bool is_settled(const struct fractional *point, struct constraint constraint)
{
    return constraints_have(point->constraints, constraint) ||
           constraints_have(point->constraints, constraint_opposite(constraint));
}

/* `constraint` names a count that is `amount` in the solution. The best branch is on a large brand
 * or placeholder, with an amount far from a whole number; a slight distance hardly counts, whatever
 * the size. */
static void consider(const struct fractional *point, struct branch_candidate *best,
                     struct constraint constraint, double amount, double weight)
{
    constraint.bound = (int32_t)(amount + 0.5);
    double distance =
        amount > constraint.bound ? amount - constraint.bound : constraint.bound - amount;
    constraint.sign = amount > constraint.bound ? -1 : 1;
    double score =
        distance * weight * (distance < SLIGHT ? distance * distance / (SLIGHT * SLIGHT) : 1);
    if (distance > NEGLIGIBLE && score > best->score && !is_settled(point, constraint)) {
        *best = (struct branch_candidate){constraint, score};
    }
}

static void consider_placeholders(const struct fractional *point, int32_t rank,
                                  struct branch_candidate *best)
{
    double amount = 0;
    for (int32_t i = 0; i < point->placeholder_count; i++) {
        struct mark mark = point->parts[i].mark;
        amount += mark.rank >= rank ? point->parts[i].amount : 0;
        if (i + 1 == point->placeholder_count || point->parts[i + 1].mark.start != mark.start) {
            struct constraint constraint = {
                .kind = CONSTRAINT_PLACEHOLDERS, .subject = rank, .before = mark.start + 1};
            consider(point, best, constraint, amount, point->instance->sizes[rank]);
        }
    }
}

static void consider_anchors(const struct fractional *point, struct branch_candidate *best)
{
    double amount = 1;
    for (int32_t i = point->placeholder_count; i < point->count; i++) {
        struct mark mark = point->parts[i].mark;
        bool last = i + 1 == point->count || point->parts[i + 1].mark.brand != mark.brand;
        struct constraint constraint = {.kind = CONSTRAINT_ANCHORS, .subject = mark.brand};
        double size = point->instance->sizes[mark.rank];
        amount += point->parts[i].amount;
        if (last) {
            constraint.before = point->instance->position_count;
            consider(point, best, constraint, amount, size);
            amount = 1;
        } else if (mark.start >= 0 && point->parts[i + 1].mark.start != mark.start) {
            constraint.before = mark.start + 1;
            consider(point, best, constraint, amount, size);
        }
    }
}

bool separation_choose_branch(const struct master *master, const struct instance *instance,
                              struct constraint *branch)
{
    struct fractional point = read_solution(master, instance);
    struct branch_candidate best = {.score = 0};
    consider_anchors(&point, &best);
    for (int32_t i = 0; i < point.constraints->count; i++) {
        if (point.constraints->items[i].kind == CONSTRAINT_ROOM) {
            consider_placeholders(&point, point.constraints->items[i].subject, &best);
        }
    }
    free(point.parts);
    *branch = best.constraint;
    return best.score > 0;
}
