#include "common/solver/exact/mix.h"

#include <stdlib.h>

#define NEGLIGIBLE 1e-3
#define SLIGHT 0.1

enum {
    SIZES_PER_ROUND = 16, /* each adds an arc to every node */
};

/* A mark of one of the paths, weighed by that path's share. */
struct part {
    struct mark mark;
    double amount;
};

struct mix {
    const struct stock *stock;
    const struct rules *rules;
    struct part *parts; /* slots by start, then each brand's marks by start */
    int32_t count;
    int32_t slot_count;
};

struct candidate {
    struct rule rule;
    double score;
};

static int by_brand_and_start(const void *left, const void *right)
{
    const struct part *a = left;
    const struct part *b = right;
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
static struct mix read_mix(const struct master *master, const struct stock *stock)
{
    struct mix mix = {.stock = stock, .rules = master->rules};
    int64_t total = 0;
    for (int32_t i = 0; i < master->column_count; i++) {
        total += master->columns[i].share > 0 ? master->columns[i].digest.mark_count : 0;
    }
    mix.parts = budget_alloc(master->budget, total, sizeof *mix.parts);
    if (!budget_spend(master->budget, 20 * total)) {
        return mix;
    }
    for (int32_t i = 0; i < master->column_count; i++) {
        const struct column *column = &master->columns[i];
        for (int32_t j = 0; column->share > 0 && j < column->digest.mark_count; j++) {
            struct mark mark = column->digest.marks[j];
            mix.parts[mix.count++] = (struct part){mark, column->share * mark.count};
            mix.slot_count += mark.brand == NO_BRAND;
        }
    }
    qsort(mix.parts, (size_t)mix.count, sizeof *mix.parts, by_brand_and_start);
    return mix;
}

static int32_t find_lack_of_room(const struct mix *mix, const double *by_rank, struct rule *broken,
                                 int32_t most)
{
    int32_t count = 0;
    double surplus = 0;
    for (int32_t rank = mix->stock->rank_count - 1; rank >= 0 && count < most; rank--) {
        surplus += by_rank[rank];
        if (by_rank[rank] < 0 && surplus < -NEGLIGIBLE &&
            !rules_have(mix->rules, rule_of_room(mix->stock, rank))) {
            broken[count++] = rule_of_room(mix->stock, rank);
        }
    }
    return count;
}

static int32_t find_repeated_brands(const struct mix *mix, struct rule *broken, int32_t most)
{
    int32_t count = 0;
    double extra = 0;
    for (int32_t i = mix->slot_count; i < mix->count && count < most; i++) {
        int32_t brand = mix->parts[i].mark.brand;
        extra += mix->parts[i].amount;
        if (i + 1 < mix->count && mix->parts[i + 1].mark.brand == brand) {
            continue;
        }
        struct rule once = {RULE_ANCHORS, brand, mix->stock->position_count, -1, 1};
        if (extra > NEGLIGIBLE && !rules_have(mix->rules, once)) {
            broken[count++] = once;
        }
        extra = 0;
    }
    return count;
}

int32_t mix_broken_rules(const struct master *master, const struct stock *stock,
                         struct rule *broken, int32_t most)
{
    struct mix mix = read_mix(master, stock);
    double *by_rank = budget_alloc_zeroed(master->budget, stock->rank_count, sizeof *by_rank);
    int32_t count = 0;
    if (by_rank != NULL) {
        for (int32_t i = 0; i < mix.count; i++) {
            by_rank[mix.parts[i].mark.rank] += mix.parts[i].amount;
        }
        count = find_repeated_brands(&mix, broken, most);
        count +=
            find_lack_of_room(&mix, by_rank, broken + count, lesser(most - count, SIZES_PER_ROUND));
    }
    free(by_rank);
    free(mix.parts);
    return count;
}

/* A mix may break a rule that has a price by a hair. To branch on that again would gain nothing. */
static bool is_settled(const struct mix *mix, struct rule rule)
{
    return rules_have(mix->rules, rule) || rules_have(mix->rules, rule_opposite(rule));
}

/* `rule` names a count that is `amount` in the mix. The best branch is on a large brand or slot,
 * with an amount far from a whole number; a slight distance hardly counts, whatever the size. */
static void consider(const struct mix *mix, struct candidate *best, struct rule rule, double amount,
                     double weight)
{
    rule.bound = (int32_t)(amount + 0.5);
    double distance = amount > rule.bound ? amount - rule.bound : rule.bound - amount;
    rule.sign = amount > rule.bound ? -1 : 1;
    double score =
        distance * weight * (distance < SLIGHT ? distance * distance / (SLIGHT * SLIGHT) : 1);
    if (distance > NEGLIGIBLE && score > best->score && !is_settled(mix, rule)) {
        *best = (struct candidate){rule, score};
    }
}

static void consider_slots(const struct mix *mix, int32_t rank, struct candidate *best)
{
    double amount = 0;
    for (int32_t i = 0; i < mix->slot_count; i++) {
        struct mark mark = mix->parts[i].mark;
        amount += mark.rank >= rank ? mix->parts[i].amount : 0;
        if (i + 1 == mix->slot_count || mix->parts[i + 1].mark.start != mark.start) {
            struct rule rule = {.kind = RULE_SLOTS, .subject = rank, .before = mark.start + 1};
            consider(mix, best, rule, amount, mix->stock->sizes[rank]);
        }
    }
}

static void consider_anchors(const struct mix *mix, struct candidate *best)
{
    double amount = 1;
    for (int32_t i = mix->slot_count; i < mix->count; i++) {
        struct mark mark = mix->parts[i].mark;
        bool last = i + 1 == mix->count || mix->parts[i + 1].mark.brand != mark.brand;
        struct rule rule = {.kind = RULE_ANCHORS, .subject = mark.brand};
        double size = mix->stock->sizes[mark.rank];
        amount += mix->parts[i].amount;
        if (last) {
            rule.before = mix->stock->position_count;
            consider(mix, best, rule, amount, size);
            amount = 1;
        } else if (mark.start >= 0 && mix->parts[i + 1].mark.start != mark.start) {
            rule.before = mark.start + 1;
            consider(mix, best, rule, amount, size);
        }
    }
}

bool mix_choose_branch(const struct master *master, const struct stock *stock, struct rule *branch)
{
    struct mix mix = read_mix(master, stock);
    struct candidate best = {.score = 0};
    consider_anchors(&mix, &best);
    for (int32_t i = 0; i < mix.rules->count; i++) {
        if (mix.rules->items[i].kind == RULE_ROOM) {
            consider_slots(&mix, mix.rules->items[i].subject, &best);
        }
    }
    free(mix.parts);
    *branch = best.rule;
    return best.score > 0;
}
