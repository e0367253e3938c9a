/* Seeded shelves for the exact method's tests, and answers that share no code with it. */
#ifndef TESTS_UNIT_EXACT_SAMPLE_H
#define TESTS_UNIT_EXACT_SAMPLE_H

#include "common/base/random.h"
#include "common/solver/exact/exact.h"

enum {
    SAMPLE_MOST_CELLS = 7000,
    SAMPLE_MOST_BRANDS = 700,
};

struct shape {
    int32_t cells;
    int32_t brands;
    int32_t new_brands; /* of those, how many are not on the shelf yet */
    int32_t gap_cells;
    int32_t picks;
    int32_t swaps; /* of two cells' content, which makes strays */
    int32_t incoming;
    bool packed;
};

/* It points into itself, so it is not to be copied. */
struct sample {
    int32_t cells[SAMPLE_MOST_CELLS];
    int32_t incoming[SAMPLE_MOST_BRANDS];
    int32_t sizes[SAMPLE_MOST_BRANDS];
    struct span runs[SAMPLE_MOST_CELLS];
    struct problem problem;
    struct span spans[SAMPLE_MOST_BRANDS];
    struct layout layout;
    int32_t lower_bound;
};

/* Incoming boxes are cut down to what fits. */
void sample_draw(struct sample *sample, struct shape shape, struct random *random);

/* A letter is a box and a dot is a free cell: "AAB.", "AAC". */
void sample_parse(struct sample *sample, const char *shelf, const char *incoming, bool packed);

/* Turns the shelf end to end, which leaves the optimum as it is. */
void sample_mirror(struct sample *sample);

/* Sets the layout to the brands side by side in number order, and the bound to 0. */
void sample_reset(struct sample *sample);

/* Runs the exact method on the layout and bound as they are, and checks the layout that it gives.
 */
void sample_improve(struct sample *sample, int64_t effort_limit);

/* Fails the test unless the layout is valid and makes as many relocations as it says. */
void sample_check(const struct sample *sample);

/* The fewest relocations, by trying every span for every set of brands. For up to 12 brands. */
int32_t sample_optimum(const struct sample *sample);

#endif
