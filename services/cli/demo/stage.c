#include "services/cli/demo/stage.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/base/clock.h"
#include "common/kafka/topics.h"
#include "common/runtime/signals.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

enum {
    RECHECK_MS = 5,
    PATIENCE_MS = 60000,
    DELETE_TIMEOUT_MS = 5000,
    MOST_OWN_WORDS = 16,
};

bool stage_is_running(struct stage *stage, struct error *error)
{
    if (signals_stop_requested()) {
        return error_set(error, "interrupted");
    }
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (child_has_ended(&stage->children[role])) {
            return child_blame(&stage->children[role], error);
        }
    }
    return true;
}

/* Starts a reslot command, given by `order.words`, on the demo's servers. */
static bool start_command(struct stage *stage, struct child *child, struct child_order order,
                          struct error *error)
{
    const char **words =
        memory_alloc(MOST_OWN_WORDS + 2 * stage->kafka.property_count, sizeof *words);
    words[0] = stage->program;
    size_t count = 1;
    for (const char *const *word = order.words; *word != NULL; word++) {
        words[count++] = *word;
    }
    for (size_t i = 0; i < stage->kafka.property_count; i++) {
        words[count++] = "-X";
        words[count++] = stage->kafka.properties[i];
    }
    order.words = words;
    child_end(child);
    bool is_started = child_start(child, order, error);
    free(words);
    return is_started;
}

/* Its output, which the caller frees; NULL on failure. */
static char *run_command(struct stage *stage, struct child_order order, struct error *error)
{
    struct child child = {0};
    bool is_well = start_command(stage, &child, order, error);
    while (is_well && !child_has_ended(&child)) {
        signals_wait(RECHECK_MS);
        is_well = stage_is_running(stage, error);
    }
    is_well = is_well && (child.exit_code == EXIT_SUCCESS || child_blame(&child, error));
    char *output = is_well ? child_output(&child) : NULL;
    child_end(&child);
    return output;
}

