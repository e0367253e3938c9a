/* Redis, for a command that looks at live zones or changes one. */
#ifndef SERVICES_CLI_SHARED_ACCESS_H
#define SERVICES_CLI_SHARED_ACCESS_H

#include "common/kafka/clients.h"
#include "common/store/live.h"
#include "services/cli/shared/connection.h"

struct access {
    struct redis_client *client;
    struct kafka_clients kafka;
    struct journal journal;
    struct live live;
    struct arena arena; /* for the command's own use too */
};

#define ACCESS_ZONE_FLAG(target)                                                                   \
    {                                                                                              \
        "zone", "ZONE", "The zone", .required = true, .text = (target)                             \
    }

/* Connects as connection_flags say. `zone` is as the user typed it, or NULL. Close the access after
 * a failure too. */
bool access_open(struct access *access, const char *zone, struct error *error);

/* The same with the journal, for a command that commits. It must take exchange_flags. */
bool access_open_to_change(struct access *access, const char *zone, struct error *error);

/* Closes it, and prints the error unless `done`. */
enum exit_code access_close(struct access *access, const struct command *command, bool done,
                            const struct error *error);

/* live_read, with a warning on standard error if the zone is stopped. */
bool access_read(struct access *access, struct error *error);

#endif
