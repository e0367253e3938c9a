#include "services/web/site.h"

#include <stdlib.h>
#include <string.h>

#include "common/page/template.h"
#include "common/store/summary.h"
#include "common/text/text.h"

extern const char live_html[], live_styles[], live_scripts[];

enum {
    MOST_RECEIPTS = 20,
};

static const char content_policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

/* Takes the text over. */
static void respond(struct http_request *request, enum http_status status, const char *type,
                    char *text)
{
    http_respond(request, status, type, text, strlen(text));
    free(text);
    http_add_header(request, "Content-Security-Policy", content_policy);
    http_add_header(request, "Cross-Origin-Resource-Policy", "same-origin");
    http_add_header(request, "Referrer-Policy", "no-referrer");
    http_add_header(request, "Cache-Control", "no-store");
    if (status == HTTP_UNAUTHORIZED) {
        http_add_header(request, "WWW-Authenticate", "Bearer realm=\"reslot\"");
    }
}

/* Takes the document over. */
static void respond_json(struct http_request *request, enum http_status status, json_t *document)
{
    char *text = json_dumps(document, JSON_COMPACT);
    if (text == NULL) {
        memory_exhausted();
    }
    json_decref(document);
    respond(request, status, "application/json", text);
}

static void refuse(struct http_request *request, enum http_status status, const char *cause)
{
    char excerpt[TEXT_EXCERPT_SIZE];
    size_t size = strlen(cause);
    const char *text = text_is_utf8(cause, size) ? cause : text_excerpt(cause, size, excerpt);
    respond_json(request, status, json_pack("{s:s}", "error", text));
}

static void answer_zones(const struct watch *watch, struct http_request *request,
                         struct arena *arena)
{
    struct live live = {.store = watch->store, .redis = watch->redis};
    struct live_summary *zones = NULL;
    size_t count = 0;
    struct error error;
    if (!live_list(&live, arena, &zones, &count, &error)) {
        refuse(request, HTTP_UNAVAILABLE, error.message);
        return;
    }
    respond_json(request, HTTP_OK, summary_of_zones(zones, count, NULL));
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

static void answer_shelf(struct watch *watch, struct http_request *request, struct arena *arena)
{
    const char *typed = http_query(request, "zone");
    struct error error = {"name the zone: /api/shelf?zone=ZONE"};
    const char *name =
        typed == NULL ? NULL : text_clean_name(arena, "the zone", typed, strlen(typed), &error);
    if (name == NULL || name[0] == '\0') {
        refuse(request, HTTP_BAD_REQUEST, error.message);
        return;
    }
    const struct watched *zone = NULL;
    enum watch_result result = watch_read(watch, name, &zone, &error);
    if (result == WATCH_FOUND) {
        respond_json(request, HTTP_OK, describe_shelf(zone, http_query(request, "cursor")));
    } else {
        refuse(request, result == WATCH_NO_SHELF ? HTTP_NOT_FOUND : HTTP_UNAVAILABLE,
               error.message);
    }
}

/* They hold no data, and the page needs them to ask for the token. */
static bool answer_file(struct http_request *request, const char *path, bool admitted)
{
    if (strcmp(path, "/") == 0) {
        respond(request, admitted ? HTTP_OK : HTTP_UNAUTHORIZED, "text/html; charset=utf-8",
                memory_copy_text(live_html));
    } else if (strcmp(path, "/live.css") == 0) {
        respond(request, HTTP_OK, "text/css; charset=utf-8", memory_copy_text(live_styles));
    } else if (strcmp(path, "/live.js") == 0) {
        respond(request, HTTP_OK, "text/javascript; charset=utf-8", memory_copy_text(live_scripts));
    } else if (strcmp(path, "/icon.svg") == 0) {
        respond(request, HTTP_OK, "image/svg+xml", memory_copy_text(page_icon));
    } else {
        return false;
    }
    return true;
}

void site_answer(void *context, struct http_request *request, const char *path)
{
    struct site *site = context;
    enum guard_verdict verdict = guard_judge(&site->guard, http_header(request, "Host"),
                                             http_header(request, "Authorization"));
    if (verdict == GUARD_FOREIGN_HOST) {
        refuse(request, HTTP_FORBIDDEN, "on loopback, the Host must be localhost or its address");
        return;
    }
    if (answer_file(request, path, verdict == GUARD_ADMITTED)) {
        return;
    }
    struct arena arena = {0};
    if (verdict != GUARD_ADMITTED) {
        refuse(request, HTTP_UNAUTHORIZED, "send the token as Authorization: Bearer TOKEN");
    } else if (strcmp(path, "/api/zones") == 0) {
        answer_zones(&site->watch, request, &arena);
    } else if (strcmp(path, "/api/shelf") == 0) {
        answer_shelf(&site->watch, request, &arena);
    } else {
        refuse(request, HTTP_NOT_FOUND, "there is only /, /api/zones and /api/shelf");
    }
    arena_free(&arena);
}
