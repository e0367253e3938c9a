#include "common/files/walking_order.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/text/text.h"

/* Lays the file's cells out as `order` has them: indexes into the cells of `layout`, which is the
 * file itself or a list that has all its labels. */
static void rearrange(struct shelf_file *file, const struct shelf_file *layout,
                      const int32_t *order)
{
    size_t count = (size_t)shelf_cell_count(&layout->shelf);
    struct shelf *old = &file->shelf;
    struct shelf shelf = {.brands = old->brands};
    int32_t *lines = memory_alloc(count, sizeof *lines);
    char **was = layout->was == NULL ? NULL : arena_alloc(&file->arena, count, sizeof *was);
    bool has_own_points = old->points != NULL && (size_t)shelf_cell_count(old) == count;
    for (int32_t at = 0; at < (int32_t)count; at++) {
        int32_t from = order == NULL ? at : order[at];
        const char *label = shelf_label(&layout->shelf, from);
        int32_t own = layout == file ? from : names_find(&old->labels, label);
        struct cell *cell = shelf_append(&shelf, label);
        if (own != NAMES_ABSENT) {
            *cell = old->cells[own];
            old->cells[own].box_id = NULL;
            lines[at] = file->lines[own];
        }
        cell->blocked |= layout->shelf.cells[from].blocked;
        if (layout->shelf.points != NULL || has_own_points) {
            shelf_set_point(&shelf, at,
                            layout->shelf.points != NULL ? layout->shelf.points[from]
                                                         : old->points[own]);
        }
        if (was != NULL) {
            was[at] = layout->was[from];
        }
    }
    old->brands = (struct brands){0};
    shelf_free(old);
    free(file->lines);
    file->shelf = shelf;
    file->lines = lines;
    file->was = was;
}

bool walking_order_join(struct shelf_file *stock, struct shelf_file *list,
                        const struct file_options *options, struct error *error)
{
    stock->list = memory_copy(list, sizeof *list);
    *list = (struct shelf_file){0};
    for (int32_t cell = 0; cell < shelf_cell_count(&stock->shelf); cell++) {
        const char *label = shelf_label(&stock->shelf, cell);
        if (names_find(&stock->list->shelf.labels, label) == NAMES_ABSENT) {
            (void)error_set(error, "cell '%s' is not in the list of cells, %s", label,
                            stock->list->name);
            return shelf_file_blame(stock, cell, error);
        }
    }
    bool had_points = stock->shelf.points != NULL;
    rearrange(stock, stock->list, NULL);
    if (had_points && stock->shelf.points == NULL) {
        struct error warning;
        (void)error_set(&warning,
                        "%s: x and y are left out, since only some cells have them; put them in %s",
                        stock->name, stock->list->name);
        options_warn(options, &warning);
    }
    return true;
}

static int compare_labels(const void *one, const void *other, void *shelf)
{
    return text_compare_natural(shelf_label(shelf, *(const int32_t *)one),
                                shelf_label(shelf, *(const int32_t *)other));
}

void walking_order_sort(struct shelf_file *file)
{
    size_t count = (size_t)shelf_cell_count(&file->shelf);
    int32_t *order = memory_alloc(count, sizeof *order);
    for (size_t at = 0; at < count; at++) {
        order[at] = (int32_t)at;
    }
    qsort_r(order, count, sizeof *order, compare_labels, &file->shelf);
    rearrange(file, file, order);
    free(order);
}

/* Excel passes over hyphens when it sorts, and many databases over all punctuation. */
static bool rises_without_punctuation(const char *one, const char *next)
{
    for (;; one++, next++) {
        while (ispunct((unsigned char)*one) || *one == ' ') {
            one++;
        }
        while (ispunct((unsigned char)*next) || *next == ' ') {
            next++;
        }
        int difference = tolower((unsigned char)*next) - tolower((unsigned char)*one);
        if (difference != 0 || *one == '\0') {
            return difference >= 0;
        }
    }
}

/* A step from speaks for a sort as text. A step that no such sort makes speaks against
 * it, or back down an aisle, as in a real walk. */
void walking_order_check(const struct shelf_file *file, const struct file_options *options)
{
    const struct shelf *shelf = &file->shelf;
    int32_t evidence = 0;
    int32_t example = 0;
    for (int32_t at = 1; at < shelf_cell_count(shelf); at++) {
        const char *one = shelf_label(shelf, at - 1);
        const char *next = shelf_label(shelf, at);
        if (strcasecmp(one, next) > 0 && !rises_without_punctuation(one, next)) {
            evidence--;
        } else if (text_compare_natural(one, next) > 0) {
            evidence++;
            example = example == 0 ? at : example;
        }
    }
    if (evidence > 0) {
        struct error warning;
        (void)error_set(
            &warning,
            "'%s' comes after '%s', so the rows look sorted as text, not in walking order; --order "
            "natural sorts them with numbers as numbers, and --order file keeps them",
            shelf_label(shelf, example), shelf_label(shelf, example - 1));
        const struct shelf_file *ordering = file->list != NULL ? file->list : file;
        source_blame(ordering->name, ordering->lines[example], &warning);
        options_warn(options, &warning);
    }
}
