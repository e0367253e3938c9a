#include "common/observe/metrics.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/clock.h"
#include "common/observe/log.h"

enum {
    STUCK_AFTER_MS = 60000,
};

static const struct {
    const char *name; /* a counter's ends with _total */
    const char *help;
} descriptions[METRIC_COUNT] = {
    [METRIC_MESSAGES_READ] = {"messages_read_total", "Messages read from Kafka."},
    [METRIC_MESSAGES_WRITTEN] = {"messages_written_total", "Messages written to Kafka."},
    [METRIC_DEAD_LETTERS] = {"dead_letters_total", "Inputs refused as dead letters."},
    [METRIC_EXPIRED_INPUTS] = {"expired_inputs_total",
                               "Messages that Kafka dropped before they were read."},
    [METRIC_COMMITS] = {"commits_total", "Changes of a zone committed to Redis."},
    [METRIC_CONFLICTS] = {"conflicts_total", "Commits that failed the version check."},
    [METRIC_REDIS_FAULTS] = {"redis_faults_total", "Calls to Redis that had to be tried again."},
    [METRIC_REBUILDS] = {"rebuilds_total", "Zones rebuilt in Redis from the journal."},
    [METRIC_SNAPSHOTS] = {"snapshots_total", "Snapshots of a zone written to the journal."},
    [METRIC_PLANS] = {"plans_total", "Plans committed."},
    [METRIC_PLANS_PROVED] = {"plans_proved_total", "Plans proved to have the fewest relocations."},
    [METRIC_RELOCATIONS] = {"relocations_total", "Relocations planned."},
    [METRIC_RELOCATIONS_SAVED] = {"relocations_saved_total",
                                  "Relocations saved against the assignment's plans."},
    [METRIC_SOLVER_BUILDS] = {"solver_builds_total", "Solvers built from a whole shelf."},
    [METRIC_REQUESTS] = {"requests_total", "Requests to the gateway's API."},
    [METRIC_REQUESTS_REFUSED] = {"requests_refused_total", "Requests answered with 4xx."},
    [METRIC_REQUESTS_FAILED] = {"requests_failed_total", "Requests answered with 503."},
    [METRIC_WAITING_DEVICES] = {"waiting_devices", "Handhelds that wait for news of their zone."},
    [METRIC_LAG] = {"lag_messages", "Messages of this process's partitions not yet finished."},
    [METRIC_ZONES] = {"zones", "Zones that this process owns."},
    [METRIC_CACHED_ZONES] = {"cached_zones", "Zones held in memory."},
    [METRIC_STOPPED_ZONES] = {"stopped_zones", "Zones stopped until an operator restores them."},
    [METRIC_OPEN_MOVES] = {"open_moves", "Moves published and not yet confirmed."},
    [METRIC_OVERDUE_MOVES] = {"overdue_moves", "Open moves past their time."},
    [METRIC_WAITING_RECEIPTS] = {"waiting_receipts", "Receipts that wait for room."},
};

static const double solve_bounds_seconds[] = {0.00001, 0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025,
                                              0.1,     0.25,   0.5,     1,     2.5,    10};

struct metrics {
    char *service;
    int64_t start_wall_ms;
    _Atomic int64_t values[METRIC_COUNT];
    _Atomic int64_t solves[COUNT_OF(solve_bounds_seconds) + 1]; /* the last has no bound */
    _Atomic int64_t solve_total_ns;
    _Atomic int64_t heartbeat_ms;
    const char *_Atomic not_ready;
    struct http_server *server;
};

struct metrics *metrics_create(const char *service)
{
    struct metrics *metrics = memory_alloc(1, sizeof *metrics);
    metrics->service = memory_copy_text(service);
    metrics->start_wall_ms = clock_wall_ms();
    metrics_heartbeat(metrics, "starting");
    return metrics;
}

void metrics_destroy(struct metrics *metrics)
{
    if (metrics != NULL) {
        http_destroy(metrics->server);
        free(metrics->service);
        free(metrics);
    }
}

void metrics_add(struct metrics *metrics, enum metric metric, int64_t amount)
{
    metrics->values[metric] += amount;
}

void metrics_set(struct metrics *metrics, enum metric metric, int64_t value)
{
    metrics->values[metric] = value;
}

int64_t metrics_get(const struct metrics *metrics, enum metric metric)
{
    return metrics->values[metric];
}

void metrics_observe_solve(struct metrics *metrics, double solve_us)
{
    size_t bucket = 0;
    while (bucket < COUNT_OF(solve_bounds_seconds) &&
           solve_us / 1e6 > solve_bounds_seconds[bucket]) {
        bucket++;
    }
    metrics->solves[bucket]++;
    metrics->solve_total_ns += (int64_t)(solve_us * 1e3);
}

