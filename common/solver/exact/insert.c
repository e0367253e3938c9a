#include "common/solver/exact/insert.h"

#include <stdlib.h>

enum {
    MOST_SPANS = 400, /* of a longer draft, only a part slides */
    PART_SPANS = 64,
    MOST_ENTRIES = 6000000,
    IMPOSSIBLE = INT32_MIN / 4,
};

/* The positions that one boundary may move to, and where their entries begin in a table. */
struct boundary {
    int32_t low;
    int32_t high;
    int32_t first_entry;
};

/* The draft as seen from one end of the shelf. Positions and indexes count from that end, so that
 * the same code fills both tables. */
struct half {
    const struct instance *instance;
    const struct draft *draft; /* the part that may slide */
    struct span room;          /* the cells that it may use */
    bool mirrored;
    struct boundary *boundaries; /* the one at `index` lies before the span at `index` */
    int32_t *table;
};

struct insertion {
    int32_t index;
    struct span span;
    int32_t kept;
};

static struct span mirror(const struct half *half, struct span span)
{
    span.start = half->mirrored ? half->instance->position_count - end_of(span) : span.start;
    return span;
}

static struct span *span_at(const struct half *half, int32_t index)
{
    return &half->draft->spans[half->mirrored ? half->draft->count - 1 - index : index];
}

static bool holds(const struct half *half, int32_t position, int32_t brand)
{
    int32_t last = half->instance->position_count - 1;
    return half->instance->owner[half->mirrored ? last - position : position] == brand;
}

/* The most boxes that the spans before boundary `index` keep, if they end by `position`. */
static int32_t entry(const struct half *half, int32_t index, int32_t position)
{
    struct boundary boundary = half->boundaries[index];
    if (position < boundary.low) {
        return IMPOSSIBLE;
    }
    return half->table[boundary.first_entry + lesser(position, boundary.high) - boundary.low];
}

/* Returns the size of the table. A boundary leaves room for the spans before it, and for those
 * after it with the new one. */
static int64_t set_boundaries(struct half *half, int32_t new_size)
{
    const struct instance *instance = half->instance;
    int32_t count = half->draft->count;
    struct span room = mirror(half, half->room);
    int32_t spare = room.length - new_size;
    for (int32_t i = 0; i < count; i++) {
        spare -= instance->holdings[half->draft->spans[i].brand].size;
    }
    int64_t entries = 0;
    int32_t needed = room.start;
    int32_t previous_end = room.start;
    for (int32_t i = 0; i <= count && entries <= MOST_ENTRIES; i++) {
        struct span next =
            i < count ? mirror(half, *span_at(half, i)) : (struct span){NO_BRAND, end_of(room), 0};
        int32_t low = greater(needed, previous_end - new_size);
        int32_t high = lesser(needed + spare, next.start + new_size);
        half->boundaries[i] = (struct boundary){low, high, (int32_t)entries};
        entries += high - low + 1;
        needed += i < count ? instance->holdings[next.brand].size : 0;
        previous_end = end_of(next);
    }
    return entries;
}

/* Fills the entries of the boundary after the span at `index`. Returns the effort. */
static int32_t fill_row(const struct half *half, int32_t index)
{
    int32_t brand = span_at(half, index)->brand;
    int32_t size = half->instance->holdings[brand].size;
    bool stretches = half->instance->holdings[brand].stretches;
    struct boundary from = half->boundaries[index];
    struct boundary to = half->boundaries[index + 1];
    int32_t inside =
        instance_kept(half->instance, mirror(half, (struct span){brand, from.low, size - 1}));
    int32_t ending_here = IMPOSSIBLE;
    int32_t best = IMPOSSIBLE;
    for (int32_t start = from.low; start + size <= to.high; start++) {
        bool last_kept = holds(half, start + size - 1, brand);
        inside += last_kept;
        int32_t exact =
            half->table[from.first_entry + lesser(start, from.high) - from.low] + inside;
        ending_here = stretches ? greater(exact, ending_here + last_kept) : exact;
        inside -= holds(half, start, brand);
        if (start + size >= to.low) {
            best = greater(best, ending_here);
            half->table[to.first_entry + start + size - to.low] = best;
        }
    }
    return to.high - size - from.low + 1;
}

static bool fill_table(struct half *half, int32_t new_size, struct budget *budget)
{
    half->boundaries = budget_alloc(budget, half->draft->count + 1, sizeof *half->boundaries);
    if (half->boundaries == NULL) {
        return false;
    }
    int64_t entries = set_boundaries(half, new_size);
    if (!budget_spend(budget, 16 * (int64_t)half->draft->count) || entries > MOST_ENTRIES) {
        return false;
    }
    half->table = budget_alloc_zeroed(budget, entries, sizeof *half->table);
    for (int32_t i = 0; i < half->draft->count && !budget->spent; i++) {
        budget_spend(budget, fill_row(half, i));
    }
    return !budget->spent;
}

