/* A shelf from a sketch such as "AA.B#": a letter is a box of that brand, a dot a free cell and #
 * a blocked one. The labels count from 1. */
#ifndef TESTS_UNIT_SHELF_SKETCH_H
#define TESTS_UNIT_SHELF_SKETCH_H

#include <stdio.h>

#include "common/text/brands.h"

static inline struct shelf shelf_from_sketch(const char *sketch)
{
    struct shelf shelf = {0};
    for (int at = 0; sketch[at] != '\0'; at++) {
        char label[16];
        snprintf(label, sizeof label, "%d", at + 1);
        struct cell *cell = shelf_append(&shelf, label);
        cell->blocked = sketch[at] == '#';
        if (sketch[at] != '#' && sketch[at] != '.') {
            cell->brand = brands_add(&shelf.brands, (char[]){sketch[at], '\0'});
        }
    }
    return shelf;
}

#endif
