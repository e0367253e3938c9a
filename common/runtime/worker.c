#include "common/runtime/worker.h"

#include "common/base/clock.h"
#include "common/kafka/clients.h"
#include "common/kafka/consumer.h"
#include "common/observe/log.h"
#include "common/runtime/signals.h"

enum {
    MOST_PER_POLL = 8192,
    KAFKA_WAIT_MS = 500, /* then the loop comes round, to poll and to see signals */
    COMPLAINT_INTERVAL_MS = 5000,
    TRIM_INTERVAL_MS = 5000,
    MOST_CUT_OFF_MS = 8000, /* longer than a restart of Redis or a quick failover */
};

struct worker {
    struct metrics *metrics;
    struct redis_client *redis;
    struct kafka_clients kafka;
    struct consumer *consumer;
    struct engine *engine;

    uint64_t assignment_epoch;
    int64_t complained_ms;
    int64_t trimmed_ms;
    bool is_cut_off;
    bool has_failed;
};

/* Whether a call to Kafka succeeded. */
static bool check(struct worker *worker, enum kafka_result result, const struct error *error)
{
    int64_t now_ms = clock_steady_ms();
    if (result == KAFKA_FATAL && !worker->has_failed) {
        worker->has_failed = true;
        log_event(LOG_LEVEL_ERROR, NULL, NULL, "%s", error->message);
    } else if (result == KAFKA_NOT_YET && error->message[0] != '\0' &&
               now_ms - worker->complained_ms >= COMPLAINT_INTERVAL_MS) {
        worker->complained_ms = now_ms;
        log_event(LOG_LEVEL_WARNING, NULL, NULL, "waiting for Kafka: %s", error->message);
    }
    return result == KAFKA_OK;
}

static int64_t port_now_ms(void *context)
{
    (void)context;
    return clock_wall_ms();
}

static void port_finish(void *context, const Reslot__Envelope *message)
{
    consumer_finish(((struct worker *)context)->consumer, message);
}

static bool port_owns(void *context, const char *zone)
{
    return consumer_owns(((struct worker *)context)->consumer, zone);
}

static bool open_clients(struct worker *worker, const struct service *service,
                         const struct worker_settings *settings, struct error *error)
{
    if (settings->listen != NULL && !metrics_listen(worker->metrics, settings->listen, error)) {
        return false;
    }
    worker->redis = redis_client_create(&settings->redis, error);
    if (worker->redis == NULL) {
        return false;
    }
    redis_client_require_primary(worker->redis);
    redis_client_warn_of_settings(worker->redis);
    if (!kafka_clients_open(&worker->kafka, &settings->kafka, KAFKA_WAIT_MS, error)) {
        return false;
    }
    worker->consumer = consumer_create(&settings->kafka, service->name, service->topics,
                                       service->topic_count, error);
    return worker->consumer != NULL;
}

static void close_clients(struct worker *worker)
{
    consumer_destroy(worker->consumer);
    kafka_clients_close(&worker->kafka);
    redis_client_destroy(worker->redis);
}

/* With no room it pauses and still polls, which keeps its place in the group. */
static void take_messages(struct worker *worker, int wait_ms)
{
    size_t room = engine_room(worker->engine);
    if (room > 0 || wait_ms > 0 || engine_trouble(worker->engine) != NULL) {
        const Reslot__Envelope *messages[MOST_PER_POLL];
        size_t count = 0;
        struct error error;
        error.message[0] = '\0';
        consumer_set_paused(worker->consumer, room == 0);
        size_t most = room > 0 && room < MOST_PER_POLL ? room : MOST_PER_POLL;
        check(worker, consumer_poll(worker->consumer, wait_ms, messages, most, &count, &error),
              &error);
        for (size_t i = 0; i < count; i++) {
            engine_take(worker->engine, messages[i]);
        }
    }
    engine_set_backlog(worker->engine, consumer_has_backlog(worker->consumer));
    uint64_t epoch = consumer_assignment_epoch(worker->consumer);
    if (epoch != worker->assignment_epoch) {
        worker->assignment_epoch = epoch;
        engine_reassign(worker->engine);
    }
}

/* Kafka would leave the partitions with a member that cannot work, while another perhaps can. */
static void leave_while_cut_off(struct worker *worker)
{
    bool is_cut_off = redis_client_cut_off_ms(worker->redis) >= MOST_CUT_OFF_MS;
    if (is_cut_off && !worker->is_cut_off) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL,
                  "cut off from Redis, so it leaves its zones to the others until Redis answers");
    }
    worker->is_cut_off = is_cut_off;
    consumer_set_absent(worker->consumer, is_cut_off);
}

static void report_health(struct worker *worker)
{
    const char *trouble = engine_trouble(worker->engine);
    if (trouble == NULL && !consumer_is_connected(worker->consumer)) {
        trouble = "not in its Kafka consumer group";
    }
    if (!engine_is_stuck(worker->engine)) {
        metrics_heartbeat(worker->metrics, trouble);
    }
    metrics_set(worker->metrics, METRIC_LAG, consumer_lag(worker->consumer));
    metrics_set(worker->metrics, METRIC_EXPIRED_INPUTS, consumer_expired_count(worker->consumer));
}

/* A backlog fills every queue. Once the worker is idle again, that memory goes back. */
static void trim_when_idle(struct worker *worker, int wait_ms)
{
    if (wait_ms > 0 && clock_steady_ms() - worker->trimmed_ms >= TRIM_INTERVAL_MS) {
        memory_trim();
        worker->trimmed_ms = clock_steady_ms();
    }
}

static bool work(struct worker *worker, const struct service *service,
                 const struct worker_settings *settings)
{
    struct engine_ports ports = {.redis = redis_client_port(worker->redis),
                                 .kafka = kafka_clients_port(&worker->kafka),
                                 .jobs = job_threads(),
                                 .context = worker,
                                 .now_ms = port_now_ms,
                                 .finish = port_finish,
                                 .owns = port_owns};
    worker->engine = engine_create(service, settings->engine, ports, worker->metrics);
    log_event(LOG_LEVEL_INFO, NULL, NULL, "started, version " RESLOT_VERSION);
    while (!signals_stop_requested() && !worker->has_failed) {
        int wait_ms = engine_turn(worker->engine);
        leave_while_cut_off(worker);
        check(worker, worker->kafka.result, &worker->kafka.fault);
        worker->kafka.result = KAFKA_OK;
        report_health(worker);
        trim_when_idle(worker, wait_ms);
        take_messages(worker, wait_ms);
        worker->has_failed |= engine_has_failed(worker->engine);
    }
    if (!worker->has_failed) {
        engine_wind_down(worker->engine);
        log_event(LOG_LEVEL_INFO, NULL, NULL, "stopped");
    }
    engine_destroy(worker->engine);
    return !worker->has_failed;
}

bool worker_run(const struct service *service, const struct worker_settings *settings)
{
    signals_catch();
    struct worker worker = {.metrics = metrics_create(service->name)};
    struct error error;
    bool done = open_clients(&worker, service, settings, &error);
    if (done) {
        done = work(&worker, service, settings);
    } else {
        log_event(LOG_LEVEL_ERROR, NULL, NULL, "%s", error.message);
    }
    close_clients(&worker);
    metrics_destroy(worker.metrics);
    return done;
}
