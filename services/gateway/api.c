#include "services/gateway/api.h"

#include <inttypes.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/erp/erp.h"
#include "common/observe/log.h"
#include "common/text/text.h"
#include "common/wire/json.h"
#include "common/wire/validate.h"
#include "services/gateway/assets.h"

#define SIGNATURE_HEADER "X-Frappe-Webhook-Signature"

enum {
    LONGEST_WAIT_SECONDS = 25, /* proxies and this server give up on a silent connection at 30 */
    START_PATIENCE_MS = 4000,
    RECHECK_MS = 10,
    USUAL_SPAN = 3,
    WIDEST_SPAN = 100,
    OLDEST_AGE_MS = 7 * DAY_MS,
};

/* Parameters. Each of these has refused the request if it fails. */

static const char *read_name(struct http_request *request, const char *name)
{
    struct error error;
    const char *clean = http_query_name(request, name, &error);
    if (clean == NULL) {
        http_refuse(request, HTTP_BAD_REQUEST, error.message);
    }
    return clean;
}

/* A missing one leaves `*number` alone, and one above `most` counts as that. */
static bool read_number(struct http_request *request, const char *name, int64_t most,
                        int64_t *number)
{
    const char *text = http_query(request, name);
    if (text == NULL) {
        return true;
    }
    if (text[0] == '\0' || text[text_digits(text)] != '\0') {
        http_refuse(request, HTTP_BAD_REQUEST,
                    arena_format(&request->arena, "%s must be a whole number, 0 or more", name));
        return false;
    }
    int64_t given = strtoll(text, NULL, 10);
    *number = given < most ? given : most;
    return true;
}

/* Reading. */

/* A gateway that has just started knows within moments, and a client need not notice. */
static bool await(const struct api *api, const atomic_bool *knows)
{
    int64_t until_ms = clock_steady_ms() + START_PATIENCE_MS;
    while (!*knows && !api->is_stopping && clock_steady_ms() < until_ms) {
        poll(NULL, 0, RECHECK_MS);
    }
    return *knows;
}

static bool require_moves(const struct api *api, struct http_request *request)
{
    bool knows = await(api, &api->knows_moves);
    if (!knows) {
        http_refuse(request, HTTP_UNAVAILABLE,
                    "the gateway cannot read the open moves from Kafka now");
    }
    return knows;
}

static void respond_finding(struct http_request *request, struct finding finding)
{
    if (finding.status == HTTP_OK) {
        http_respond_json(request, HTTP_OK, finding.document);
    } else {
        http_refuse(request, finding.status, finding.error.message);
    }
}

/* Redis knows a new zone a moment before its state is published. */
static bool require_zone(struct api *api, struct http_request *request, const char *zone)
{
    if (board_has_zone(api->board, zone)) {
        return true;
    }
    struct finding finding = shelves_find_zone(api->shelves, zone);
    if (finding.status == HTTP_NOT_FOUND) {
        respond_finding(request, finding);
    }
    return finding.status != HTTP_NOT_FOUND;
}

static void get_zones(struct api *api, struct http_request *request)
{
    if (require_moves(api, request)) {
        http_respond_json(request, HTTP_OK, board_list_zones(api->board));
    }
}

static void respond_moves(void *request, const char *json)
{
    http_respond(request, HTTP_OK, "application/json", json);
}

static void get_moves(struct api *api, struct http_request *request)
{
    struct move_filter filter = {.limit = INT32_MAX};
    int64_t wait_seconds = 0;
    const char *zone = read_name(request, "zone");
    if (zone == NULL || !read_number(request, "limit", INT32_MAX, &filter.limit) ||
        !read_number(request, "wait", LONGEST_WAIT_SECONDS, &wait_seconds)) {
        return;
    }
    if (http_query(request, "find") != NULL) {
        filter.find = read_name(request, "find");
        if (filter.find == NULL) {
            return;
        }
    }
    if (!require_moves(api, request) || !require_zone(api, request, zone)) {
        return;
    }
    const char *cursor = http_query(request, "cursor");
    if (cursor != NULL && wait_seconds > 0) {
        metrics_add(api->metrics, METRIC_WAITING_DEVICES, 1);
        board_wait(api->board, zone, cursor, wait_seconds * 1000);
        metrics_add(api->metrics, METRIC_WAITING_DEVICES, -1);
    }
    board_show(api->board, zone, filter, respond_moves, request);
}