void metrics_heartbeat(struct metrics *metrics, const char *not_ready)
{
    metrics->heartbeat_ms = clock_steady_ms();
    metrics->not_ready = not_ready;
}

static const char *why_unhealthy(const struct metrics *metrics)
{
    return clock_steady_ms() - metrics->heartbeat_ms > STUCK_AFTER_MS ? "the worker loop is stuck"
                                                                      : NULL;
}

static const char *why_not_ready(const struct metrics *metrics)
{
    const char *unhealthy = why_unhealthy(metrics);
    return unhealthy != NULL ? unhealthy : metrics->not_ready;
}

static void write_value(FILE *page, const struct metrics *metrics, const char *family,
                        const char *name, const char *help, int64_t value)
{
    fprintf(page, "# HELP %s_%s %s\n", family, name, help);
    fprintf(page, "# TYPE %s_%s %s\n", family, name, strstr(name, "_total") ? "counter" : "gauge");
    fprintf(page, "%s_%s{service=\"%s\"} %" PRId64 "\n", family, name, metrics->service, value);
}

static void write_solves(FILE *page, const struct metrics *metrics)
{
    fputs("# HELP reslot_solve_seconds Time taken to find a plan.\n"
          "# TYPE reslot_solve_seconds histogram\n",
          page);
    int64_t count = 0;
    for (size_t i = 0; i < COUNT_OF(metrics->solves); i++) {
        count += metrics->solves[i];
        fprintf(page, "reslot_solve_seconds_bucket{service=\"%s\",le=\"", metrics->service);
        if (i < COUNT_OF(solve_bounds_seconds)) {
            fprintf(page, "%g", solve_bounds_seconds[i]);
        } else {
            fputs("+Inf", page);
        }
        fprintf(page, "\"} %" PRId64 "\n", count);
    }
    fprintf(page, "reslot_solve_seconds_sum{service=\"%s\"} %.9f\n", metrics->service,
            (double)metrics->solve_total_ns / 1e9);
    fprintf(page, "reslot_solve_seconds_count{service=\"%s\"} %" PRId64 "\n", metrics->service,
            count);
}

static void write_process(FILE *page, const struct metrics *metrics)
{
    write_value(page, metrics, "process", "start_time_seconds", "When the process started.",
                metrics->start_wall_ms / 1000);
    FILE *file = fopen("/proc/self/statm", "re");
    if (file == NULL) {
        return;
    }
    char sizes[128];
    const char *resident_pages = fgets(sizes, sizeof sizes, file) ? strchr(sizes, ' ') : NULL;
    if (resident_pages != NULL) {
        write_value(page, metrics, "process", "resident_memory_bytes", "Resident memory.",
                    strtoll(resident_pages, NULL, 10) * sysconf(_SC_PAGESIZE));
    }
    fclose(file);
}

static void respond_metrics(const struct metrics *metrics, struct http_request *request)
{
    char *text = NULL;
    size_t size = 0;
    FILE *page = memory_stream(&text, &size);
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        write_value(page, metrics, "reslot", descriptions[i].name, descriptions[i].help,
                    metrics->values[i]);
    }
    write_value(page, metrics, "reslot", "ready", "1 while /readyz answers 200.",
                why_not_ready(metrics) == NULL);
    write_solves(page, metrics);
    write_process(page, metrics);
    fclose(page);
    http_respond(request, HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", text);
    free(text);
}

static void respond_probe(struct http_request *request, const char *fault)
{
    http_respond(request, fault == NULL ? HTTP_OK : HTTP_UNAVAILABLE, "text/plain; charset=utf-8",
                 arena_format(&request->arena, "%s\n", fault == NULL ? "ok" : fault));
}

bool metrics_answer(const struct metrics *metrics, struct http_request *request)
{
    const char *path = request->path;
    if (strcmp(path, "/metrics") == 0) {
        respond_metrics(metrics, request);
    } else if (strcmp(path, "/healthz") == 0) {
        respond_probe(request, why_unhealthy(metrics));
    } else if (strcmp(path, "/readyz") == 0) {
        respond_probe(request, why_not_ready(metrics));
    } else {
        return false;
    }
    return true;
}

static void answer(void *metrics, struct http_request *request)
{
    if (!metrics_answer(metrics, request)) {
        http_refuse(request, HTTP_NOT_FOUND, "try /metrics, /healthz or /readyz");
    }
}

bool metrics_listen(struct metrics *metrics, const char *address, struct error *error)
{
    metrics->server = http_bind(address, error);
    struct http_settings settings = {.handler = answer, .context = metrics};
    if (metrics->server == NULL || !http_serve(metrics->server, settings, error)) {
        return false;
    }
    log_event(LOG_LEVEL_INFO, NULL, NULL, "serving %s/metrics", http_url(metrics->server));
    return true;
}
