#include "services/web/watch.h"

#include <stdlib.h>
#include <string.h>

static void destroy(struct watched *zone)
{
    changes_free(&zone->changes);
    live_free(&zone->live);
    free(zone->name);
    free(zone);
}

/* Takes the zone's copy out of the list, or makes an empty one. */
static struct watched *take(struct watch *watch, const char *name)
{
    for (struct watched **link = &watch->zones; *link != NULL; link = &(*link)->next) {
        struct watched *zone = *link;
        if (strcmp(zone->name, name) == 0) {
            *link = zone->next;
            return zone;
        }
    }
    struct watched *zone = memory_alloc(1, sizeof *zone);
    zone->name = memory_copy_text(name);
    zone->live = (struct live){.store = watch->store, .redis = watch->redis, .name = zone->name};
    return zone;
}

/* Keeps, from the start of the list, as many as fit. */
static void trim(struct watched **link, int32_t most_zones, int32_t most_cells)
{
    while (*link != NULL) {
        struct watched *zone = *link;
        most_cells -= shelf_cell_count(&zone->live.zone->shelf);
        if (most_zones-- > 0 && most_cells >= 0) {
            link = &zone->next;
        } else {
            *link = zone->next;
            destroy(zone);
        }
    }
}

enum watch_result watch_read(struct watch *watch, const char *name, const struct watched **zone,
                             struct error *error)
{
    struct watched *copy = take(watch, name);
    struct live *live = &copy->live;
    if (!live_read(live, error)) {
        enum watch_result result = live->view.stamp == NULL ? WATCH_UNAVAILABLE : WATCH_NO_SHELF;
        destroy(copy);
        return result;
    }
    if (live->view.snapshot.len > 0) { /* read whole, so it may have other cells than before */
        changes_restart(&copy->changes, live->zone, watch->next_epoch++);
    }
    changes_note(&copy->changes, live->zone);
    copy->next = watch->zones;
    watch->zones = copy;
    trim(&copy->next, WATCH_MOST_ZONES - 1,
         WATCH_MOST_CELLS - shelf_cell_count(&live->zone->shelf));
    *zone = copy;
    return WATCH_FOUND;
}

void watch_free(struct watch *watch)
{
    trim(&watch->zones, 0, 0);
}
