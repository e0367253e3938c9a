#include "services/cli/shared/serve.h"

#include "common/base/clock.h"
#include "common/observe/log.h"
#include "common/runtime/worker.h"

enum {
    DEFAULT_CACHE_CELLS = 2000000,
};

static const char *const format_names[] = {
    [LOG_FORMAT_TEXT] = "text", [LOG_FORMAT_JSON] = "json", NULL};

static const char *const level_names[] = {[LOG_LEVEL_DEBUG] = "debug",
                                          [LOG_LEVEL_INFO] = "info",
                                          [LOG_LEVEL_WARNING] = "warning",
                                          [LOG_LEVEL_ERROR] = "error",
                                          NULL};

void serve_parse(struct serve *serve, const struct command *command, struct flags *flags,
                 bool keeps_zones, int argc, char **argv)
{
    serve->log_level = LOG_LEVEL_INFO;
    serve->cache_cells = DEFAULT_CACHE_CELLS;
    if (keeps_zones) {
        flags_add(flags, (struct flag){"cache-cells", "N",
                                       "The most cells, over all zones, to keep in memory",
                                       "RESLOT_CACHE_CELLS", .number = &serve->cache_cells,
                                       .most = INT32_MAX});
    }
    flags_add(flags, (struct flag){"listen", "[HOST]:PORT", "Serve /metrics, /healthz and /readyz",
                                   "RESLOT_LISTEN", .text = &serve->listen});
    flags_add(flags, (struct flag){"log-format", NULL, "One line an event, on standard error",
                                   "RESLOT_LOG_FORMAT", .choice = &serve->log_format,
                                   .choices = format_names});
    flags_add(flags,
              (struct flag){"log-level", NULL, "The least that is logged", "RESLOT_LOG_LEVEL",
                            .choice = &serve->log_level, .choices = level_names});
    connection_parse(&serve->connection, command, flags, argc, argv);
}

enum exit_code serve_run(const struct serve *serve, struct service service)
{
    const struct connection *connection = &serve->connection;
    log_configure(service.name, (enum log_format)serve->log_format,
                  (enum log_level)serve->log_level);
    struct worker_settings settings = {
        .kafka = connection->kafka,
        .redis = connection->redis,
        .engine = {.store = {connection->kafka.prefix, serve->remember_days * DAY_MS},
                   .wire = connection->wire,
                   .cache_cells = serve->cache_cells},
        .listen = serve->listen,
    };
    return worker_run(&service, &settings) ? EXIT_DONE : EXIT_REFUSED;
}
