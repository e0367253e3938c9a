#include "services/gateway/shelves.h"

#include <pthread.h>
#include <stdlib.h>

#include "common/base/deadline.h"
#include "common/store/live_cache.h"
#include "common/wire/json.h"
#include "common/zone/messages.h"

enum {
    MOST_LABELS = 100000, /* in one answer */
    PATIENCE_MS = 2000,   /* for other threads' turns, which are slow only if Redis is */
};

struct shelves {
    pthread_mutex_t lock;
    struct live_cache cache;
};

struct shelves *shelves_create(struct store store, struct redis_port redis)
{
    struct shelves *shelves = memory_alloc(1, sizeof *shelves);
    pthread_mutex_init(&shelves->lock, NULL);
    shelves->cache = (struct live_cache){.store = store, .redis = redis};
    return shelves;
}

void shelves_destroy(struct shelves *shelves)
{
    if (shelves != NULL) {
        live_cache_free(&shelves->cache);
        pthread_mutex_destroy(&shelves->lock);
        free(shelves);
    }
}

/* The zone as Redis has it now, with the lock taken. Else NULL, and the finding says why. */
static struct live *begin_turn(struct shelves *shelves, const char *zone, struct finding *finding)
{
    *finding = (struct finding){HTTP_UNAVAILABLE, .error = {"Redis does not answer"}};
    struct timespec deadline = deadline_in(PATIENCE_MS);
    if (pthread_mutex_clocklock(&shelves->lock, CLOCK_MONOTONIC, &deadline) != 0) {
        return NULL;
    }
    struct live_copy *copy = NULL;
    enum live_cache_result result = live_cache_read(&shelves->cache, zone, &copy, &finding->error);
    if (result == LIVE_CACHE_FOUND) {
        finding->status = HTTP_OK;
        return &copy->live;
    }
    finding->status = result == LIVE_CACHE_NO_SHELF ? HTTP_NOT_FOUND : HTTP_UNAVAILABLE;
    pthread_mutex_unlock(&shelves->lock);
    return NULL;
}

struct finding shelves_find_zone(struct shelves *shelves, const char *zone)
{
    struct finding finding;
    if (begin_turn(shelves, zone, &finding) != NULL) {
        pthread_mutex_unlock(&shelves->lock);
    }
    return finding;
}

struct finding shelves_find_labels(struct shelves *shelves, const char *zone, int32_t first)
{
    struct finding finding;
    const struct live *live = begin_turn(shelves, zone, &finding);
    if (live == NULL) {
        return finding;
    }
    const struct shelf *shelf = &live->zone->shelf;
    json_t *labels = json_array();
    for (int32_t cell = first; cell < shelf_cell_count(shelf) && cell - first < MOST_LABELS;
         cell++) {
        json_array_append_new(labels, json_string(shelf_label(shelf, cell)));
    }
    finding.document = json_pack("{s:o, s:i}", "labels", labels, "cells", shelf_cell_count(shelf));
    pthread_mutex_unlock(&shelves->lock);
    return finding;
}

static json_t *describe_cell(const struct shelf *shelf, int32_t number)
{
    const struct cell *cell = &shelf->cells[number];
    return json_pack("{s:s, s:s*, s:s*, s:o*}", "label", shelf_label(shelf, number), "brand",
                     cell->brand == RESLOT_FREE ? NULL : shelf_brand_name(shelf, cell->brand),
                     "box_id", cell->box_id, "blocked", cell->blocked ? json_true() : NULL);
}

struct finding shelves_find_cells(struct shelves *shelves, const char *zone, const char *label,
                                  int32_t span)
{
    struct finding finding;
    const struct live *live = begin_turn(shelves, zone, &finding);
    if (live == NULL) {
        return finding;
    }
    const struct shelf *shelf = &live->zone->shelf;
    int32_t middle = zone_find_cell(live->zone, label, &finding.error);
    if (middle == RESLOT_NO_CELL) {
        finding.status = HTTP_NOT_FOUND;
    } else {
        json_t *cells = json_array();
        for (int32_t cell = middle > span ? middle - span : 0;
             cell <= middle + span && cell < shelf_cell_count(shelf); cell++) {
            json_array_append_new(cells, describe_cell(shelf, cell));
        }
        finding.document = json_pack("{s:o}", "cells", cells);
    }
    pthread_mutex_unlock(&shelves->lock);
    return finding;
}

/* A finished receipt has left the zone, and is the value of its idempotency key. */
static const Stored__Receipt *recall(struct live *live, const char *receipt_id,
                                     struct finding *finding)
{
    const char *key = idempotency_key(&live->arena, KEY_OF_RECEIPT, receipt_id);
    struct store_query query = {
        .zone = live->name, .actor = ACTOR_OPERATOR, .idempotency_keys = &key, .key_count = 1};
    struct redis_call *call = store_read(&live->arena, &live->store, &query);
    live->redis.run(live->redis.context, &live->arena, &call, 1);
    struct store_view view;
    if (!store_view(&live->arena, &query, call, &view, &finding->error)) {
        finding->status = HTTP_UNAVAILABLE;
        return NULL;
    }
    ProtobufCBinaryData value = idempotency_get(&view.keys, key).value;
    const Stored__FinishedReceipt *finished =
        value.len == 0 ? NULL
                       : wire_unpack(&live->arena, &stored__finished_receipt__descriptor, value);
    return finished == NULL ? NULL : finished->receipt;
}

struct finding shelves_find_outcome(struct shelves *shelves, const char *zone,
                                    const char *receipt_id)
{
    struct finding finding;
    struct live *live = begin_turn(shelves, zone, &finding);
    if (live == NULL) {
        return finding;
    }
    const Stored__Receipt *receipt = zone_find_receipt(live->zone, receipt_id);
    receipt = receipt != NULL ? receipt : recall(live, receipt_id, &finding);
    if (receipt != NULL && receipt->status != 0) {
        Reslot__Outcome outcome = message_of_receipt(&live->arena, live->zone, receipt);
        outcome.receipt_id = (char *)receipt_id; /* a finished one has it only in its key */
        finding.document = wire_to_json(&outcome.base);
    } else if (finding.status == HTTP_OK) {
        finding.status = HTTP_NOT_FOUND;
        error_set(&finding.error, "zone \"%s\" has no outcome of receipt \"%s\"", zone, receipt_id);
    }
    pthread_mutex_unlock(&shelves->lock);
    return finding;
}
