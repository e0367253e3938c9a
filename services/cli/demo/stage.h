/* The demo's servers and services, each a process of its own. */
#ifndef SERVICES_CLI_DEMO_STAGE_H
#define SERVICES_CLI_DEMO_STAGE_H

#include "common/base/arena.h"
#include "common/files/shelf_file.h"
#include "common/kafka/settings.h"
#include "services/cli/demo/child.h"

#define DEMO_ZONE "A"

enum stage_role {
    ROLE_REDIS,
    ROLE_BROKER,
    ROLE_INGEST,
    ROLE_PLANNER,
    ROLE_EXECUTOR,
    ROLE_SCANNER,
    ROLE_WEB,
    ROLE_COUNT,
};

/* Fill in the settings and zero the rest. Whatever fails, close it. */
struct stage {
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
bool stage_open(struct stage *stage, struct error *error);
void stage_close(struct stage *stage);

/* It replaces the one that runs. */
bool stage_start_scanner(struct stage *stage, int pace_ms, struct error *error);

/* The shelf map's URL, or else the reason that there is none; the demo can do without. */
const char *stage_start_web(struct stage *stage);

bool stage_load_shelf(struct stage *stage, const struct shelf *shelf, struct error *error);

/* The shelf as Redis has it. After a failure there is nothing to free. */
bool stage_export_shelf(struct stage *stage, struct shelf_file *file, struct error *error);

/* False if a process has ended or a stop was asked for. Every wait checks it. */
bool stage_is_running(struct stage *stage, struct error *error);

#endif
