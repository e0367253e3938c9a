#include "services/cli/demo/processes.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/clock.h"
#include "common/base/invariant.h"
#include "common/kafka/topics.h"
#include "common/runtime/signals.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

enum {
    RECHECK_MS = 5,
    PATIENCE_MS = 60000,
    DELETE_TIMEOUT_MS = 5000,
    MOST_OWN_WORDS = 16,
};

bool processes_are_running(struct processes *processes, struct error *error)
{
    if (signals_stop_requested()) {
        return error_set(error, "interrupted");
    }
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (child_has_ended(&processes->children[role])) {
            return child_blame(&processes->children[role], error);
        }
    }
    return true;
}

/* Starts a reslot command, given by `order.words`, on the demo's servers. */
static bool start_command(struct processes *processes, struct child *child,
                          struct child_order order, struct error *error)
{
    const char **words =
        memory_alloc(MOST_OWN_WORDS + 2 * processes->kafka.property_count, sizeof *words);
    words[0] = processes->program;
    size_t count = 1;
    for (const char *const *word = order.words; *word != NULL; word++) {
        INVARIANT(count + 1 < MOST_OWN_WORDS);
        words[count++] = *word;
    }
    for (size_t i = 0; i < processes->kafka.property_count; i++) {
        words[count++] = "-X";
        words[count++] = processes->kafka.properties[i];
    }
    order.words = words;
    child_end(child);
    bool is_started = child_start(child, order, error);
    free(words);
    return is_started;
}

/* Its output, which the caller frees; NULL on failure. */
static char *run_command(struct processes *processes, struct child_order order, struct error *error)
{
    struct child child = {0};
    bool is_well = start_command(processes, &child, order, error);
    while (is_well && !child_has_ended(&child)) {
        signals_wait(RECHECK_MS);
        is_well = processes_are_running(processes, error);
    }
    is_well = is_well && (child.exit_code == EXIT_SUCCESS || child_blame(&child, error));
    char *output = is_well ? child_output(&child) : NULL;
    child_end(&child);
    return output;
}

/* Waits for the process to print `sign`, and gives what it printed before. NULL on failure. */
static const char *await_output(struct processes *processes, enum process_role role,
                                const char *sign, struct error *error)
{
    int64_t deadline_ms = clock_steady_ms() + PATIENCE_MS;
    const char *before = NULL;
    while (before == NULL && processes_are_running(processes, error)) {
        if (clock_steady_ms() > deadline_ms) {
            error_set(error, "%s did not start in time", processes->children[role].name);
            break;
        }
        signals_wait(RECHECK_MS);
        char *output = child_output(&processes->children[role]);
        const char *found = strstr(output, sign);
        before =
            found != NULL ? arena_copy(&processes->arena, output, (size_t)(found - output)) : NULL;
        free(output);
    }
    return before;
}

/* 0 if there is none. */
static int free_port(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(probe, (struct sockaddr *)&address, size) == 0) {
        getsockname(probe, (struct sockaddr *)&address, &size);
    }
    close(probe);
    return ntohs(address.sin_port);
}

/* It saves nothing, and its folder is one that holds no dump to load. */
static bool start_redis(struct processes *processes, struct error *error)
{
    const char *port = arena_format(&processes->arena, "%d", free_port());
    processes->redis_url = arena_format(&processes->arena, "redis://127.0.0.1:%s", port);
    const char *const *words = WORDS("redis-server", "--bind", "127.0.0.1", "--port", port,
                                     "--save", "", "--appendonly", "no", "--dir", "/proc");
    return child_start(&processes->children[ROLE_REDIS],
                       (struct child_order){"redis-server", .words = words}, error) &&
           await_output(processes, ROLE_REDIS, "Ready to accept connections", error) != NULL;
}

static void add_property(struct processes *processes, const char *property)
{
    size_t count = processes->kafka.property_count++;
    const char **properties = arena_alloc(&processes->arena, count + 1, sizeof *properties);
    for (size_t i = 0; i < count; i++) {
        properties[i] = processes->kafka.properties[i];
    }
    properties[count] = property;
    processes->kafka.properties = properties;
}

static bool start_broker(struct processes *processes, struct error *error)
{
    const char *const *words = WORDS(processes->program, "broker");
    if (!child_start(&processes->children[ROLE_BROKER],
                     (struct child_order){"the broker", .words = words}, error)) {
        return false;
    }
    /* It sleeps through the whole of this wait, even when a message comes. */
    add_property(processes, "fetch.wait.max.ms=10");
    processes->kafka.brokers = await_output(processes, ROLE_BROKER, "\n", error);
    return processes->kafka.brokers != NULL;
}