static void get_labels(struct api *api, struct http_request *request)
{
    int64_t first = 0;
    const char *zone = read_name(request, "zone");
    if (zone != NULL && read_number(request, "from", INT32_MAX, &first)) {
        respond_finding(request, shelves_find_labels(api->shelves, zone, (int32_t)first));
    }
}

static void get_cells(struct api *api, struct http_request *request)
{
    int64_t span = USUAL_SPAN;
    const char *zone = read_name(request, "zone");
    const char *label = zone == NULL ? NULL : read_name(request, "around");
    if (label != NULL && read_number(request, "span", WIDEST_SPAN, &span)) {
        respond_finding(request, shelves_find_cells(api->shelves, zone, label, (int32_t)span));
    }
}

/* The cache has what the ERP was told, reasons and refusals included. Redis has what is older, and
 * knows better than a refusal, which may have been of a later and faulty copy of the receipt. */
static void get_receipt(struct api *api, struct http_request *request)
{
    const char *zone = read_name(request, "zone");
    const char *id = zone == NULL ? NULL : read_name(request, "id");
    if (id == NULL) {
        return;
    }
    bool knows = await(api, &api->knows_outcomes);
    const Reslot__Outcome *cached =
        knows ? outcome_cache_find(api->outcomes, &request->arena, zone, id) : NULL;
    struct finding finding = {.status = HTTP_NOT_FOUND};
    if (cached == NULL || cached->revision == 0) {
        finding = shelves_find_outcome(api->shelves, zone, id);
    }
    if (finding.status != HTTP_OK && cached != NULL) {
        finding = (struct finding){HTTP_OK, .document = wire_to_json(&cached->base)};
    } else if (finding.status == HTTP_UNAVAILABLE && knows) {
        finding = (struct finding){HTTP_NOT_FOUND,
                                   .error = {"the receipt has no recent outcome, and Redis, which "
                                             "has the older ones, does not answer"}};
    } else if (finding.status != HTTP_OK && !knows) {
        finding = (struct finding){
            HTTP_UNAVAILABLE, .error = {"the gateway cannot read the outcomes from Kafka now"}};
    }
    respond_finding(request, finding);
}

/* Writing. */

static ProtobufCBinaryData body_of(const struct http_request *request)
{
    return (ProtobufCBinaryData){request->body_size, (uint8_t *)request->body};
}

/* The executor tells which of a pick and a move came first by their timestamps. So one that waited
 * on a device is dated back by its age, which the device knows even if its clock is wrong. */
static bool read_time(struct http_request *request, int64_t *time_ms)
{
    int64_t age_ms = 0;
    bool is_read = read_number(request, "age_ms", OLDEST_AGE_MS, &age_ms);
    *time_ms = clock_wall_ms() - age_ms;
    return is_read;
}

static bool deliver(struct api *api, struct http_request *request, const Reslot__Envelope *message)
{
    struct error error;
    enum courier_result result = courier_send(api->courier, message, &error);
    if (result != COURIER_DELIVERED) {
        http_refuse(request, result == COURIER_TOO_LARGE ? HTTP_TOO_LARGE : HTTP_UNAVAILABLE,
                    error.message);
        return false;
    }
    metrics_add(api->metrics, METRIC_MESSAGES_WRITTEN, 1);
    http_respond_json(request, HTTP_ACCEPTED,
                      json_pack("{s:I}", "sent_ms", (json_int_t)message->timestamp_ms));
    return true;
}

