/* Some cells of a shelf as JSON, in the one form that the API and a plan's page both use. */
#ifndef COMMON_PAGE_BATCH_H
#define COMMON_PAGE_BATCH_H

#include <jansson.h>

#include "common/shelf/census.h"

enum {
    BATCH_MOST_CELLS = 20000,
};

/* {"brands": [NAME...], "cells": [[NUMBER, LABEL, ROLE, INDEX INTO brands, BOX ID]...]}.
 * The caller releases it. */
json_t *batch_of_cells(const struct shelf *shelf, const enum cell_role *roles,
                       const int32_t *numbers, size_t count);

/* Gives a move's object `from_cell` and `to_cell`, where it has such a cell. */
void batch_place_move(json_t *move, int32_t from, int32_t to);

#endif
