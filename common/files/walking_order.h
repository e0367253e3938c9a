/* The order of a shelf file's cells: from a list of cells, or from their labels. */
#ifndef COMMON_FILES_WALKING_ORDER_H
#define COMMON_FILES_WALKING_ORDER_H

#include "common/files/shelf_file.h"

/* Gives `stock` every cell of `list`, in the list's order. A cell is blocked if either says so. It
 * takes the list over, also after a failure. */
bool walking_order_join(struct shelf_file *stock, struct shelf_file *list,
                        const struct file_options *options, struct error *error);

/* Sorts the cells by label, with numbers as numbers. */
void walking_order_sort(struct shelf_file *file);

/* Warns if the rows look sorted as text, as in. */
void walking_order_check(const struct shelf_file *file, const struct file_options *options);

#endif