static void post_confirmation(struct api *api, struct http_request *request)
{
    int64_t time_ms = 0;
    if (!read_time(request, &time_ms)) {
        return;
    }
    struct error error;
    Reslot__Confirmation *confirmation =
        wire_decode(&request->arena, &reslot__confirmation__descriptor, body_of(request), &error);
    if (confirmation == NULL || !validate_confirmation(&request->arena, confirmation, &error)) {
        http_refuse(request, HTTP_BAD_REQUEST, error.message);
        return;
    }
    if (confirmation->echo) {
        http_refuse(request, HTTP_BAD_REQUEST, "only reslot sets echo");
        return;
    }
    Reslot__Envelope *message =
        envelope_make(&request->arena, RESLOT__TOPIC__TOPIC_CONFIRMATIONS, confirmation->zone,
                      &confirmation->base, api->settings.wire);
    /* It closes the move only if it is later than one that was refused. */
    int64_t refused_ms = board_refused_ms(api->board, confirmation->zone, confirmation->move_id);
    message->timestamp_ms = time_ms > refused_ms ? time_ms : refused_ms + 1;
    if (deliver(api, request, message)) {
        board_take(api->board, message); /* so that the device's next look does not have the move */
    }
}

/* The body goes to Kafka as it came, so that a dead letter has the ERP's own bytes. An unknown zone
 * is left to ingest: a dead letter can be replayed, while a webhook is not sent again. */
static void post_document(struct api *api, struct http_request *request, Reslot__Topic topic)
{
    Reslot__Envelope *message =
        envelope_of_bytes(&request->arena, topic, (ProtobufCBinaryData){0}, body_of(request));
    if (!read_time(request, &message->timestamp_ms)) {
        return;
    }
    struct erp_message read;
    struct error error;
    if (!erp_read(api->settings.mappings, &request->arena, message, &read, &error)) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL, "refused for %s: %s", topic_suffix(topic),
                  error.message);
        http_refuse(request, HTTP_BAD_REQUEST, error.message);
    } else if (read.event_count == 0 && read.skipped == 0) {
        http_refuse(request, HTTP_BAD_REQUEST, "the body holds no receipt and no pick");
    } else {
        char *zone = read.event_count == 0 ? NULL : read.events[0]->zone;
        message->key = (ProtobufCBinaryData){zone == NULL ? 0 : strlen(zone), (uint8_t *)zone};
        deliver(api, request, message);
    }
}

static void post_pick(struct api *api, struct http_request *request)
{
    post_document(api, request, RESLOT__TOPIC__TOPIC_PICKS);
}

static void post_receipt(struct api *api, struct http_request *request)
{
    post_document(api, request, RESLOT__TOPIC__TOPIC_RECEIPTS);
}

/* Routing. */

enum {
    DEVICES = 1U << ROLE_DEVICE,
    ERPS = 1U << ROLE_ERP,
};

static const struct api_route {
    const char *method;
    const char *path;
    unsigned roles;
    void (*answer)(struct api *api, struct http_request *request);
} routes[] = {
    {"GET", "/api/zones", DEVICES | ERPS, get_zones},
    {"GET", "/api/moves", DEVICES, get_moves},
    {"GET", "/api/labels", DEVICES, get_labels},
    {"GET", "/api/cells", DEVICES, get_cells},
    {"POST", "/api/confirmations", DEVICES, post_confirmation},
    {"POST", "/api/picks", DEVICES | ERPS, post_pick},
    {"POST", "/api/receipts", ERPS, post_receipt},
    {"GET", "/api/receipts", ERPS, get_receipt},
};

