#include "common/solver/array.h"
#include "common/solver/carries.h"
#include "common/solver/keys.h"
#include "common/solver/numbers.h"

/* A span, in cells, and its share of the carries. */
struct target {
    int32_t start;
    int32_t end;
    int32_t length; /* in positions */
    int32_t from_left;
    int32_t from_right;
    int32_t first_carry;
    int32_t sourced; /* carries whose box is known so far */
};

struct pairing {
    const struct line *line;
    const struct layout *layout;
    struct target *targets; /* by span */
    uint64_t *leavers;      /* keys of the boxes that move: the cell, and the span or the carry */
    struct carries *carries;
};

static struct target target_of(const struct line *line, struct span span)
{
    return (struct target){.start = cells_at(&line->cells, span.start),
                           .end = cells_at(&line->cells, span.start + span.length - 1) + 1,
                           .length = span.length};
}

static void count_leavers(const struct line *line, int32_t brand, struct target *target)
{
    for (int32_t at = line->brands[brand].group; at != NO_GROUP;
         at = line->groups[at].next_sibling) {
        int32_t start = line->groups[at].first;
        int32_t end = line->groups[at].last + 1;
        if (start < target->start) {
            target->from_left += cells_count_boxes(&line->cells, start, lesser(end, target->start));
        }
        if (end > target->end) {
            target->from_right += cells_count_boxes(&line->cells, greater(start, target->end), end);
        }
    }
}

int32_t carries_count_relocations(const struct line *line, const struct layout *layout)
{
    int32_t relocations = 0;
    for (int32_t i = 0; i < layout->span_count; i++) {
        struct target target = target_of(line, layout->spans[i]);
        count_leavers(line, layout->spans[i].brand, &target);
        relocations += target.from_left + target.from_right;
    }
    return relocations;
}

/* Narrows a span around the boxes that stay in it, so that the plan makes no needless hole. */
static struct span narrowed(const struct line *line, struct span span)
{
    const struct cells *cells = &line->cells;
    const struct brand *brand = &line->brands[span.brand];
    int32_t needed = brand->boxes + brand->incoming;
    if (span.length == needed) {
        return span;
    }
    struct target wide = target_of(line, span);
    int32_t first = wide.end;
    int32_t last = -1;
    for (int32_t at = brand->group; at != NO_GROUP; at = line->groups[at].next_sibling) {
        int32_t start = greater(line->groups[at].first, wide.start);
        int32_t end = lesser(line->groups[at].last + 1, wide.end);
        if (start < end && cells_first(cells, KIND_BOX, start, end) < end) {
            first = lesser(first, cells_first(cells, KIND_BOX, start, end));
            last = greater(last, cells_last(cells, KIND_BOX, start, end));
        }
    }
    if (last < 0) {
        return (struct span){span.brand, span.start, needed};
    }
    int32_t start = lesser(cells_position(cells, first), span.start + span.length - needed);
    return (struct span){span.brand, start,
                         greater(needed, cells_position(cells, last) + 1 - start)};
}

static void measure_targets(struct pairing *pairing)
{
    const struct line *line = pairing->line;
    struct carries *carries = pairing->carries;
    for (int32_t i = 0; i < pairing->layout->span_count; i++) {
        struct span span = pairing->layout->spans[i];
        struct target *target = &pairing->targets[i];
        *target = target_of(line, narrowed(line, span));
        count_leavers(line, span.brand, target);
        target->first_carry = carries->count;
        carries->relocations += target->from_left + target->from_right;
        carries->count +=
            target->from_left + target->from_right + line->brands[span.brand].incoming;
    }
}

static uint64_t *list_boxes(const struct cells *cells, int32_t start, int32_t end, int32_t span,
                            uint64_t *keys)
{
    while (start < end && (start = cells_first(cells, KIND_BOX, start, end)) < end) {
        *keys++ = key_make(start++, span);
    }
    return keys;
}

static void list_leavers(struct pairing *pairing)
{
    const struct line *line = pairing->line;
    uint64_t *next = pairing->leavers;
    for (int32_t i = 0; i < pairing->layout->span_count; i++) {
        const struct target *target = &pairing->targets[i];
        for (int32_t at = line->brands[pairing->layout->spans[i].brand].group; at != NO_GROUP;
             at = line->groups[at].next_sibling) {
            int32_t start = line->groups[at].first;
            int32_t end = line->groups[at].last + 1;
            next = list_boxes(&line->cells, start, lesser(end, target->start), i, next);
            next = list_boxes(&line->cells, greater(start, target->end), end, i, next);
        }
    }
}

