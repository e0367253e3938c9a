#include "common/solver/cells.h"

#include "common/solver/array.h"
#include "common/solver/numbers.h"

enum {
    WORD_BITS = 64
};

/* There is a word for the cell after the last too. */
static int32_t word_count(const struct cells *cells)
{
    return cells->count / WORD_BITS + 1;
}

static uint64_t bit_of(int32_t cell)
{
    return UINT64_C(1) << (cell % WORD_BITS);
}

/* The bits of a word that lie in a range which overlaps it. */
static uint64_t range_mask(int32_t word, int32_t start, int32_t end)
{
    int32_t below = greater(start - word * WORD_BITS, 0);
    int32_t above = greater((word + 1) * WORD_BITS - end, 0);
    return UINT64_MAX << below & UINT64_MAX >> above;
}

static uint64_t bits_of_kind(const struct cells *cells, enum cell_kind kind, int32_t word)
{
    if (kind == KIND_FREE) {
        return cells->free[word];
    }
    uint64_t blocked = cells->blocked == NULL ? 0 : cells->blocked[word];
    return kind == KIND_BLOCKED ? blocked : ~(cells->free[word] | blocked);
}

bool cells_init(struct cells *cells, int32_t count)
{
    *cells = (struct cells){.count = count};
    cells->free = array_zeroed(word_count(cells), sizeof *cells->free);
    return cells->free != NULL;
}

bool cells_allow_blocking(struct cells *cells)
{
    if (cells->blocked == NULL) {
        cells->blocked = array_zeroed(word_count(cells), sizeof *cells->blocked);
    }
    if (cells->blocked_tree == NULL) {
        cells->blocked_tree = array_zeroed(word_count(cells) + 1, sizeof *cells->blocked_tree);
    }
    return cells->blocked != NULL && cells->blocked_tree != NULL;
}

void cells_release(struct cells *cells)
{
    free(cells->free);
    free(cells->blocked);
    free(cells->blocked_tree);
}

enum cell_kind cells_kind(const struct cells *cells, int32_t cell)
{
    if (bits_of_kind(cells, KIND_FREE, cell / WORD_BITS) & bit_of(cell)) {
        return KIND_FREE;
    }
    return bits_of_kind(cells, KIND_BOX, cell / WORD_BITS) & bit_of(cell) ? KIND_BOX : KIND_BLOCKED;
}

static void flip(struct cells *cells, int32_t cell, enum cell_kind kind, int32_t change)
{
    int32_t word = cell / WORD_BITS;
    if (kind == KIND_FREE) {
        cells->free[word] ^= bit_of(cell);
        cells->free_count += change;
    } else if (kind == KIND_BLOCKED) {
        cells->blocked[word] ^= bit_of(cell);
        cells->blocked_count += change;
        for (int32_t at = word + 1; at <= word_count(cells); at += at & -at) {
            cells->blocked_tree[at] += change;
        }
    }
}

void cells_set(struct cells *cells, int32_t cell, enum cell_kind kind)
{
    flip(cells, cell, cells_kind(cells, cell), -1);
    flip(cells, cell, kind, 1);
}

void cells_free_range(struct cells *cells, int32_t start, int32_t end)
{
    for (int32_t word = start / WORD_BITS; word * WORD_BITS < end; word++) {
        cells->free[word] |= range_mask(word, start, end);
    }
    cells->free_count += end - start;
}

int32_t cells_first(const struct cells *cells, enum cell_kind kind, int32_t start, int32_t end)
{
    uint64_t wanted = ~(bit_of(start) - 1);
    for (int32_t word = start / WORD_BITS; word * WORD_BITS < end; word++) {
        uint64_t bits = bits_of_kind(cells, kind, word) & wanted;
        if (bits != 0) {
            return lesser(word * WORD_BITS + __builtin_ctzll(bits), end);
        }
        wanted = UINT64_MAX;
    }
    return end;
}

int32_t cells_last(const struct cells *cells, enum cell_kind kind, int32_t start, int32_t end)
{
    uint64_t wanted = bit_of(end) - 1;
    for (int32_t word = end / WORD_BITS; word >= start / WORD_BITS; word--) {
        uint64_t bits = bits_of_kind(cells, kind, word) & wanted;
        if (bits != 0) {
            return greater((word + 1) * WORD_BITS - 1 - __builtin_clzll(bits), start - 1);
        }
        wanted = UINT64_MAX;
    }
    return start - 1;
}

int32_t cells_count_boxes(const struct cells *cells, int32_t start, int32_t end)
{
    int32_t boxes = 0;
    for (int32_t word = start / WORD_BITS; start < end && word * WORD_BITS < end; word++) {
        boxes += __builtin_popcountll(bits_of_kind(cells, KIND_BOX, word) &
                                      range_mask(word, start, end));
    }
    return boxes;
}

int32_t cells_blocked_before(const struct cells *cells, int32_t cell)
{
    int32_t word = cell / WORD_BITS;
    int32_t blocked = __builtin_popcountll(cells->blocked[word] & (bit_of(cell) - 1));
    for (int32_t at = word; at > 0; at -= at & -at) {
        blocked += cells->blocked_tree[at];
    }
    return blocked;
}

int32_t cells_skip_blocked(const struct cells *cells, int32_t position)
{
    int32_t words = word_count(cells);
    int32_t word = 0;
    for (int32_t step = 1 << (31 - __builtin_clz((uint32_t)words)); step > 0; step /= 2) {
        if (word + step < words) {
            int32_t in_use = step * WORD_BITS - cells->blocked_tree[word + step];
            if (in_use <= position) {
                position -= in_use;
                word += step;
            }
        }
    }
    uint64_t bits = ~cells->blocked[word];
    for (; position > 0; position--) {
        bits &= bits - 1;
    }
    return word * WORD_BITS + __builtin_ctzll(bits);
}
