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
struct side {
    const struct stock *stock;
    const struct draft *draft; /* the part that may slide */
    struct span room;          /* the cells that it may use */
    bool mirrored;
    struct boundary *boundaries; /* the one at `index` lies before the span at `index` */
    int32_t *table;
};

struct place {
    int32_t index;
    struct span span;
    int32_t kept;
};

static struct span mirror(const struct side *side, struct span span)
{
    span.start = side->mirrored ? side->stock->position_count - end_of(span) : span.start;
    return span;
}

static struct span *span_at(const struct side *side, int32_t index)
{
    return &side->draft->spans[side->mirrored ? side->draft->count - 1 - index : index];
}

static bool holds(const struct side *side, int32_t position, int32_t brand)
{
    int32_t last = side->stock->position_count - 1;
    return side->stock->owner[side->mirrored ? last - position : position] == brand;
}

/* The most boxes that the spans before boundary `index` keep, if they end by `position`. */
static int32_t entry(const struct side *side, int32_t index, int32_t position)
{
    struct boundary boundary = side->boundaries[index];
    if (position < boundary.low) {
        return IMPOSSIBLE;
    }
    return side->table[boundary.first_entry + lesser(position, boundary.high) - boundary.low];
}

/* Returns the size of the table. A boundary leaves room for the spans before it, and for those
 * after it with the new one. */
static int64_t set_boundaries(struct side *side, int32_t new_size)
{
    const struct stock *stock = side->stock;
    int32_t count = side->draft->count;
    struct span room = mirror(side, side->room);
    int32_t spare = room.length - new_size;
    for (int32_t i = 0; i < count; i++) {
        spare -= stock->holdings[side->draft->spans[i].brand].size;
    }
    int64_t entries = 0;
    int32_t needed = room.start;
    int32_t previous_end = room.start;
    for (int32_t i = 0; i <= count && entries <= MOST_ENTRIES; i++) {
        struct span next =
            i < count ? mirror(side, *span_at(side, i)) : (struct span){NO_BRAND, end_of(room), 0};
        int32_t low = greater(needed, previous_end - new_size);
        int32_t high = lesser(needed + spare, next.start + new_size);
        side->boundaries[i] = (struct boundary){low, high, (int32_t)entries};
        entries += high - low + 1;
        needed += i < count ? stock->holdings[next.brand].size : 0;
        previous_end = end_of(next);
    }
    return entries;
}

/* Fills the entries of the boundary after the span at `index`. Returns the effort. */
static int32_t fill_row(const struct side *side, int32_t index)
{
    int32_t brand = span_at(side, index)->brand;
    int32_t size = side->stock->holdings[brand].size;
    bool stretches = side->stock->holdings[brand].stretches;
    struct boundary from = side->boundaries[index];
    struct boundary to = side->boundaries[index + 1];
    int32_t inside =
        stock_kept(side->stock, mirror(side, (struct span){brand, from.low, size - 1}));
    int32_t ending_here = IMPOSSIBLE;
    int32_t best = IMPOSSIBLE;
    for (int32_t start = from.low; start + size <= to.high; start++) {
        bool last_kept = holds(side, start + size - 1, brand);
        inside += last_kept;
        int32_t exact =
            side->table[from.first_entry + lesser(start, from.high) - from.low] + inside;
        ending_here = stretches ? greater(exact, ending_here + last_kept) : exact;
        inside -= holds(side, start, brand);
        if (start + size >= to.low) {
            best = greater(best, ending_here);
            side->table[to.first_entry + start + size - to.low] = best;
        }
    }
    return to.high - size - from.low + 1;
}

static bool fill_table(struct side *side, int32_t new_size, struct budget *budget)
{
    side->boundaries = budget_alloc(budget, side->draft->count + 1, sizeof *side->boundaries);
    if (side->boundaries == NULL) {
        return false;
    }
    int64_t entries = set_boundaries(side, new_size);
    if (!budget_spend(budget, 16 * (int64_t)side->draft->count) || entries > MOST_ENTRIES) {
        return false;
    }
    side->table = budget_alloc_zeroed(budget, entries, sizeof *side->table);
    for (int32_t i = 0; i < side->draft->count && !budget->spent; i++) {
        budget_spend(budget, fill_row(side, i));
    }
    return !budget->spent;
}

