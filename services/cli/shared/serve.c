#include "services/cli/shared/serve.h"

#include "common/observe/log.h"
#include "common/runtime/worker.h"

enum {
    DEFAULT_CACHE_CELLS = 2000000,
    HEAVY_CELLS =
        65536, /* filling a smaller zone takes about as long as the batch window, or less */
};

static const char *const format_names[] = {
    [LOG_FORMAT_TEXT] = "text", [LOG_FORMAT_JSON] = "json", NULL};

static const char *const level_names[] = {[LOG_LEVEL_DEBUG] = "debug",
                                          [LOG_LEVEL_INFO] = "info",
                                          [LOG_LEVEL_WARNING] = "warning",
                                          [LOG_LEVEL_ERROR] = "error",
                                          NULL};

static struct {
    const char *listen;
    int log_format;
    int log_level;
    int64_t cache_cells;
} given = {.cache_cells = DEFAULT_CACHE_CELLS};

const struct flag log_flags[] = {
    {"log-format", NULL, "One line an event, on standard error", "RESLOT_LOG_FORMAT",
     .choice = &given.log_format, .choices = format_names},
    {"log-level", NULL, "The least that is logged", "RESLOT_LOG_LEVEL", .choice = &given.log_level,
     .choices = level_names, .usual = LOG_LEVEL_INFO},
    {.include = connection_flags},
    {0},
};

const struct flag service_flags[] = {
    {"listen", "[HOST]:PORT", "Serve /metrics, /healthz and /readyz", "RESLOT_LISTEN",
     .text = &given.listen},
    {.include = log_flags},
    {0},
};

const struct flag zone_service_flags[] = {
    {"cache-cells", "N", "The most cells, over all zones, to keep in memory", "RESLOT_CACHE_CELLS",
     .number = &given.cache_cells, .most = INT32_MAX, .usual = DEFAULT_CACHE_CELLS},
    {.include = service_flags},
    {0},
};

void serve_configure_log(const char *service)
{
    log_configure(service, (enum log_format)given.log_format, (enum log_level)given.log_level);
}

enum exit_code serve_run(struct service service, int64_t remember_ms)
{
    const struct connection *connection = connection_given();
    serve_configure_log(service.name);
    struct worker_settings settings = {
        .kafka = connection->kafka,
        .redis = connection->redis,
        .engine = {.store = {connection->kafka.prefix, remember_ms},
                   .wire = connection->wire,
                   .cache_cells = given.cache_cells,
                   .heavy_cells = HEAVY_CELLS},
        .listen = given.listen,
    };
    return worker_run(&service, &settings) ? EXIT_DONE : EXIT_REFUSED;
}
