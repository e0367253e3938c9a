#include "common/runtime/zone_table.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"

enum {
    SOON_MS = 10000, /* what is due later is left to the scan */
};

struct zone_entry *zone_table_get(struct zone_table *zones, const char *zone)
{
    unsigned length = (unsigned)strlen(zone);
    struct zone_entry *entry = NULL;
    HASH_FIND(hh, zones->entries, zone, length, entry);
    if (entry == NULL) {
        entry = memory_alloc(1, sizeof *entry);
        entry->name = memory_copy_text(zone);
        HASH_ADD_KEYPTR(hh, zones->entries, entry->name, length, entry);
    }
    return entry;
}

static void uncache(struct zone_table *zones, struct zone_entry *entry)
{
    if (entry->zone != NULL) {
        DL_DELETE2(zones->cached, entry, cached_prev, cached_next);
        zones->cached_cells -= entry->weight;
        zones->cached_count--;
    }
}

static void release_kept(const struct zone_table *zones, struct zone_entry *entry)
{
    if (entry->kept != NULL) {
        zones->release(entry->kept);
        entry->kept = NULL;
    }
}

void zone_table_drop_copy(struct zone_table *zones, struct zone_entry *entry)
{
    uncache(zones, entry);
    release_kept(zones, entry);
    zone_destroy(entry->zone);
    entry->zone = NULL;
}

bool zone_table_catch_up(struct zone_table *zones, struct zone_entry *entry,
                         const struct store_view *view, struct error *error)
{
    uncache(zones, entry);
    bool caught_up = store_catch_up(&entry->zone, entry->name, view, error);
    if (!caught_up || view->snapshot.len > 0) {
        release_kept(zones, entry);
    }
    if (caught_up) {
        DL_APPEND2(zones->cached, entry, cached_prev, cached_next);
        entry->weight = 0;
        zone_table_reweigh(zones, entry);
        zones->cached_count++;
    }
    return caught_up;
}

void zone_table_reweigh(struct zone_table *zones, struct zone_entry *entry)
{
    zones->cached_cells += zone_weight(entry->zone) - entry->weight;
    entry->weight = zone_weight(entry->zone);
}

void zone_table_trim(struct zone_table *zones, int64_t cells)
{
    while (zones->cached_cells > cells && zones->cached_count > 1) {
        zone_table_drop_copy(zones, zones->cached);
    }
}

int64_t zone_entry_wake_ms(const struct zone_entry *entry)
{
    if (entry->is_awaiting || entry->needs_repair) {
        return NEVER_MS;
    }
    int64_t wake_ms = entry->due_ms == 0 ? NEVER_MS : entry->due_ms;
    if (entry->published.version != 0 && entry->published_ms + ACKNOWLEDGE_AFTER_MS < wake_ms) {
        wake_ms = entry->published_ms + ACKNOWLEDGE_AFTER_MS;
    }
    if (entry->inputs != NULL || entry->wants_look) {
        wake_ms = 0;
    }
    return wake_ms > entry->retry_ms ? wake_ms : entry->retry_ms;
}

void zone_entry_drop_result(struct zone_entry *entry)
{
    arena_free(&entry->result.arena);
    entry->result = (struct round_result){0};
}

void zone_table_wake(struct zone_table *zones, struct zone_entry *entry)
{
    if (!entry->is_busy) {
        entry->is_busy = true;
        DL_APPEND2(zones->busy, entry, busy_prev, busy_next);
    }
}

void zone_table_finish_inputs(struct zone_table *zones, struct zone_entry *entry, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct waiting_input *waiting = entry->inputs;
        INVARIANT(waiting != NULL);
        struct delivery *delivery = waiting->delivery;
        DL_DELETE(entry->inputs, waiting);
        if (--delivery->waiting == 0) {
            DL_DELETE(zones->waiting, delivery);
            DL_APPEND(zones->done, delivery);
        }
    }
}

static void destroy(struct zone_table *zones, struct zone_entry *entry)
{
    zone_table_drop_copy(zones, entry);
    zone_entry_drop_result(entry);
    free(entry->name);
    free(entry);
}

void zone_table_requeue(struct zone_table *zones, struct zone_entry *entry, int64_t now_ms)
{
    DL_DELETE2(zones->busy, entry, busy_prev, busy_next);
    entry->is_busy = false;
    if (zone_entry_wake_ms(entry) <= now_ms + SOON_MS) {
        zone_table_wake(zones, entry);
    } else if (!entry->exists && !entry->stopped && !entry->needs_repair && !entry->was_published) {
        if (zones->scanned == entry) {
            zones->scanned = entry->hh.next;
        }
        HASH_DEL(zones->entries, entry);
        destroy(zones, entry);
    }
}

void zone_table_free(struct zone_table *zones)
{
    struct zone_entry *entry = zones->entries;
    HASH_CLEAR(hh, zones->entries);
    while (entry != NULL) {
        struct zone_entry *next = entry->hh.next;
        destroy(zones, entry);
        entry = next;
    }
}
