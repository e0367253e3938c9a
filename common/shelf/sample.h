/* Seeded shelves and receipts like a clothing shop's: a few large brands and many small ones, with
 * invented names. The same seed gives the same sample on every machine. */
#ifndef COMMON_SHELF_SAMPLE_H
#define COMMON_SHELF_SAMPLE_H

#include "common/base/random.h"
#include "common/shelf/incoming.h"
#include "common/shelf/shelf.h"

struct sample_shape {
    int32_t cells;
    int32_t brands; /* fewer if there are not that many boxes */
    int32_t percent_full;
};

/* The shop in Song and Ahn's paper. */
#define SAMPLE_SHOP ((struct sample_shape){.cells = 7000, .brands = 60, .percent_full = 90})

/* Fills an empty shelf, packed, with labels like A-03-2 (aisle, bay, level). */
void sample_shelf(struct shelf *shelf, struct sample_shape shape, struct random *random);

/* Gives a shelf that has brands but no cell yet its cells, with so many boxes of each brand. The
 * brands stand in `order`, or by number if that is NULL. */
void sample_stock(struct shelf *shelf, int32_t cells, const int32_t *sizes, const int32_t *order,
                  struct random *random);

/* Fills an empty receipt with `boxes` boxes of at most `lines` of the shelf's brands, which come up
 * in proportion to their boxes there. The shelf has at least one box. */
void sample_receipt(struct incoming *receipt, const struct shelf *shelf, int32_t lines,
                    int32_t boxes, struct random *random);

#endif
