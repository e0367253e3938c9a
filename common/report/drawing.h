/* A shelf on a terminal, without colour: a character for each cell, under the brands' names.
 *
 *             |Alderick    |Bramo|Corvenne
 *     A-01-1  AAAAA_AAAA...BBB#BBCCCCCCCC..a
 */
#ifndef COMMON_REPORT_DRAWING_H
#define COMMON_REPORT_DRAWING_H

#include <stdio.h>

#include "common/shelf/shelf.h"

/* The whole shelf: its cells, the key, its runs and its totals. */
void drawing_print(FILE *out, const struct shelf *shelf);

/* The cells from `first` up to `end`, which are brought within the shelf. `marked` is NULL, or has
 * a flag for every cell of the shelf: those set get a ^ below. */
void drawing_print_cells(FILE *out, const struct shelf *shelf, int32_t first, int32_t end,
                         const bool *marked);

/* One line: cells, boxes, brands and free cells, then any holes, strays and blocked cells. */
void drawing_print_totals(FILE *out, const struct shelf *shelf);

#endif
