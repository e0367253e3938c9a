#include "tests/unit/exact/sample.h"

#include <stdlib.h>

#include "common/base/memory.h"
#include "tests/unit/unit.h"

static int32_t boxes_in(const struct sample *sample, struct span span)
{
    int32_t count = 0;
    for (int32_t cell = span.start; cell < span.start + span.length; cell++) {
        count += sample->cells[cell] == span.brand;
    }
    return count;
}

static int32_t box_count(const struct sample *sample)
{
    int32_t cells = sample->problem.position_count;
    return cells - boxes_in(sample, (struct span){RESLOT_FREE, 0, cells});
}

static int32_t relocations_of(const struct sample *sample)
{
    int32_t relocations = box_count(sample);
    for (int32_t i = 0; i < sample->layout.span_count; i++) {
        relocations -= boxes_in(sample, sample->spans[i]);
    }
    return relocations;
}

static void finish(struct sample *sample, int32_t cells, int32_t brands, bool packed)
{
    int32_t run_count = 0;
    memcpy(sample->sizes, sample->incoming, sizeof sample->sizes);
    for (int32_t cell = 0; cell < cells; cell++) {
        int32_t brand = sample->cells[cell];
        if (brand == RESLOT_FREE) {
            continue;
        }
        if (cell == 0 || sample->cells[cell - 1] != brand) {
            sample->runs[run_count++] = (struct span){brand, cell, 0};
        }
        sample->runs[run_count - 1].length++;
        sample->sizes[brand]++;
    }
    sample->problem =
        (struct problem){cells, sample->runs, run_count, sample->incoming, brands, packed};
    sample_reset(sample);
}

/* Shares `total` out unevenly: a few get much, and many little or nothing. */
static void share_out(int32_t total, int32_t *shares, int32_t count, struct random *random)
{
    double reach[SAMPLE_MOST_BRANDS + 1] = {0};
    double sum = 0;
    memset(shares, 0, (size_t)count * sizeof *shares);
    for (int32_t i = 0; i < count; i++) {
        double weight = random_unit(random);
        sum += weight * weight * weight + 0.01;
        reach[i] = sum;
    }
    for (; total > 0; total--) {
        double drawn = random_unit(random) * sum;
        int32_t i = 0;
        while (i < count - 1 && reach[i] < drawn) {
            i++;
        }
        shares[i]++;
    }
}

static void lay_out(struct sample *sample, struct shape shape, struct random *random)
{
    int32_t shelved = shape.brands - shape.new_brands;
    int32_t sizes[SAMPLE_MOST_BRANDS];
    int32_t gaps[SAMPLE_MOST_BRANDS + 1];
    share_out(shape.cells - shape.gap_cells, sizes, shelved, random);
    share_out(shape.gap_cells, gaps, shelved + 1, random);
    for (int32_t cell = 0; cell < shape.cells; cell++) {
        sample->cells[cell] = RESLOT_FREE;
    }
    for (int32_t brand = 0, cell = 0; brand < shelved; brand++) {
        cell += gaps[brand];
        for (int32_t box = 0; box < sizes[brand]; box++) {
            sample->cells[cell++] = brand;
        }
    }
}

static void swap_cells(struct sample *sample, int32_t one, int32_t other)
{
    int32_t content = sample->cells[one];
    sample->cells[one] = sample->cells[other];
    sample->cells[other] = content;
}

void sample_draw(struct sample *sample, struct shape shape, struct random *random)
{
    lay_out(sample, shape, random);
    for (int32_t i = 0; i < shape.picks; i++) {
        sample->cells[random_below(random, shape.cells)] = RESLOT_FREE;
    }
    for (int32_t i = 0; i < shape.swaps; i++) {
        int32_t one = random_below(random, shape.cells);
        swap_cells(sample, one, random_below(random, shape.cells));
    }
    int32_t room = boxes_in(sample, (struct span){RESLOT_FREE, 0, shape.cells});
    int32_t receivers = shape.new_brands + 1 + random_below(random, 6);
    int32_t boxes[SAMPLE_MOST_BRANDS];
    share_out(shape.incoming < room ? shape.incoming : room, boxes, receivers, random);
    memset(sample->incoming, 0, sizeof sample->incoming);
    for (int32_t i = 0; i < receivers; i++) {
        int32_t any = random_below(random, shape.brands);
        sample->incoming[i < shape.new_brands ? shape.brands - 1 - i : any] += boxes[i];
    }
    finish(sample, shape.cells, shape.brands, shape.packed);
}

