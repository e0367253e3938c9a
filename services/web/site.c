#include "services/web/site.h"

#include <stdlib.h>
#include <string.h>

#include "common/page/template.h"
#include "common/store/summary.h"
#include "services/web/changes.h"

extern const char live_html[], live_styles[], live_scripts[];

enum {
    MOST_RECEIPTS = 20,
};

static void answer_zones(const struct live_cache *cache, struct http_request *request)
{
    struct live live = {.store = cache->store, .redis = cache->redis};
    struct live_summary *zones = NULL;
    size_t count = 0;
    struct error error;
    if (!live_list(&live, &request->arena, &zones, &count, &error)) {
        http_refuse(request, HTTP_UNAVAILABLE, error.message);
        return;
    }
    http_respond_json(request, HTTP_OK, summary_of_zones(zones, count, NULL));
}

static json_t *describe_shelf(const struct live_copy *zone, const char *cursor)
{
    const struct live *live = &zone->live;
    json_t *receipts = summary_of_receipts(live->zone);
    while (json_array_size(receipts) > MOST_RECEIPTS) {
        json_array_remove(receipts, json_array_size(receipts) - 1);
    }
    struct live_summary summary = {zone->name, live->view.head, live->view.stopped};
    json_t *document =
        json_pack("{s:o, s:o}", "summary", summary_of_zone(&summary), "receipts", receipts);
    json_object_update_new(document, changes_since(zone->kept, live->zone, cursor));
    return document;
}

void site_release(void *changes)
{
    changes_free(changes);
    free(changes);
}

static void note_changes(struct site *site, struct live_copy *zone)
{
    if (zone->kept == NULL) {
        zone->kept = memory_alloc(1, sizeof(struct changes));
    }
    if (zone->live.view.snapshot.len > 0) { /* read whole, so it may have other cells than before */
        changes_restart(zone->kept, zone->live.zone, site->next_epoch++);
    }
    changes_note(zone->kept, zone->live.zone);
}

static void answer_shelf(struct site *site, struct http_request *request)
{
    struct error error;
    const char *name = http_query_name(request, "zone", &error);
    if (name == NULL) {
        http_refuse(request, HTTP_BAD_REQUEST, error.message);
        return;
    }
    struct live_copy *zone = NULL;
    enum live_cache_result result = live_cache_read(&site->zones, name, &zone, &error);
    if (result == LIVE_CACHE_FOUND) {
        note_changes(site, zone);
        http_respond_json(request, HTTP_OK, describe_shelf(zone, http_query(request, "cursor")));
    } else {
        http_refuse(request, result == LIVE_CACHE_NO_SHELF ? HTTP_NOT_FOUND : HTTP_UNAVAILABLE,
                    error.message);
    }
}

/* They hold no data, and the page needs them to ask for the token. */
static bool answer_file(struct http_request *request, bool admitted)
{
    const char *path = request->path;
    if (strcmp(path, "/") == 0) {
        http_respond(request, admitted ? HTTP_OK : HTTP_UNAUTHORIZED, "text/html; charset=utf-8",
                     live_html);
    } else if (strcmp(path, "/live.css") == 0) {
        http_respond(request, HTTP_OK, "text/css; charset=utf-8", live_styles);
    } else if (strcmp(path, "/live.js") == 0) {
        http_respond(request, HTTP_OK, "text/javascript; charset=utf-8", live_scripts);
    } else if (strcmp(path, "/icon.svg") == 0) {
        http_respond(request, HTTP_OK, "image/svg+xml", page_icon);
    } else {
        return false;
    }
    return true;
}

void site_answer(void *context, struct http_request *request)
{
    struct site *site = context;
    enum guard_verdict verdict =
        guard_judge(&site->guard, GUARD_ANY_ROLE, http_header(request, "Host"),
                    http_header(request, "Authorization"));
    if (verdict != GUARD_FOREIGN_HOST && answer_file(request, verdict == GUARD_ADMITTED)) {
        return;
    }
    if (verdict != GUARD_ADMITTED) {
        guard_refuse(request, verdict);
    } else if (strcmp(request->path, "/api/zones") == 0) {
        answer_zones(&site->zones, request);
    } else if (strcmp(request->path, "/api/shelf") == 0) {
        answer_shelf(site, request);
    } else {
        http_refuse(request, HTTP_NOT_FOUND, "there is only /, /api/zones and /api/shelf");
    }
}
