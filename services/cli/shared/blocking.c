#include "services/cli/shared/blocking.h"

#include <stdio.h>

#include "common/base/clock.h"
#include "common/report/plural.h"
#include "common/zone/operations.h"
#include "services/cli/shared/access.h"

static const char *zone;

const struct flag blocking_flags[] = {ACCESS_ZONE_FLAG(&zone), {.include = exchange_flags}, {0}};

struct blocking {
    struct access access;
    struct operands cells;
    bool blocked;
    int32_t changed;
    int32_t unchanged;
    int32_t with_box;
};

static bool edit(void *context, struct change *change, struct error *error)
{
    struct blocking *blocking = context;
    bool *named = arena_alloc(change->arena, (size_t)shelf_cell_count(&change->zone->shelf), 1);
    blocking->changed = blocking->unchanged = blocking->with_box = 0;
    for (int i = 0; i < blocking->cells.count; i++) {
        const char *label = blocking->cells.items[i];
        int32_t cell = command_clean_name(change->arena, "the cell", &label, error)
                           ? zone_find_cell(change->zone, label, error)
                           : RESLOT_NO_CELL;
        if (cell == RESLOT_NO_CELL) {
            return false;
        }
        if (!named[cell]) {
            named[cell] = true;
            bool changed = zone_block(change, cell, blocking->blocked);
            blocking->changed += changed;
            blocking->unchanged += !changed;
            blocking->with_box += zone_has_box(change->zone, cell);
        }
    }
    return true;
}

static void report(const struct blocking *blocking)
{
    printf("%s %d %s of zone %s", blocking->blocked ? "Blocked" : "Unblocked",
           COUNTED(blocking->changed, "cell", "cells"), blocking->access.live.name);
    if (blocking->unchanged > 0) {
        printf("; %d %s %s already", COUNTED(blocking->unchanged, "was", "were"),
               blocking->blocked ? "blocked" : "in use");
    }
    puts(".");
    if (blocking->blocked && blocking->with_box > 0) {
        printf("%d %s there until picked or counted; plans move nothing out of a blocked cell.\n",
               COUNTED(blocking->with_box, "box stays", "boxes stay"));
    }
}

enum exit_code blocking_run(const struct command *command, bool blocked, struct operands cells)
{
    struct blocking blocking = {.cells = cells, .blocked = blocked};
    struct error error;
    bool done = access_open_to_change(&blocking.access, zone, &error) &&
                live_change(&blocking.access.live, clock_wall_ms(), edit, &blocking, &error);
    if (done) {
        report(&blocking);
    }
    return access_close(&blocking.access, command, done, &error);
}
