#include "common/runtime/slots.h"

#include <stdlib.h>
#include <string.h>

enum {
    SOON_MS = 10000, /* what is due later is left to the sweep */
};

struct slot *slots_get(struct slots *slots, const char *zone)
{
    unsigned length = (unsigned)strlen(zone);
    struct slot *slot = NULL;
    HASH_FIND(hh, slots->table, zone, length, slot);
    if (slot == NULL) {
        slot = memory_alloc(1, sizeof *slot);
        slot->name = memory_copy_text(zone);
        HASH_ADD_KEYPTR(hh, slots->table, slot->name, length, slot);
    }
    return slot;
}

static void uncache(struct slots *slots, struct slot *slot)
{
    if (slot->zone != NULL) {
        DL_DELETE2(slots->cached, slot, cached_prev, cached_next);
        slots->cached_cells -= shelf_cell_count(&slot->zone->shelf);
        slots->cached_count--;
    }
}

static void release_kept(const struct slots *slots, struct slot *slot)
{
    if (slot->kept != NULL) {
        slots->release(slot->kept);
        slot->kept = NULL;
    }
}

void slots_drop_copy(struct slots *slots, struct slot *slot)
{
    uncache(slots, slot);
    release_kept(slots, slot);
    zone_destroy(slot->zone);
    slot->zone = NULL;
}

bool slots_catch_up(struct slots *slots, struct slot *slot, const struct store_view *view,
                    struct error *error)
{
    uncache(slots, slot);
    bool caught_up = store_catch_up(&slot->zone, slot->name, view, error);
    if (!caught_up || view->snapshot.len > 0) {
        release_kept(slots, slot);
    }
    if (caught_up) {
        DL_APPEND2(slots->cached, slot, cached_prev, cached_next);
        slots->cached_cells += shelf_cell_count(&slot->zone->shelf);
        slots->cached_count++;
    }
    return caught_up;
}

void slots_trim(struct slots *slots, int64_t cells)
{
    while (slots->cached_cells > cells && slots->cached_count > 1) {
        slots_drop_copy(slots, slots->cached);
    }
}

int64_t slot_wake_ms(const struct slot *slot)
{
    int64_t wake_ms = slot->due_ms == 0 ? NEVER_MS : slot->due_ms;
    if (slot->owes_acknowledgement && slot->published_ms + ACKNOWLEDGE_AFTER_MS < wake_ms) {
        wake_ms = slot->published_ms + ACKNOWLEDGE_AFTER_MS;
    }
    if (slot->inputs != NULL || slot->wants_look) {
        wake_ms = 0;
    }
    return wake_ms > slot->retry_ms ? wake_ms : slot->retry_ms;
}

void slots_wake(struct slots *slots, struct slot *slot)
{
    if (!slot->is_busy) {
        slot->is_busy = true;
        DL_APPEND2(slots->busy, slot, busy_prev, busy_next);
    }
}

static void destroy(struct slots *slots, struct slot *slot)
{
    slots_drop_copy(slots, slot);
    free(slot->name);
    free(slot);
}

void slots_file(struct slots *slots, struct slot *slot, int64_t now_ms)
{
    DL_DELETE2(slots->busy, slot, busy_prev, busy_next);
    slot->is_busy = false;
    if (slot_wake_ms(slot) <= now_ms + SOON_MS) {
        slots_wake(slots, slot);
    } else if (!slot->exists && !slot->stopped && slot->checkpoint.generation == 0) {
        if (slots->swept == slot) {
            slots->swept = slot->hh.next;
        }
        HASH_DEL(slots->table, slot);
        destroy(slots, slot);
    }
}

void slots_free(struct slots *slots)
{
    struct slot *slot = slots->table;
    HASH_CLEAR(hh, slots->table);
    while (slot != NULL) {
        struct slot *next = slot->hh.next;
        destroy(slots, slot);
        slot = next;
    }
}
