#include "services/cli/shared/access.h"

#include "common/observe/log.h"

bool access_open(struct access *access, const char *zone, struct error *error)
{
    const struct connection *connection = connection_given();
    *access =
        (struct access){.live = {.store = {.prefix = connection->kafka.prefix}, .name = zone}};
    if (!command_clean_name(&access->arena, "--zone", &access->live.name, error)) {
        return false;
    }
    access->client = redis_client_create(&connection->redis, error);
    if (access->client == NULL) {
        return false;
    }
    access->live.redis = redis_client_port(access->client);
    return true;
}

bool access_open_to_change(struct access *access, const char *zone, struct error *error)
{
    struct exchange exchange = exchange_given();
    if (!access_open(access, zone, error) ||
        !kafka_clients_open(&access->kafka, exchange.kafka, (int)exchange.timeout_ms, error)) {
        return false;
    }
    access->journal =
        journal_open(kafka_clients_port(&access->kafka), (struct journal_settings){0});
    access->live.journal = &access->journal;
    return true;
}

enum exit_code access_close(struct access *access, const struct command *command, bool done,
                            const struct error *error)
{
    if (access->live.is_in_redis_alone) {
        log_event(LOG_LEVEL_WARNING, access->live.name, NULL,
                  "only Redis has this change until a service writes it to the journal: %s",
                  access->live.unjournaled.message);
    }
    live_free(&access->live);
    journal_close(&access->journal);
    kafka_clients_close(&access->kafka);
    if (access->client != NULL) {
        redis_client_destroy(access->client);
    }
    arena_free(&access->arena);
    return done ? EXIT_DONE : command_refuse(command, error);
}

bool access_read(struct access *access, struct error *error)
{
    if (!live_read(&access->live, error)) {
        return false;
    }
    if (access->live.view.stopped != NULL) {
        log_event(LOG_LEVEL_WARNING, access->live.name, NULL, "this shelf is out of date: %s",
                  access->live.view.stopped);
    }
    return true;
}