/* Improves `best` with the places at boundary `index`. */
static void try_boundary(const struct side *left, const struct side *right, int32_t index,
                         struct place *best)
{
    const struct stock *stock = left->stock;
    int32_t brand = best->span.brand;
    int32_t size = stock->holdings[brand].size;
    struct boundary boundary = left->boundaries[index];
    int32_t inside = stock_kept(stock, (struct span){brand, boundary.low, size});
    int32_t up_to_end = IMPOSSIBLE; /* the most that the span and those before it keep */
    int32_t start = 0;
    for (int32_t end = boundary.low + size; end <= boundary.high + size; end++) {
        int32_t exact = entry(left, index, end - size) + inside;
        if (exact >= up_to_end || !stock->holdings[brand].stretches) {
            up_to_end = exact;
            start = end - size;
        }
        int32_t kept =
            up_to_end + entry(right, left->draft->count - index, stock->position_count - end);
        if (kept > best->kept) {
            *best = (struct place){index, {brand, start, end - start}, kept};
        }
        up_to_end += stock->owner[end] == brand;
        inside += (stock->owner[end] == brand) - (stock->owner[end - size] == brand);
    }
}

/* Moves the spans before boundary `index` to where its entry for `end` has them. */
static void slide(const struct side *side, int32_t index, int32_t end)
{
    for (; index > 0; index--) {
        struct span *span = span_at(side, index - 1);
        int32_t kept = entry(side, index, end);
        while (entry(side, index, end - 1) == kept) {
            end--;
        }
        int32_t size = side->stock->holdings[span->brand].size;
        int32_t start = end - size;
        kept -= stock_kept(side->stock, mirror(side, (struct span){span->brand, start, size}));
        while (entry(side, index - 1, start) != kept) {
            start--;
            kept -= holds(side, start, span->brand);
        }
        *span = mirror(side, (struct span){span->brand, start, end - start});
        end = start;
    }
}

/* The `count` neighbouring spans with the most spare cells around them; -1 if those are too few. */
static int32_t roomiest_part(const struct draft *draft, const struct stock *stock, int32_t count,
                             int32_t size)
{
    int32_t best = -1;
    int32_t most_spare = size - 1;
    int32_t needed = 0;
    for (int32_t last = 0; last < draft->count; last++) {
        int32_t first = last + 1 - count;
        needed += stock->holdings[draft->spans[last].brand].size;
        if (first >= 0) {
            int32_t spare = draft_room(draft, stock, first, count).length - needed;
            best = spare > most_spare ? first : best;
            most_spare = greater(most_spare, spare);
            needed -= stock->holdings[draft->spans[first].brand].size;
        }
    }
    return best;
}

static bool insert_among(struct draft *draft, const struct stock *stock, int32_t brand,
                         int32_t first, int32_t count, struct budget *budget)
{
    int32_t size = stock->holdings[brand].size;
    struct draft part = {draft->spans + first, count, 0};
    struct side left = {
        .stock = stock, .draft = &part, .room = draft_room(draft, stock, first, count)};
    struct side right = left;
    right.mirrored = true;
    bool filled = fill_table(&left, size, budget) && fill_table(&right, size, budget);
    if (filled) {
        struct place place = {.span.brand = brand, .kept = IMPOSSIBLE};
        for (int32_t index = 0; index <= count; index++) {
            try_boundary(&left, &right, index, &place);
        }
        draft->kept -= draft_tighten(&part, stock);
        slide(&left, place.index, place.span.start);
        slide(&right, count - place.index, stock->position_count - end_of(place.span));
        draft->kept += draft_tighten(&part, stock);
        draft_add(draft, stock, first + place.index, place.span);
    }
    free(left.boundaries);
    free(left.table);
    free(right.boundaries);
    free(right.table);
    return filled;
}

bool insert_brand(struct draft *draft, const struct stock *stock, int32_t brand,
                  struct budget *budget)
{
    for (int32_t count = PART_SPANS; draft->count > MOST_SPANS && count < draft->count;
         count *= 2) {
        int32_t first = roomiest_part(draft, stock, count, stock->holdings[brand].size);
        budget_spend(budget, draft->count);
        if (first >= 0) {
            return insert_among(draft, stock, brand, first, count, budget);
        }
    }
    return insert_among(draft, stock, brand, 0, draft->count, budget);
}
