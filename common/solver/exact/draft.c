#include "common/solver/exact/draft.h"

#include <string.h>

struct draft draft_create(const struct instance *instance, struct budget *budget)
{
    return (struct draft){.spans = budget_alloc(budget, instance->span_count, sizeof(struct span))};
}

void draft_copy(struct draft *to, const struct draft *from)
{
    memcpy(to->spans, from->spans, (size_t)from->count * sizeof *from->spans);
    to->count = from->count;
    to->kept = from->kept;
}

void draft_add(struct draft *draft, const struct instance *instance, int32_t index,
               struct span span)
{
    struct span *place = draft->spans + index;
    memmove(place + 1, place, (size_t)(draft->count++ - index) * sizeof *place);
    *place = span;
    draft->kept += instance_kept(instance, span);
}

void draft_remove(struct draft *draft, const struct instance *instance, int32_t index)
{
    struct span *place = draft->spans + index;
    draft->kept -= instance_kept(instance, *place);
    memmove(place, place + 1, (size_t)(--draft->count - index) * sizeof *place);
}

int32_t draft_tighten(const struct draft *draft, const struct instance *instance)
{
    int32_t kept = 0;
    for (struct span *span = draft->spans; span < draft->spans + draft->count; span++) {
        int32_t size = instance->holdings[span->brand].size;
        while (span->length > size && instance->owner[end_of(*span) - 1] != span->brand) {
            span->length--;
        }
        while (span->length > size && instance->owner[span->start] != span->brand) {
            span->start++;
            span->length--;
        }
        kept += instance_kept(instance, *span);
    }
    return kept;
}

void path_reverse(struct path *path)
{
    for (int32_t low = 0, high = path->count - 1; low < high; low++, high--) {
        struct span span = path->spans[low];
        path->spans[low] = path->spans[high];
        path->spans[high] = span;
    }
}
