/* The demo's servers and services, each a process of its own. */
#ifndef SERVICES_CLI_DEMO_PROCESSES_H
#define SERVICES_CLI_DEMO_PROCESSES_H

#include "common/base/arena.h"
#include "common/files/shelf_file.h"
#include "common/kafka/settings.h"
#include "services/cli/demo/child.h"

#define DEMO_ZONE "A"
#define VISITOR_ZONE "B" /* no scanner works there, so its moves are left for the handheld page */

enum process_role {
    ROLE_REDIS,
    ROLE_BROKER,
    ROLE_INGEST,
    ROLE_PLANNER,
    ROLE_EXECUTOR,
    ROLE_SCANNER,
    ROLE_WEB,
    ROLE_GATEWAY,
    ROLE_COUNT,
};

/* Fill in the settings and zero the rest. Whatever fails, close it. */
struct processes {
    struct kafka_settings kafka; /* without brokers, it gets the embedded broker */
    const char *wire;

    const char *program;
    const char *redis_url;
    bool is_embedded;
    bool has_topics; /* on the user's Kafka, to be deleted again */
    struct child children[ROLE_COUNT];
    struct arena arena;
};

/* Starts Redis and the broker, creates the topics and starts the three services. */
bool processes_open(struct processes *processes, struct error *error);
void processes_close(struct processes *processes);

/* It replaces the one that runs. */
bool processes_start_scanner(struct processes *processes, int pace_ms, struct error *error);

/* Starts ROLE_WEB or ROLE_GATEWAY. Returns its URL followed by `path`, or else the reason that
 * there is none; the demo can do without. */
const char *processes_start_page(struct processes *processes, enum process_role role,
                                 const char *path);

bool processes_load_shelf(struct processes *processes, const char *zone, const struct shelf *shelf,
                          struct error *error);

/* The shelf as Redis has it. After a failure there is nothing to free. */
bool processes_export_shelf(struct processes *processes, struct shelf_file *file,
                            struct error *error);

/* False if a process has ended or a stop was asked for. Every wait checks it. */
bool processes_are_running(struct processes *processes, struct error *error);

#endif
