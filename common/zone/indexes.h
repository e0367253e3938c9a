/* Between the files that implement zone.h. */
#ifndef COMMON_ZONE_INDEXES_H
#define COMMON_ZONE_INDEXES_H

#include "common/zone/zone.h"

enum cell_flag {
    CELL_DIRTY = 1,
    CELL_JOURNALED = 2,
};

/* Enter a cell or a record into the indexes with `sign` 1, and take it out with -1. */
void index_cell(struct zone *zone, int32_t cell, int32_t sign);
void index_record(struct zone *zone, struct record *record, int32_t sign);

/* The record of that number, an empty one if need be, entered in the journal. */
struct record *journal_record(struct zone *zone, uint64_t number);

#endif
