#include "services/ingest/sum.h"

#include "common/text/brands.h"

/* The lines that one brand keeps. */
struct sums {
    char *spelling;
    Reslot__Receipt__Line *with_ids;
    Reslot__Receipt__Line *without_ids;
};

static void add_line(struct arena *arena, Reslot__Receipt__Line *sum,
                     const Reslot__Receipt__Line *line)
{
    sum->boxes += line->boxes;
    for (size_t i = 0; i < line->n_box_ids; i++) {
        sum->box_ids = arena_extend(arena, sum->box_ids, sum->n_box_ids, sizeof *sum->box_ids);
        sum->box_ids[sum->n_box_ids++] = line->box_ids[i];
    }
}

void sum_lines(struct arena *arena, Reslot__Receipt *receipt)
{
    size_t count = receipt->n_lines;
    if (count < 2) {
        return;
    }
    struct brands brands = {0};
    struct sums *by_brand = arena_alloc(arena, count, sizeof *by_brand);
    receipt->n_lines = 0;
    for (size_t i = 0; i < count; i++) {
        const Reslot__Receipt__Line *line = receipt->lines[i];
        struct sums *sums = &by_brand[brands_add(&brands, line->brand)];
        Reslot__Receipt__Line **sum = line->n_box_ids > 0 ? &sums->with_ids : &sums->without_ids;
        sums->spelling = sums->spelling == NULL ? line->brand : sums->spelling;
        if (*sum == NULL) {
            *sum = arena_alloc(arena, 1, sizeof **sum);
            reslot__receipt__line__init(*sum);
            (*sum)->brand = sums->spelling;
            receipt->lines[receipt->n_lines++] = *sum;
        }
        add_line(arena, *sum, line);
    }
    brands_free(&brands);
}