/* Waits for the process to print `sign`, and gives what it printed before. NULL on failure. */
static const char *await_output(struct stage *stage, enum stage_role role, const char *sign,
                                struct error *error)
{
    int64_t deadline_ms = clock_steady_ms() + PATIENCE_MS;
    const char *before = NULL;
    while (before == NULL && stage_is_running(stage, error)) {
        if (clock_steady_ms() > deadline_ms) {
            error_set(error, "%s did not start in time", stage->children[role].name);
            break;
        }
        signals_wait(RECHECK_MS);
        char *output = child_output(&stage->children[role]);
        const char *found = strstr(output, sign);
        before = found != NULL ? arena_copy(&stage->arena, output, (size_t)(found - output)) : NULL;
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
static bool start_redis(struct stage *stage, struct error *error)
{
    const char *port = arena_format(&stage->arena, "%d", free_port());
    stage->redis_url = arena_format(&stage->arena, "redis://127.0.0.1:%s", port);
    const char *const *words = WORDS("redis-server", "--bind", "127.0.0.1", "--port", port,
                                     "--save", "", "--appendonly", "no", "--dir", "/proc");
    return child_start(&stage->children[ROLE_REDIS],
                       (struct child_order){"redis-server", .words = words}, error) &&
           await_output(stage, ROLE_REDIS, "Ready to accept connections", error) != NULL;
}

static void add_property(struct stage *stage, const char *property)
{
    size_t count = stage->kafka.property_count++;
    const char **properties = arena_alloc(&stage->arena, count + 1, sizeof *properties);
    for (size_t i = 0; i < count; i++) {
        properties[i] = stage->kafka.properties[i];
    }
    properties[count] = property;
    stage->kafka.properties = properties;
}

static bool start_broker(struct stage *stage, struct error *error)
{
    const char *const *words = WORDS(stage->program, "broker");
    if (!child_start(&stage->children[ROLE_BROKER],
                     (struct child_order){"the broker", .words = words}, error)) {
        return false;
    }
    /* It sleeps through the whole of this wait, even when a message comes. */
    add_property(stage, "fetch.wait.max.ms=10");
    stage->kafka.brokers = await_output(stage, ROLE_BROKER, "\n", error);
    return stage->kafka.brokers != NULL;
}

/* The user's own settings could lead a child to a live system. */
static void set_environment(struct stage *stage)
{
    for (size_t i = 0; environ[i] != NULL;) {
        if (strncmp(environ[i], "RESLOT_", strlen("RESLOT_")) != 0 ||
            strchr(environ[i], '=') == NULL) {
            i++;
        } else {
            unsetenv(arena_copy(&stage->arena, environ[i], strcspn(environ[i], "=")));
        }
    }
    setenv("RESLOT_BROKERS", stage->kafka.brokers, 1);
    setenv("RESLOT_REDIS", stage->redis_url, 1);
    setenv("RESLOT_PREFIX", stage->kafka.prefix, 1);
    setenv("RESLOT_WIRE", stage->wire, 1);
    if (stage->kafka.file != NULL) {
        setenv("RESLOT_KAFKA_CONFIG", stage->kafka.file, 1);
    }
}

static bool start_services(struct stage *stage, struct error *error)
{
    static const char *const names[] = {
        [ROLE_INGEST] = "ingest", [ROLE_PLANNER] = "planner", [ROLE_EXECUTOR] = "executor"};
    const char *const *words = WORDS("setup", "--partitions", "1", "--wait", "15");
    char *table = run_command(stage, (struct child_order){"setup", .words = words}, error);
    bool is_well = table != NULL;
    free(table);
    stage->has_topics = is_well && !stage->is_embedded;
    for (int role = ROLE_INGEST; is_well && role <= ROLE_EXECUTOR; role++) {
        struct child_order order = {names[role],
                                    .words = WORDS(names[role], "--log-level", "warning")};
        is_well = start_command(stage, &stage->children[role], order, error);
    }
    return is_well;
}

bool stage_open(struct stage *stage, struct error *error)
{
    char *program = realpath("/proc/self/exe", NULL);
    if (program == NULL) {
        return error_set(error, "cannot find the reslot program: %s", strerror(errno));
    }
    stage->program = arena_copy_text(&stage->arena, program);
    free(program);
    stage->is_embedded = stage->kafka.brokers == NULL;
    if (!stage->is_embedded) {
        stage->kafka.prefix = arena_format(&stage->arena, "%s-demo-%llx", stage->kafka.prefix,
                                           (long long)clock_wall_ms());
    }
    if (!start_redis(stage, error) || (stage->is_embedded && !start_broker(stage, error))) {
        return false;
    }
    set_environment(stage);
    return start_services(stage, error);
}

void stage_close(struct stage *stage)
{
    for (int role = ROLE_COUNT - 1; role >= 0; role--) {
        child_end(&stage->children[role]);
    }
    struct error error;
    if (stage->has_topics && !topics_delete(&stage->kafka, DELETE_TIMEOUT_MS, &error)) {
        fprintf(stderr, "The topics %s.* are left on Kafka: %s\n", stage->kafka.prefix,
                error.message);
    }
    arena_free(&stage->arena);
}

bool stage_start_scanner(struct stage *stage, int pace_ms, struct error *error)
{
    const char *pace = arena_format(&stage->arena, "%d", pace_ms);
    struct child_order order = {"the scanner",
                                WORDS("scanner", "--zone", DEMO_ZONE, "--auto", "--pace", pace),
                                .discards_output = true};
    return start_command(stage, &stage->children[ROLE_SCANNER], order, error);
}

const char *stage_start_web(struct stage *stage)
{
    struct child_order order = {"the shelf map", .words = WORDS("web", "--listen", "127.0.0.1:0")};
    struct error error;
    const char *url = start_command(stage, &stage->children[ROLE_WEB], order, &error)
                          ? await_output(stage, ROLE_WEB, "\n", &error)
                          : NULL;
    if (url == NULL) {
        child_end(&stage->children[ROLE_WEB]);
        return arena_copy_text(&stage->arena, error.message);
    }
    return url;
}

bool stage_load_shelf(struct stage *stage, const struct shelf *shelf, struct error *error)
{
    char *csv = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&csv, &size);
    shelf_file_write(out, shelf);
    fclose(out);
    const char *const *words = WORDS("shelf", "load", "--zone", DEMO_ZONE, "-");
    char *output =
        run_command(stage, (struct child_order){"shelf load", words, .input = csv}, error);
    bool is_loaded = output != NULL;
    free(output);
    free(csv);
    return is_loaded;
}

bool stage_export_shelf(struct stage *stage, struct shelf_file *file, struct error *error)
{
    const char *const *words = WORDS("shelf", "export", "--zone", DEMO_ZONE);
    char *csv = run_command(stage, (struct child_order){"shelf export", .words = words}, error);
    if (csv == NULL) {
        return false;
    }
    struct source source = {"the shelf in Redis", csv, strlen(csv)};
    bool is_read = shelf_file_parse(file, &source, &(struct file_options){0}, error);
    source_free(&source);
    return is_read;
}