void sample_parse(struct sample *sample, const char *shelf, const char *incoming, bool packed)
{
    int32_t cells = (int32_t)strlen(shelf);
    for (int32_t cell = 0; cell < cells; cell++) {
        sample->cells[cell] = shelf[cell] == '.' ? RESLOT_FREE : shelf[cell] - 'A';
    }
    memset(sample->incoming, 0, sizeof sample->incoming);
    for (; *incoming != '\0'; incoming++) {
        sample->incoming[*incoming - 'A']++;
    }
    finish(sample, cells, 'Z' - 'A' + 1, packed);
}

void sample_mirror(struct sample *sample)
{
    struct problem problem = sample->problem;
    for (int32_t low = 0, high = problem.position_count - 1; low < high; low++, high--) {
        swap_cells(sample, low, high);
    }
    finish(sample, problem.position_count, problem.brand_count, problem.packed);
}

void sample_reset(struct sample *sample)
{
    struct layout *layout = &sample->layout;
    *layout = (struct layout){.spans = sample->spans};
    for (int32_t brand = 0, start = 0; brand < sample->problem.brand_count; brand++) {
        if (sample->sizes[brand] > 0) {
            layout->spans[layout->span_count++] = (struct span){brand, start, sample->sizes[brand]};
            start += sample->sizes[brand];
        }
    }
    layout->relocations = relocations_of(sample);
    sample->lower_bound = 0;
}

void sample_improve(struct sample *sample, int64_t effort_limit)
{
    struct reslot_options options = {.method = RESLOT_EXACT, .effort_limit = effort_limit};
    int32_t ceiling = sample->layout.relocations;
    int32_t bound = sample->lower_bound;
    assert_int_equal(
        exact_improve(&sample->problem, &options, NULL, &sample->layout, &sample->lower_bound),
        RESLOT_OK);
    sample_check(sample);
    assert_in_range(sample->layout.relocations, sample->lower_bound, ceiling);
    assert_in_range(sample->lower_bound, bound, ceiling);
}

void sample_check(const struct sample *sample)
{
    bool placed[SAMPLE_MOST_BRANDS] = {false};
    int32_t end = 0;
    for (int32_t i = 0; i < sample->layout.span_count; i++) {
        struct span span = sample->spans[i];
        assert_in_range(span.brand, 0, sample->problem.brand_count - 1);
        assert_false(placed[span.brand]);
        placed[span.brand] = true;
        int32_t size = sample->sizes[span.brand];
        assert_in_range(span.length, size, sample->problem.packed ? size : SAMPLE_MOST_CELLS);
        assert_in_range(span.start, end, sample->problem.position_count);
        end = span.start + span.length;
    }
    assert_in_range(end, 0, sample->problem.position_count);
    for (int32_t brand = 0; brand < sample->problem.brand_count; brand++) {
        assert_int_equal(placed[brand], sample->sizes[brand] > 0);
    }
    assert_int_equal(sample->layout.relocations, relocations_of(sample));
}

/* Both rows give, by end, the most boxes kept by a set of brands; `with` has `brand` too. */
static void try_last(const struct sample *sample, int32_t brand, const int32_t *without,
                     int32_t *with)
{
    int32_t cells = sample->problem.position_count;
    int32_t size = sample->sizes[brand];
    int32_t longest = sample->problem.packed ? size : cells;
    for (int32_t start = 0; start < cells; start++) {
        int32_t kept = without[start];
        for (int32_t end = start + 1; kept >= 0 && end <= cells; end++) {
            kept += end - start <= longest && sample->cells[end - 1] == brand;
            if (end - start >= size && kept > with[end]) {
                with[end] = kept;
            }
        }
    }
}

int32_t sample_optimum(const struct sample *sample)
{
    size_t brands = (size_t)sample->layout.span_count;
    size_t width = (size_t)sample->problem.position_count + 1;
    size_t sets = (size_t)1 << brands;
    int32_t *kept = memory_alloc(sets * width, sizeof *kept);
    memset(kept + width, -1, (sets - 1) * width * sizeof *kept);
    for (size_t set = 0; set < sets; set++) {
        for (size_t i = 0; i < brands; i++) {
            size_t larger_set = set | (size_t)1 << i;
            if (larger_set != set) {
                try_last(sample, sample->spans[i].brand, kept + set * width,
                         kept + larger_set * width);
            }
        }
    }
    int32_t most = kept[sets * width - 1];
    free(kept);
    return box_count(sample) - most;
}