/* The user's own settings could lead a child to a live system. */
static void set_environment(struct processes *processes)
{
    for (size_t i = 0; environ[i] != NULL;) {
        if (strncmp(environ[i], "RESLOT_", strlen("RESLOT_")) != 0 ||
            strchr(environ[i], '=') == NULL) {
            i++;
        } else {
            unsetenv(arena_copy(&processes->arena, environ[i], strcspn(environ[i], "=")));
        }
    }
    setenv("RESLOT_BROKERS", processes->kafka.brokers, 1);
    setenv("RESLOT_REDIS", processes->redis_url, 1);
    setenv("RESLOT_PREFIX", processes->kafka.prefix, 1);
    setenv("RESLOT_WIRE", processes->wire, 1);
    if (processes->kafka.file != NULL) {
        setenv("RESLOT_KAFKA_CONFIG", processes->kafka.file, 1);
    }
}

static bool start_services(struct processes *processes, struct error *error)
{
    static const char *const names[] = {
        [ROLE_INGEST] = "ingest", [ROLE_PLANNER] = "planner", [ROLE_EXECUTOR] = "executor"};
    const char *const *words = WORDS("setup", "--partitions", "1", "--wait", "15");
    char *table = run_command(processes, (struct child_order){"setup", .words = words}, error);
    bool is_well = table != NULL;
    free(table);
    processes->has_topics = is_well && !processes->is_embedded;
    for (int role = ROLE_INGEST; is_well && role <= ROLE_EXECUTOR; role++) {
        struct child_order order = {names[role],
                                    .words = WORDS(names[role], "--log-level", "warning")};
        is_well = start_command(processes, &processes->children[role], order, error);
    }
    return is_well;
}

bool processes_open(struct processes *processes, struct error *error)
{
    char *program = realpath("/proc/self/exe", NULL);
    if (program == NULL) {
        return error_set(error, "cannot find the reslot program: %s", strerror(errno));
    }
    processes->program = arena_copy_text(&processes->arena, program);
    free(program);
    processes->is_embedded = processes->kafka.brokers == NULL;
    if (!processes->is_embedded) {
        processes->kafka.prefix = arena_format(&processes->arena, "%s-demo-%llx",
                                               processes->kafka.prefix, (long long)clock_wall_ms());
    }
    if (!start_redis(processes, error) ||
        (processes->is_embedded && !start_broker(processes, error))) {
        return false;
    }
    set_environment(processes);
    return start_services(processes, error);
}

/* In reverse, so that no service outlives a server. */
void processes_close(struct processes *processes)
{
    for (int role = ROLE_COUNT - 1; role >= 0; role--) {
        child_end(&processes->children[role]);
    }
    struct error error;
    if (processes->has_topics && !topics_delete(&processes->kafka, DELETE_TIMEOUT_MS, &error)) {
        fprintf(stderr, "The topics %s.* are left on Kafka: %s\n", processes->kafka.prefix,
                error.message);
    }
    arena_free(&processes->arena);
}

bool processes_start_scanner(struct processes *processes, int pace_ms, struct error *error)
{
    const char *pace = arena_format(&processes->arena, "%d", pace_ms);
    struct child_order order = {"the scanner",
                                WORDS("scanner", "--zone", DEMO_ZONE, "--auto", "--pace", pace),
                                .discards_output = true};
    return start_command(processes, &processes->children[ROLE_SCANNER], order, error);
}

const char *processes_start_page(struct processes *processes, enum process_role role,
                                 const char *path)
{
    const char *command = role == ROLE_WEB ? "web" : "gateway";
    struct child_order order = {command, .words = WORDS(command, "--listen", "127.0.0.1:0")};
    struct error error;
    const char *url = start_command(processes, &processes->children[role], order, &error)
                          ? await_output(processes, role, "\n", &error)
                          : NULL;
    if (url == NULL) {
        child_end(&processes->children[role]);
        return arena_copy_text(&processes->arena, error.message);
    }
    return arena_format(&processes->arena, "%s%s", url, path);
}

bool processes_load_shelf(struct processes *processes, const char *zone, const struct shelf *shelf,
                          struct error *error)
{
    char *csv = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&csv, &size);
    shelf_file_write(out, shelf);
    fclose(out);
    const char *const *words = WORDS("shelf", "load", "--zone", zone, "-");
    char *output =
        run_command(processes, (struct child_order){"shelf load", words, .input = csv}, error);
    bool is_loaded = output != NULL;
    free(output);
    free(csv);
    return is_loaded;
}

bool processes_export_shelf(struct processes *processes, struct shelf_file *file,
                            struct error *error)
{
    const char *const *words = WORDS("shelf", "export", "--zone", DEMO_ZONE);
    char *csv = run_command(processes, (struct child_order){"shelf export", .words = words}, error);
    if (csv == NULL) {
        return false;
    }
    struct source source = {"the shelf in Redis", csv, strlen(csv)};
    bool is_read = shelf_file_parse(file, &source, &(struct file_options){0}, error);
    source_free(&source);
    return is_read;
}
