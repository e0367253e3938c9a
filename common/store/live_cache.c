#include "common/store/live_cache.h"

#include <stdlib.h>
#include <string.h>

static void destroy(const struct live_cache *cache, struct live_copy *copy)
{
    if (copy->kept != NULL) {
        cache->release(copy->kept);
    }
    live_free(&copy->live);
    free(copy);
}

/* Takes the zone's copy out of the list, or makes an empty one. */
static struct live_copy *take(struct live_cache *cache, const char *name)
{
    for (struct live_copy **link = &cache->copies; *link != NULL; link = &(*link)->next) {
        struct live_copy *copy = *link;
        if (strcmp(copy->name, name) == 0) {
            *link = copy->next;
            return copy;
        }
    }
    size_t size = strlen(name) + 1;
    struct live_copy *copy = memory_alloc(1, sizeof *copy + size);
    memcpy(copy->name, name, size);
    copy->live = (struct live){.store = cache->store, .redis = cache->redis, .name = copy->name};
    return copy;
}

/* Keeps, from `link` on, as many as fit. */
static void trim(const struct live_cache *cache, struct live_copy **link, int32_t most_zones,
                 int32_t most_cells)
{
    while (*link != NULL) {
        struct live_copy *copy = *link;
        most_cells -= shelf_cell_count(&copy->live.zone->shelf);
        if (most_zones-- > 0 && most_cells >= 0) {
            link = &copy->next;
        } else {
            *link = copy->next;
            destroy(cache, copy);
        }
    }
}

enum live_cache_result live_cache_read(struct live_cache *cache, const char *name,
                                       struct live_copy **copy, struct error *error)
{
    struct live_copy *taken = take(cache, name);
    if (!live_read(&taken->live, error)) {
        bool has_answered = taken->live.view.stamp != NULL;
        destroy(cache, taken);
        return has_answered ? LIVE_CACHE_NO_SHELF : LIVE_CACHE_UNAVAILABLE;
    }
    taken->next = cache->copies;
    cache->copies = taken;
    trim(cache, &taken->next, LIVE_CACHE_MOST_ZONES - 1,
         LIVE_CACHE_MOST_CELLS - shelf_cell_count(&taken->live.zone->shelf));
    *copy = taken;
    return LIVE_CACHE_FOUND;
}

void live_cache_free(struct live_cache *cache)
{
    trim(cache, &cache->copies, 0, 0);
}
