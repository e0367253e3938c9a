#include "services/gateway/gateway.h"

#include <pthread.h>
#include <stdlib.h>

#include "common/base/clock.h"
#include "common/base/limits.h"
#include "common/kafka/move_feed.h"
#include "common/observe/log.h"
#include "common/runtime/signals.h"

enum {
    MOST_CONNECTIONS = 4096,
    TURN_MS = 200,
    FORGET_EVERY_MS = 10000,
    REMEMBER_MS = HOUR_MS, /* a cancelled move, for a handheld that was out of reach */

    /* What a start reads of each partition. */
    RECENT_OUTCOMES = 50000,
    RECENT_DEAD_LETTERS = 200,
    OUTCOME_CACHE_BYTES = 32 << 20,
};

struct gateway {
    struct api api;
    struct redis_client *redis;
    struct move_feed *feed;
    struct reader *answers;
    struct http_server *server;
    atomic_bool has_ended;
    atomic_bool has_failed;
};

static bool check(struct gateway *gateway, enum kafka_result result, const struct error *error)
{
    if (result == KAFKA_FATAL && !atomic_exchange(&gateway->has_failed, true)) {
        log_event(LOG_LEVEL_ERROR, NULL, NULL, "%s", error->message);
    }
    return result == KAFKA_OK;
}

static void take_message(void *context, const Reslot__Envelope *message)
{
    struct api *api = context;
    metrics_add(api->metrics, METRIC_MESSAGES_READ, 1);
    if (message->topic == RESLOT__TOPIC__TOPIC_OUTCOMES) {
        outcome_cache_take(api->outcomes, message);
    } else {
        board_take(api->board, message);
    }
}

static struct open_moves_needs floor_needs(void *context)
{
    return board_needs(((struct api *)context)->board);
}

static void *follow_answers(void *context)
{
    struct gateway *gateway = context;
    struct api *api = &gateway->api;
    bool is_caught_up = false;
    while (!gateway->has_ended && !gateway->has_failed) {
        struct error error;
        if (is_caught_up) {
            check(gateway, reader_follow(gateway->answers, TURN_MS, take_message, api, &error),
                  &error);
            api->knows_outcomes = reader_is_connected(gateway->answers);
        } else {
            is_caught_up = check(
                gateway, reader_catch_up(gateway->answers, TURN_MS, take_message, api, &error),
                &error);
        }
    }
    return NULL;
}

static void *follow_courier(void *context)
{
    struct gateway *gateway = context;
    while (!gateway->has_ended) {
        courier_poll(gateway->api.courier, TURN_MS);
    }
    return NULL;
}

static void follow_floor(struct gateway *gateway)
{
    struct api *api = &gateway->api;
    bool is_caught_up = false;
    int64_t forgot_ms = clock_steady_ms();
    while (!signals_stop_requested() && !gateway->has_failed) {
        struct error error;
        if (is_caught_up) {
            check(gateway, move_feed_follow(gateway->feed, TURN_MS, &error), &error);
            api->knows_moves = move_feed_is_connected(gateway->feed);
        } else {
            is_caught_up =
                check(gateway, move_feed_catch_up(gateway->feed, TURN_MS, &error), &error);
        }
        if (api->knows_moves && clock_steady_ms() - forgot_ms >= FORGET_EVERY_MS) {
            forgot_ms = clock_steady_ms();
            board_forget(api->board, clock_wall_ms() - REMEMBER_MS);
            memory_trim();
        }
        const char *trouble =
            is_caught_up ? "Kafka does not answer" : "the open moves are not read yet";
        metrics_heartbeat(api->metrics, api->knows_moves ? NULL : trouble);
    }
}

/* Requests in hand are answered first, so that a clean stop fails none. */
static void wind_down(struct gateway *gateway)
{
    struct api *api = &gateway->api;
    metrics_heartbeat(api->metrics, "stopping");
    api->is_stopping = true;
    board_close(api->board);
    http_destroy(gateway->server);
    gateway->server = NULL;
}

