#include "common/solver/exact/rules.h"

struct rule rule_of_room(const struct stock *stock, int32_t rank)
{
    int32_t brands = 0;
    while (brands < stock->span_count && stock->holdings[stock->by_size[brands]].rank >= rank) {
        brands++;
    }
    return (struct rule){RULE_ROOM, rank, stock->position_count, 1, brands};
}

struct rule rule_opposite(struct rule rule)
{
    rule.bound -= rule.sign;
    rule.sign = -rule.sign;
    return rule;
}

bool rules_have(const struct rules *rules, struct rule rule)
{
    for (int32_t i = 0; i < rules->count; i++) {
        struct rule other = rules->items[i];
        if (other.kind == rule.kind && other.subject == rule.subject &&
            other.before == rule.before && other.sign == rule.sign && other.bound == rule.bound) {
            return true;
        }
    }
    return false;
}

static int32_t count_of(struct rule rule, const struct mark *marks, int32_t mark_count)
{
    int32_t count = 0;
    switch (rule.kind) {
    case RULE_ROOM:
        for (const struct mark *mark = marks; mark < marks + mark_count; mark++) {
            count += mark->count * (mark->rank >= rule.subject);
        }
        return rule.bound + count;
    case RULE_ANCHORS:
        for (const struct mark *mark = marks; mark < marks + mark_count; mark++) {
            count += mark->count * ((mark->brand == rule.subject) & (mark->start < rule.before));
        }
        return 1 + count;
    case RULE_SLOTS:
        for (const struct mark *mark = marks; mark < marks + mark_count; mark++) {
            count += (mark->brand == NO_BRAND) & (mark->rank >= rule.subject) &
                     (mark->start < rule.before);
        }
        return count;
    }
    return 0;
}

int32_t rule_surplus(struct rule rule, const struct digest *digest)
{
    return rule.sign * (count_of(rule, digest->marks, digest->mark_count) - rule.bound);
}

static int32_t rank_of_size(const struct stock *stock, int32_t size)
{
    int32_t rank = 0;
    while (stock->sizes[rank] < size) {
        rank++;
    }
    return rank;
}

static void add_mark(struct digest *digest, struct mark mark, struct budget *budget)
{
    if (budget_reserve(budget, &digest->marks, &digest->mark_capacity,
                       greater(32, digest->mark_count + 1), sizeof mark)) {
        digest->marks[digest->mark_count++] = mark;
    }
}

bool digest_path(struct digest *digest, const struct stock *stock, const struct path *path,
                 bool *scratch, struct budget *budget)
{
    bool *anchored = scratch;
    digest->mark_count = 0;
    digest->kept = path->kept;
    for (int32_t i = 0; i < path->count; i++) {
        if (path->spans[i].brand != NO_BRAND) {
            anchored[path->spans[i].brand] = true;
        }
    }
    for (int32_t i = 0; i < stock->span_count; i++) {
        int32_t brand = stock->by_size[i];
        if (!anchored[brand] || stock->holdings[brand].scattered) {
            add_mark(digest, (struct mark){brand, stock->holdings[brand].rank, -1, -1}, budget);
        }
        anchored[brand] = false;
    }
    for (const struct span *span = path->spans; span < path->spans + path->count; span++) {
        if (span->brand == NO_BRAND) {
            int32_t rank = rank_of_size(stock, span->length);
            add_mark(digest, (struct mark){NO_BRAND, rank, span->start, 1}, budget);
        } else if (stock->holdings[span->brand].scattered) {
            int32_t rank = stock->holdings[span->brand].rank;
            add_mark(digest, (struct mark){span->brand, rank, span->start, 1}, budget);
        }
    }
    return budget_spend(budget, path->count + stock->span_count);
}
