#include "services/web/site.h"

#include <string.h>

#include "common/page/template.h"
#include "common/store/summary.h"

extern const char live_html[], live_styles[], live_scripts[];

enum {
    MOST_RECEIPTS = 20,
};

static void answer_zones(const struct watch *watch, struct http_request *request)
{
    struct live live = {.store = watch->store, .redis = watch->redis};
    struct live_summary *zones = NULL;
    size_t count = 0;
    struct error error;
    if (!live_list(&live, &request->arena, &zones, &count, &error)) {
        http_refuse(request, HTTP_UNAVAILABLE, error.message);
        return;
    }
    http_respond_json(request, HTTP_OK, summary_of_zones(zones, count, NULL));
}

static json_t *describe_shelf(const struct watched *zone, const char *cursor)
{
    const struct live *live = &zone->live;
    json_t *receipts = summary_of_receipts(live->zone);
    while (json_array_size(receipts) > MOST_RECEIPTS) {
        json_array_remove(receipts, json_array_size(receipts) - 1);
    }
    struct live_summary summary = {zone->name, live->view.head, live->view.stopped};
    json_t *document =
        json_pack("{s:o, s:o}", "summary", summary_of_zone(&summary), "receipts", receipts);
    json_object_update_new(document, changes_since(&zone->changes, live->zone, cursor));
    return document;
}

static void answer_shelf(struct watch *watch, struct http_request *request)
{
    struct error error;
    const char *name = http_query_name(request, "zone", &error);
    if (name == NULL) {
        http_refuse(request, HTTP_BAD_REQUEST, error.message);
        return;
    }
    const struct watched *zone = NULL;
    enum watch_result result = watch_read(watch, name, &zone, &error);
    if (result == WATCH_FOUND) {
        http_respond_json(request, HTTP_OK, describe_shelf(zone, http_query(request, "cursor")));
    } else {
        http_refuse(request, result == WATCH_NO_SHELF ? HTTP_NOT_FOUND : HTTP_UNAVAILABLE,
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
        answer_zones(&site->watch, request);
    } else if (strcmp(request->path, "/api/shelf") == 0) {
        answer_shelf(&site->watch, request);
    } else {
        http_refuse(request, HTTP_NOT_FOUND, "there is only /, /api/zones and /api/shelf");
    }
}