static bool open_clients(struct gateway *gateway, const struct gateway_settings *settings,
                         struct error *error)
{
    static const Reslot__Topic answers[] = {RESLOT__TOPIC__TOPIC_OUTCOMES,
                                            RESLOT__TOPIC__TOPIC_DEAD_LETTERS};
    struct api *api = &gateway->api;
    gateway->redis = redis_client_create(&settings->redis, error);
    if (gateway->redis == NULL) {
        return false;
    }
    api->shelves = shelves_create((struct store){.prefix = settings->kafka.prefix},
                                  redis_client_port(gateway->redis));
    api->courier = courier_create(&settings->kafka, error);
    if (api->courier == NULL) {
        return false;
    }
    struct move_feed_sink sink = {api, take_message, floor_needs};
    gateway->feed = move_feed_create(&settings->kafka, sink, error);
    if (gateway->feed == NULL) {
        return false;
    }
    gateway->answers = reader_create(&settings->kafka, answers, COUNT_OF(answers), error);
    if (gateway->answers == NULL) {
        return false;
    }
    reader_skip(gateway->answers, RESLOT__TOPIC__TOPIC_OUTCOMES, RECENT_OUTCOMES);
    reader_skip(gateway->answers, RESLOT__TOPIC__TOPIC_DEAD_LETTERS, RECENT_DEAD_LETTERS);
    return true;
}

static bool open_server(struct gateway *gateway, const struct gateway_settings *settings,
                        struct error *error)
{
    gateway->server = http_bind(settings->listen, error);
    if (gateway->server == NULL) {
        return false;
    }
    gateway->api.settings.guard.on_loopback = http_is_loopback(gateway->server);
    struct http_settings http = {.handler = api_answer,
                                 .context = &gateway->api,
                                 .most_body_bytes = LIMIT_DOCUMENT_BYTES,
                                 .most_connections = MOST_CONNECTIONS,
                                 .certificate = settings->certificate,
                                 .key = settings->key};
    return http_serve(gateway->server, http, error);
}

static void serve(struct gateway *gateway)
{
    puts(http_url(gateway->server));
    fflush(stdout);
    log_event(LOG_LEVEL_INFO, NULL, NULL, "started, version " RESLOT_VERSION);
    pthread_t answers;
    pthread_t courier;
    if (pthread_create(&answers, NULL, follow_answers, gateway) != 0 ||
        pthread_create(&courier, NULL, follow_courier, gateway) != 0) {
        memory_exhausted();
    }
    follow_floor(gateway);
    wind_down(gateway);
    gateway->has_ended = true;
    pthread_join(answers, NULL);
    pthread_join(courier, NULL);
    log_event(LOG_LEVEL_INFO, NULL, NULL, "stopped");
}

bool gateway_run(const struct gateway_settings *settings)
{
    signals_catch();
    struct gateway *gateway = memory_alloc(1, sizeof *gateway);
    struct api *api = &gateway->api;
    api->settings = settings->api;
    api->rates.per_second = settings->api.requests_per_second;
    api->metrics = metrics_create("gateway");
    api->board = board_create();
    api->outcomes = outcome_cache_create(OUTCOME_CACHE_BYTES);
    struct error error;
    bool serves = open_clients(gateway, settings, &error) && open_server(gateway, settings, &error);
    if (serves) {
        serve(gateway);
    } else {
        log_event(LOG_LEVEL_ERROR, NULL, NULL, "%s", error.message);
    }
    bool is_done = serves && !gateway->has_failed;
    http_destroy(gateway->server);
    reader_destroy(gateway->answers);
    move_feed_destroy(gateway->feed);
    courier_destroy(api->courier);
    shelves_destroy(api->shelves);
    redis_client_destroy(gateway->redis);
    outcome_cache_destroy(api->outcomes);
    board_destroy(api->board);
    metrics_destroy(api->metrics);
    free(gateway);
    return is_done;
}