/* NULL if it has refused the request. */
static const struct api_route *find_route(struct http_request *request)
{
    const char *allowed = NULL;
    for (const struct api_route *route = routes; route < routes + COUNT_OF(routes); route++) {
        if (strcmp(route->path, request->path) != 0) {
            continue;
        }
        if (strcmp(route->method, request->method) == 0) {
            return route;
        }
        allowed = allowed == NULL ? route->method
                                  : arena_format(&request->arena, "%s, %s", allowed, route->method);
    }
    if (allowed == NULL) {
        http_refuse(request, HTTP_NOT_FOUND, "there is no such route; /openapi.json lists them");
    } else {
        http_refuse(request, HTTP_METHOD_NOT_ALLOWED,
                    arena_format(&request->arena, "this route takes only %s", allowed));
        http_set_header(request, "Allow", allowed);
    }
    return NULL;
}

/* Frappe sends the body's HMAC-SHA256 under the webhook's secret, in base 64. */
static bool is_signed(const char *secret, const struct http_request *request, const char *signature)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    unsigned char expected[2 * sizeof digest];
    if (HMAC(EVP_sha256(), secret, (int)strlen(secret), (const unsigned char *)request->body,
             request->body_size, digest, NULL) == NULL) {
        return false;
    }
    size_t size = (size_t)EVP_EncodeBlock(expected, digest, sizeof digest);
    return strlen(signature) == size && CRYPTO_memcmp(signature, expected, size) == 0;
}

/* False if it has refused the request. A signature stands in for the ERP's token on what it signs.
 */
static bool admit(const struct api *api, const struct api_route *route,
                  struct http_request *request)
{
    const char *host = http_header(request, "Host");
    enum guard_verdict verdict = guard_judge(&api->settings.guard, route->roles, host,
                                             http_header(request, "Authorization"));
    bool is_post = strcmp(route->method, "POST") == 0;
    const char *signature = http_header(request, SIGNATURE_HEADER);
    if (is_post && guard_is_cross_site(host, http_header(request, "Origin"),
                                       http_header(request, "Sec-Fetch-Site"))) {
        verdict = GUARD_CROSS_SITE;
    } else if (is_post && (route->roles & ERPS) != 0 && verdict != GUARD_FOREIGN_HOST &&
               signature != NULL && api->settings.webhook_secret != NULL) {
        if (!is_signed(api->settings.webhook_secret, request, signature)) {
            http_refuse(request, HTTP_UNAUTHORIZED,
                        SIGNATURE_HEADER " does not match the body and the webhook's secret");
            return false;
        }
        verdict = GUARD_ADMITTED;
    }
    if (verdict != GUARD_ADMITTED) {
        guard_refuse(request, verdict);
    }
    return verdict == GUARD_ADMITTED;
}

static void answer_route(struct api *api, struct http_request *request)
{
    if (api->is_stopping) {
        http_refuse(request, HTTP_UNAVAILABLE, "this gateway is stopping");
    } else if (!rate_limit_admits(&api->rates, http_peer(request), clock_steady_ns())) {
        http_refuse(request, HTTP_TOO_MANY_REQUESTS,
                    arena_format(&request->arena,
                                 "one address may send %" PRId64 " requests a second",
                                 api->rates.per_second));
    } else {
        const struct api_route *route = find_route(request);
        if (route != NULL && admit(api, route, request)) {
            route->answer(api, request);
        }
    }
}

/* The page, the probes and the metrics hold nothing of the warehouse, so they need no token, and
 * any Host will do. */
void api_answer(void *context, struct http_request *request)
{
    struct api *api = context;
    if (strcmp(request->method, "GET") == 0 &&
        (assets_answer(request) || metrics_answer(api->metrics, request))) {
        return;
    }
    answer_route(api, request);
    http_set_header(request, "Reslot-Time",
                    arena_format(&request->arena, "%" PRId64, clock_wall_ms()));
    metrics_add(api->metrics, METRIC_REQUESTS, 1);
    if (request->status >= HTTP_BAD_REQUEST) {
        metrics_add(api->metrics,
                    request->status == HTTP_UNAVAILABLE ? METRIC_REQUESTS_FAILED
                                                        : METRIC_REQUESTS_REFUSED,
                    1);
    }
}
