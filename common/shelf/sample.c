#include "common/shelf/sample.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LEVELS = 5,
    BAYS = 56,
    LETTERS = 26,
    KOREAN_EVERY = 5,
    NAME_SIZE = 48,
};

static void append_cell(struct shelf *shelf, int32_t brand)
{
    int32_t cell = shelf_cell_count(shelf);
    int32_t aisle = cell / (LEVELS * BAYS);
    char hall[NAME_SIZE] = "";
    if (aisle >= LETTERS) {
        snprintf(hall, sizeof hall, "%d", aisle / LETTERS + 1);
    }
    char label[NAME_SIZE * 2];
    snprintf(label, sizeof label, "%s%c-%02d-%d", hall, 'A' + aisle % LETTERS,
             cell / LEVELS % BAYS + 1, cell % LEVELS + 1);
    shelf_append(shelf, label)->brand = brand;
}

/* The lists' lengths share no factor, so stepping through both gives every pair once. */
static void invent_name(int32_t brand, char name[NAME_SIZE])
{
    static const char *const starts[] = {"Alder", "Bram", "Corv", "Dun",  "Elm",  "Fenn",
                                         "Garn",  "Hal",  "Isk",  "Jor",  "Kest", "Lorn",
                                         "Morv",  "Nim",  "Orr",  "Pell", "Quill"};
    static const char *const ends[] = {"ick", "ova", "enne", "aby", "ano Kids", "ora", "et Denim"};
    static const char *const korean_starts[] = {"가람", "노을", "다솜", "라온",
                                                "미르", "보라", "소담"};
    static const char *const korean_ends[] = {"옷장", "공방", "니트", "상회"};
    bool korean = brand % KOREAN_EVERY == KOREAN_EVERY - 1;
    size_t number = (size_t)(korean ? brand / KOREAN_EVERY : brand - brand / KOREAN_EVERY);
    size_t start_count = korean ? COUNT_OF(korean_starts) : COUNT_OF(starts);
    size_t end_count = korean ? COUNT_OF(korean_ends) : COUNT_OF(ends);
    int length =
        snprintf(name, NAME_SIZE, "%s%s", (korean ? korean_starts : starts)[number % start_count],
                 (korean ? korean_ends : ends)[number % end_count]);
    if (number >= start_count * end_count) {
        snprintf(name + length, NAME_SIZE - (size_t)length, " %zu",
                 number / (start_count * end_count) + 1);
    }
}

/* Every brand has a box. Of the rest, the brand of rank r gets a share of 1 / (r (1 + r / 8)):
 * Zipf's law for the leaders, and a thinner tail. The ranks are shuffled. The caller frees the
 * array. */
static int32_t *draw_sizes(int32_t brands, int32_t boxes, struct random *random)
{
    int64_t *weights = memory_alloc((size_t)brands, sizeof *weights);
    int64_t weight_left = 0;
    for (int64_t rank = 1; rank <= brands; rank++) {
        weight_left += weights[rank - 1] = 1 + INT32_MAX / (rank * (rank + 8));
    }
    int32_t *sizes = memory_alloc((size_t)brands, sizeof *sizes);
    int32_t boxes_left = boxes - brands;
    for (int32_t rank = 0; rank < brands && weight_left > 0; rank++) {
        int32_t share = (int32_t)(boxes_left * weights[rank] / weight_left);
        boxes_left -= share;
        weight_left -= weights[rank];
        int32_t place = random_below(random, rank + 1);
        sizes[rank] = sizes[place];
        sizes[place] = 1 + share;
    }
    free(weights);
    return sizes;
}

/* Shelves in use have their room in few places: free cells come in runs of uneven length. */
static int32_t *draw_gaps(int32_t count, int32_t free_cells, struct random *random)
{
    int32_t *gaps = memory_alloc((size_t)count, sizeof *gaps);
    int32_t longest = 1 + 2 * free_cells / count;
    while (free_cells > 0) {
        int32_t run = 1 + random_below(random, longest < free_cells ? longest : free_cells);
        gaps[random_below(random, count)] += run;
        free_cells -= run;
    }
    return gaps;
}

void sample_stock(struct shelf *shelf, int32_t cells, const int32_t *sizes, const int32_t *order,
                  struct random *random)
{
    int32_t brands = shelf->brands.keys.count;
    int32_t free_cells = cells;
    for (int32_t brand = 0; brand < brands; brand++) {
        free_cells -= sizes[brand];
    }
    int32_t *gaps = draw_gaps(brands + 1, free_cells, random);
    for (int32_t place = 0; place <= brands; place++) {
        for (int32_t i = 0; i < gaps[place]; i++) {
            append_cell(shelf, RESLOT_FREE);
        }
        int32_t brand = order != NULL && place < brands ? order[place] : place;
        for (int32_t i = 0; place < brands && i < sizes[brand]; i++) {
            append_cell(shelf, brand);
        }
    }
    free(gaps);
}

void sample_shelf(struct shelf *shelf, struct sample_shape shape, struct random *random)
{
    int32_t boxes =
        shape.brands > 0 ? (int32_t)((int64_t)shape.cells * shape.percent_full / 100) : 0;
    int32_t brands = shape.brands < boxes ? shape.brands : boxes;
    int32_t *sizes = draw_sizes(brands, boxes, random);
    for (int32_t brand = 0; brand < brands; brand++) {
        char name[NAME_SIZE];
        invent_name(brand, name);
        brands_add(&shelf->brands, name);
    }
    sample_stock(shelf, shape.cells, sizes, NULL, random);
    free(sizes);
}

void sample_receipt(struct incoming *receipt, const struct shelf *shelf, int32_t lines,
                    int32_t boxes, struct random *random)
{
    int32_t *drawn = memory_alloc((size_t)lines, sizeof *drawn);
    for (int32_t line = 0; line < lines; line++) {
        do {
            drawn[line] = shelf->cells[random_below(random, shelf_cell_count(shelf))].brand;
        } while (drawn[line] == RESLOT_FREE);
    }
    int32_t *counts = memory_alloc((size_t)shelf->brands.spellings.count, sizeof *counts);
    for (int32_t box = 0; box < boxes; box++) {
        counts[drawn[random_below(random, lines)]]++;
    }
    for (int32_t i = 0; i < lines; i++) {
        int32_t *count = &counts[drawn[i]];
        if (*count > 0) {
            struct incoming_line *line =
                incoming_append(receipt, shelf_brand_name(shelf, drawn[i]));
            for (; *count > 0; --*count) {
                incoming_add_box(receipt, line, NULL);
            }
        }
    }
    free(counts);
    free(drawn);
}
