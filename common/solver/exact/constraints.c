#include "common/solver/exact/constraints.h"

struct constraint constraint_of_room(const struct instance *instance, int32_t rank)
{
    int32_t brands = 0;
    while (brands < instance->span_count &&
           instance->holdings[instance->by_size[brands]].rank >= rank) {
        brands++;
    }
    return (struct constraint){CONSTRAINT_ROOM, rank, instance->position_count, 1, brands};
}

struct constraint constraint_opposite(struct constraint constraint)
{
    constraint.bound -= constraint.sign;
    constraint.sign = -constraint.sign;
    return constraint;
}

bool constraints_have(const struct constraints *constraints, struct constraint constraint)
{
    for (int32_t i = 0; i < constraints->count; i++) {
        struct constraint other = constraints->items[i];
        if (other.kind == constraint.kind && other.subject == constraint.subject &&
            other.before == constraint.before && other.sign == constraint.sign &&
            other.bound == constraint.bound) {
            return true;
        }
    }
    return false;
}

static int32_t count_of(struct constraint constraint, const struct mark *marks, int32_t mark_count)
{
    int32_t count = 0;
    switch (constraint.kind) {
    case CONSTRAINT_ROOM:
        for (const struct mark *mark = marks; mark < marks + mark_count; mark++) {
            count += mark->count * (mark->rank >= constraint.subject);
        }
        return constraint.bound + count;
    case CONSTRAINT_ANCHORS:
        for (const struct mark *mark = marks; mark < marks + mark_count; mark++) {
            count += mark->count *
                     ((mark->brand == constraint.subject) & (mark->start < constraint.before));
        }
        return 1 + count;
    case CONSTRAINT_PLACEHOLDERS:
        for (const struct mark *mark = marks; mark < marks + mark_count; mark++) {
            count += (mark->brand == NO_BRAND) & (mark->rank >= constraint.subject) &
                     (mark->start < constraint.before);
        }
        return count;
    }
    return 0;
}

int32_t constraint_surplus(struct constraint constraint, const struct digest *digest)
{
    return constraint.sign *
           (count_of(constraint, digest->marks, digest->mark_count) - constraint.bound);
}

static void add_mark(struct digest *digest, struct mark mark, struct budget *budget)
{
    if (budget_reserve(budget, &digest->marks, &digest->mark_capacity,
                       greater(32, digest->mark_count + 1), sizeof mark)) {
        digest->marks[digest->mark_count++] = mark;
    }
}

bool digest_path(struct digest *digest, const struct instance *instance, const struct path *path,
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
    for (int32_t i = 0; i < instance->span_count; i++) {
        int32_t brand = instance->by_size[i];
        if (!anchored[brand] || instance->holdings[brand].scattered) {
            add_mark(digest, (struct mark){brand, instance->holdings[brand].rank, -1, -1}, budget);
        }
        anchored[brand] = false;
    }
    for (const struct span *span = path->spans; span < path->spans + path->count; span++) {
        if (span->brand == NO_BRAND) {
            int32_t rank = instance_rank_of_size(instance, span->length);
            add_mark(digest, (struct mark){NO_BRAND, rank, span->start, 1}, budget);
        } else if (instance->holdings[span->brand].scattered) {
            int32_t rank = instance->holdings[span->brand].rank;
            add_mark(digest, (struct mark){span->brand, rank, span->start, 1}, budget);
        }
    }
    return budget_spend(budget, path->count + instance->span_count);
}
