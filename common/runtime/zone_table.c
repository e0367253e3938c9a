#include "common/runtime/zone_table.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"

enum {
    ACKNOWLEDGE_AFTER_MS = 100,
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

void zone_table_lend(struct zone_table *zones, struct zone_entry *entry)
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
    INVARIANT(!entry->is_aside);
    zone_table_lend(zones, entry); /* and never take it back */
    release_kept(zones, entry);
    zone_destroy(entry->zone);
    entry->zone = NULL;
}

bool zone_table_catch_up(const struct zone_table *zones, struct zone_entry *entry,
                         const struct store_view *view)
{
    struct error unused;
    bool caught_up = store_catch_up(&entry->zone, entry->name, view, &unused);
    if (!caught_up || view->snapshot.len > 0) {
        release_kept(zones, entry);
    }
    return caught_up;
}

void zone_table_take_back(struct zone_table *zones, struct zone_entry *entry)
{
    if (entry->zone != NULL) {
        DL_APPEND2(zones->cached, entry, cached_prev, cached_next);
        entry->weight = zone_weight(entry->zone);
        zones->cached_cells += entry->weight;
        zones->cached_count++;
    }
}

void zone_table_trim(struct zone_table *zones, int64_t cells)
{
    while (zones->cached_cells > cells && zones->cached_count > 1) {
        zone_table_drop_copy(zones, zones->cached);
    }
}

/* A commit does it at no cost, so it waits a little for one, and for any that inputs promise. But
 * commits may be failing because Redis is full, and then this is what makes room. */
int64_t zone_entry_acknowledge_ms(const struct zone_entry *entry)
{
    return entry->published.version == 0 || (entry->inputs != NULL && entry->failures == 0)
               ? NEVER_MS
               : entry->published_ms + ACKNOWLEDGE_AFTER_MS;
}

int64_t zone_entry_wake_ms(const struct zone_entry *entry)
{
    if (entry->is_aside || entry->is_awaiting || entry->needs_repair) {
        return NEVER_MS;
    }
    int64_t wake_ms = zone_entry_acknowledge_ms(entry);
    if (entry->due_ms != 0 && entry->due_ms < wake_ms) {
        wake_ms = entry->due_ms;
    }
    if (entry->inputs != NULL && entry->inputs_due_ms < wake_ms) {
        wake_ms = entry->inputs_due_ms;
    }
    if (entry->wants_look) {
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

/* A full round has nothing to gain by waiting. */
static void note_due(struct zone_entry *entry, const struct waiting_input *waiting)
{
    const struct input *input = waiting->input;
    int64_t due_ms = input->patience_ms > 0 && entry->input_count < ROUND_MOST_INPUTS
                         ? input->came_ms + input->patience_ms
                         : 0;
    if (waiting == entry->inputs || due_ms < entry->inputs_due_ms) {
        entry->inputs_due_ms = due_ms;
    }
}

void zone_table_add_input(struct zone_table *zones, struct zone_entry *entry,
                          struct waiting_input *waiting)
{
    DL_APPEND(entry->inputs, waiting);
    entry->input_count++;
    waiting->delivery->waiting++;
    note_due(entry, waiting);
    zone_table_wake(zones, entry);
}

void zone_table_hasten(struct zone_table *zones)
{
    for (struct zone_entry *entry = zones->busy; entry != NULL; entry = entry->busy_next) {
        entry->inputs_due_ms = 0;
    }
}

void zone_table_finish_inputs(struct zone_table *zones, struct zone_entry *entry, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct waiting_input *waiting = entry->inputs;
        INVARIANT(waiting != NULL);
        struct delivery *delivery = waiting->delivery;
        DL_DELETE(entry->inputs, waiting);
        entry->input_count--;
        if (--delivery->waiting == 0) {
            DL_DELETE(zones->waiting, delivery);
            DL_APPEND(zones->done, delivery);
        }
    }
    for (const struct waiting_input *each = entry->inputs;
         each != NULL && (each == entry->inputs || entry->inputs_due_ms > 0); each = each->next) {
        note_due(entry, each);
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
    if (entry->inputs != NULL || zone_entry_wake_ms(entry) <= now_ms + SOON_MS) {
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