/* Gives each leaver, in walking order, the next carry of its brand, and makes its key name that. */
static void set_sources(struct pairing *pairing)
{
    struct carries *carries = pairing->carries;
    for (int32_t i = 0; i < carries->count; i++) {
        carries->items[i] = (struct carry){.from = RESLOT_NO_CELL, .blocker = NO_CARRY};
    }
    for (int32_t i = 0; i < carries->relocations; i++) {
        int32_t cell = key_order(pairing->leavers[i]);
        int32_t span = key_item(pairing->leavers[i]);
        struct target *target = &pairing->targets[span];
        int32_t carry = target->first_carry + target->sourced++;
        if (cell >= target->end) {
            carry += pairing->line->brands[pairing->layout->spans[span].brand].incoming;
        }
        carries->items[carry].from = cell;
        pairing->leavers[i] = key_make(cell, carry);
    }
}

/* Gives `count` carries, in walking order, the cells of the first `displaced` strangers and the
 * target's first free cells. */
static void deal_from_left(const struct cells *cells, const struct target *target,
                           const uint64_t *strangers, int32_t displaced, struct carry *carries,
                           int32_t count)
{
    const uint64_t *strangers_end = strangers + displaced;
    int32_t free_cell = target->start - 1;
    for (int32_t free_left = count - displaced; free_left >= 0; free_left--) {
        free_cell = free_left == 0 ? target->end
                                   : cells_first(cells, KIND_FREE, free_cell + 1, target->end);
        for (; strangers < strangers_end && key_order(*strangers) < free_cell; strangers++) {
            carries->to = key_order(*strangers);
            carries++->blocker = key_item(*strangers);
        }
        if (free_left > 0) {
            carries++->to = free_cell;
        }
    }
}

/* Deals out a span's cells. Free ones are used before those of `strangers`, the other brands' boxes
 * that stand there, since nothing has to wait for a free cell. */
static void set_destinations(const struct pairing *pairing, int32_t span, const uint64_t *strangers,
                             int32_t stranger_count)
{
    const struct cells *cells = &pairing->line->cells;
    const struct target *target = &pairing->targets[span];
    int32_t brand = pairing->layout->spans[span].brand;
    const struct brand *tally = &pairing->line->brands[brand];
    struct carry *carries = pairing->carries->items + target->first_carry;
    int32_t count = target->from_left + tally->incoming + target->from_right;
    int32_t surplus = target->length - tally->boxes - tally->incoming;
    /* With free cells to spare, the boxes from the right take the ones nearest to them. */
    int32_t from_left = surplus > stranger_count ? count - target->from_right : count;
    deal_from_left(cells, target, strangers, greater(stranger_count - surplus, 0), carries,
                   from_left);
    for (int32_t i = count, free_cell = target->end; i-- > from_left;) {
        carries[i].to = free_cell = cells_last(cells, KIND_FREE, target->start, free_cell);
    }
    for (int32_t i = 0; i < count; i++) {
        carries[i].brand = brand;
    }
}

static void set_all_destinations(const struct pairing *pairing)
{
    const uint64_t *next = pairing->leavers;
    const uint64_t *end = next + pairing->carries->relocations;
    for (int32_t span = 0; span < pairing->layout->span_count; span++) {
        while (next < end && key_order(*next) < pairing->targets[span].start) {
            next++;
        }
        const uint64_t *strangers = next;
        while (next < end && key_order(*next) < pairing->targets[span].end) {
            next++;
        }
        set_destinations(pairing, span, strangers, (int32_t)(next - strangers));
    }
}

bool carries_pair(const struct line *line, const struct layout *layout, struct carries *carries)
{
    *carries = (struct carries){0};
    struct pairing pairing = {line, layout, array_zeroed(layout->span_count, sizeof(struct target)),
                              NULL, carries};
    if (pairing.targets == NULL) {
        return false;
    }
    measure_targets(&pairing);
    carries->items = array_new(carries->count, sizeof *carries->items);
    pairing.leavers = array_new(carries->relocations, sizeof *pairing.leavers);
    bool done = carries->items != NULL && pairing.leavers != NULL;
    if (done) {
        list_leavers(&pairing);
        done = keys_sort(pairing.leavers, carries->relocations);
    }
    if (done) {
        set_sources(&pairing);
        set_all_destinations(&pairing);
    }
    free(pairing.targets);
    free(pairing.leavers);
    return done;
}
