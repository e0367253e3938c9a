#include "services/web/changes.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/base/invariant.h"
#include "common/page/batch.h"
#include "common/store/summary.h"
#include "common/zone/messages.h"

/* A pass over the cells may take several batches. What changes behind it is left to the next. */
struct map_cursor {
    uint64_t epoch;
    uint64_t since;     /* the client has all of this revision */
    uint64_t next_cell; /* 0 between passes */
    uint64_t began_in;  /* the revision in which the pass began */
};

void changes_free(struct changes *changes)
{
    free(changes->roles);
    free(changes->traces);
    *changes = (struct changes){0};
}

void changes_restart(struct changes *changes, const struct zone *zone, uint64_t epoch)
{
    changes_free(changes);
    changes->epoch = epoch;
    changes->traces = memory_alloc((size_t)shelf_cell_count(&zone->shelf), sizeof *changes->traces);
}

static uint64_t fold(uint64_t digest, uint64_t value)
{
    return hash_bytes(digest, &value, sizeof value);
}

static uint64_t digest_cell(const struct zone *zone, int32_t cell, enum cell_role role)
{
    struct box box = zone_box(zone, cell);
    const Stored__Move *move = zone_open_move(zone, cell);
    uint64_t digest = hash_bytes(HASH_START, box.id, strlen(box.id));
    digest = fold(fold(digest, (uint64_t)box.brand), role);
    if (move != NULL) {
        digest = fold(fold(fold(digest, move->number), move->revision), (uint64_t)move->overdue);
    }
    return digest;
}

/* Roles are worked out afresh, since one box can turn cells far away into holes or strays. */
void changes_note(struct changes *changes, const struct zone *zone)
{
    if (changes->revision > 0 && changes->stamp == zone->head.stamp) {
        return;
    }
    changes->stamp = zone->head.stamp;
    changes->revision++;
    free(changes->roles);
    changes->roles = census_roles(&zone->shelf);
    for (int32_t cell = 0; cell < shelf_cell_count(&zone->shelf); cell++) {
        uint64_t digest = digest_cell(zone, cell, changes->roles[cell]);
        if (changes->traces[cell].digest != digest) {
            changes->traces[cell] = (struct trace){digest, changes->revision};
        }
    }
}

static bool read_cursor(const char *text, struct map_cursor *cursor)
{
    uint64_t *fields[] = {&cursor->epoch, &cursor->since, &cursor->next_cell, &cursor->began_in};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        char *end = NULL;
        *fields[i] = strtoull(text, &end, 16);
        if (end == text || *end != (i + 1 < COUNT_OF(fields) ? '.' : '\0')) {
            return false;
        }
        text = end + 1;
    }
    return true;
}

static json_t *write_cursor(struct map_cursor cursor)
{
    return json_sprintf("%" PRIx64 ".%" PRIx64 ".%" PRIx64 ".%" PRIx64, cursor.epoch, cursor.since,
                        cursor.next_cell, cursor.began_in);
}

/* Fills `numbers` with a batch at most, and moves the cursor past it. */
static size_t advance(const struct changes *changes, uint64_t cell_count, struct map_cursor *cursor,
                      int32_t *numbers)
{
    if (cursor->next_cell == 0) {
        cursor->began_in = changes->revision;
    }
    size_t count = 0;
    uint64_t cell = cursor->since == changes->revision ? cell_count : cursor->next_cell;
    for (; cell < cell_count && count < BATCH_MOST_CELLS; cell++) {
        if (changes->traces[cell].changed_in > cursor->since) {
            numbers[count++] = (int32_t)cell;
        }
    }
    cursor->next_cell = cell;
    if (cell >= cell_count) {
        *cursor = (struct map_cursor){.epoch = cursor->epoch, .since = cursor->began_in};
    }
    return count;
}

/* By move id. */
static json_t *open_moves_at(const struct zone *zone, const int32_t *numbers, size_t count)
{
    json_t *moves = json_object();
    struct arena arena = {0};
    for (size_t i = 0; i < count; i++) {
        const Stored__Move *stored = zone_open_move(zone, numbers[i]);
        if (stored != NULL) {
            json_t *move = summary_of_move(zone, stored);
            batch_place_move(move, stored->from, stored->to);
            json_object_set_new(moves, message_move_id(&arena, zone, stored->number), move);
        }
    }
    arena_free(&arena);
    return moves;
}

json_t *changes_since(const struct changes *changes, const struct zone *zone, const char *cursor)
{
    INVARIANT(changes->revision > 0 && changes->stamp == zone->head.stamp);
    struct map_cursor place;
    bool reset = cursor == NULL || !read_cursor(cursor, &place) || place.epoch != changes->epoch ||
                 place.since > changes->revision || place.began_in > changes->revision;
    if (reset) {
        place = (struct map_cursor){.epoch = changes->epoch};
    }
    int32_t *numbers = memory_alloc(BATCH_MOST_CELLS, sizeof *numbers);
    size_t count = advance(changes, (uint64_t)shelf_cell_count(&zone->shelf), &place, numbers);
    json_t *batch = batch_of_cells(&zone->shelf, changes->roles, numbers, count);
    json_object_set_new(batch, "moves", open_moves_at(zone, numbers, count));
    json_object_set_new(batch, "cursor", write_cursor(place));
    json_object_set_new(batch, "reset", json_boolean(reset));
    json_object_set_new(batch, "more", json_boolean(place.next_cell != 0));
    free(numbers);
    return batch;
}