/* Improves `best` with the places at boundary `index`. */
static void try_boundary(const struct half *left, const struct half *right, int32_t index,
                         struct insertion *best)
{
    const struct instance *instance = left->instance;
    int32_t brand = best->span.brand;
    int32_t size = instance->holdings[brand].size;
    struct boundary boundary = left->boundaries[index];
    int32_t inside = instance_kept(instance, (struct span){brand, boundary.low, size});
    int32_t up_to_end = IMPOSSIBLE; /* the most that the span and those before it keep */
    int32_t start = 0;
    for (int32_t end = boundary.low + size; end <= boundary.high + size; end++) {
        int32_t exact = entry(left, index, end - size) + inside;
        if (exact >= up_to_end || !instance->holdings[brand].stretches) {
            up_to_end = exact;
            start = end - size;
        }
        int32_t kept =
            up_to_end + entry(right, left->draft->count - index, instance->position_count - end);
        if (kept > best->kept) {
            *best = (struct insertion){index, {brand, start, end - start}, kept};
        }
        up_to_end += instance->owner[end] == brand;
        inside += (instance->owner[end] == brand) - (instance->owner[end - size] == brand);
    }
}

/* Moves the spans before boundary `index` to where its entry for `end` has them. */
static void slide(const struct half *half, int32_t index, int32_t end)
{
    for (; index > 0; index--) {
        struct span *span = span_at(half, index - 1);
        int32_t kept = entry(half, index, end);
        while (entry(half, index, end - 1) == kept) {
            end--;
        }
        int32_t size = half->instance->holdings[span->brand].size;
        int32_t start = end - size;
        kept -=
            instance_kept(half->instance, mirror(half, (struct span){span->brand, start, size}));
        while (entry(half, index - 1, start) != kept) {
            start--;
            kept -= holds(half, start, span->brand);
        }
        *span = mirror(half, (struct span){span->brand, start, end - start});
        end = start;
    }
}

/* The `count` neighbouring spans with the most spare cells around them; -1 if those are too few. */
static int32_t roomiest_part(const struct draft *draft, const struct instance *instance,
                             int32_t count, int32_t size)
{
    int32_t best = -1;
    int32_t most_spare = size - 1;
    int32_t needed = 0;
    for (int32_t last = 0; last < draft->count; last++) {
        int32_t first = last + 1 - count;
        needed += instance->holdings[draft->spans[last].brand].size;
        if (first >= 0) {
            int32_t spare = draft_room(draft, instance, first, count).length - needed;
            best = spare > most_spare ? first : best;
            most_spare = greater(most_spare, spare);
            needed -= instance->holdings[draft->spans[first].brand].size;
        }
    }
    return best;
}

static bool insert_among(struct draft *draft, const struct instance *instance, int32_t brand,
                         int32_t first, int32_t count, struct budget *budget)
{
    int32_t size = instance->holdings[brand].size;
    struct draft part = {draft->spans + first, count, 0};
    struct half left = {
        .instance = instance, .draft = &part, .room = draft_room(draft, instance, first, count)};
    struct half right = left;
    right.mirrored = true;
    bool filled = fill_table(&left, size, budget) && fill_table(&right, size, budget);
    if (filled) {
        struct insertion place = {.span.brand = brand, .kept = IMPOSSIBLE};
        for (int32_t index = 0; index <= count; index++) {
            try_boundary(&left, &right, index, &place);
        }
        draft->kept -= draft_tighten(&part, instance);
        slide(&left, place.index, place.span.start);
        slide(&right, count - place.index, instance->position_count - end_of(place.span));
        draft->kept += draft_tighten(&part, instance);
        draft_add(draft, instance, first + place.index, place.span);
    }
    free(left.boundaries);
    free(left.table);
    free(right.boundaries);
    free(right.table);
    return filled;
}

bool insert_brand(struct draft *draft, const struct instance *instance, int32_t brand,
                  struct budget *budget)
{
    for (int32_t count = PART_SPANS; draft->count > MOST_SPANS && count < draft->count;
         count *= 2) {
        int32_t first = roomiest_part(draft, instance, count, instance->holdings[brand].size);
        budget_spend(budget, draft->count);
        if (first >= 0) {
            return insert_among(draft, instance, brand, first, count, budget);
        }
    }
    return insert_among(draft, instance, brand, 0, draft->count, budget);
}
