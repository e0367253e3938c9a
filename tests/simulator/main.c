/* Runs seeds, and says which fail. docs/simulator.md describes it. */
#include <getopt.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "common/observe/log.h"
#include "common/redis/client.h"
#include "tests/simulator/seed.h"

#define USAGE                                                                                      \
    "Usage: simulator [--seeds COUNT] [--from SEED] [--without SAFEGUARD] [--redis URL]\n"         \
    "       simulator --replay SEED [--without SAFEGUARD]\n"                                       \
    "SAFEGUARD is version-check, deduplication, outbox or checkpoints.\n"

enum {
    SEEDS_TO_MEET_ALL = 300, /* a run this long fails if something never happened */
    MOST_FAILURES = 30,
};

/* How each safeguard is cut out of the scripts. The checkpoints are hidden at the port. */
static const struct safeguard {
    const char *name, *text, *replacement;
} safeguards[] = {
    {"version-check", "(before[1] or '') ~= read_stamp", "false"},
    {"deduplication", "redis.call('HGET', memos_key, ARGV[i]) or ''", "''"},
    {"outbox", "if entry ~= '' then", "if entry ~= '' and (i ~= own_outbox or i == 2) then"},
    {"checkpoints", NULL, NULL},
};

struct options {
    uint64_t first, count;
    bool replays;
    const struct safeguard *without;
    const char *redis_url;
};

static char crash_notice[64];

static void report_crash(int signal_number)
{
    (void)!write(STDERR_FILENO, crash_notice, strlen(crash_notice));
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

static bool read_number(const char *text, uint64_t *number)
{
    char *end = NULL;
    *number = strtoull(text, &end, 10);
    return text[0] >= '0' && text[0] <= '9' && *end == '\0';
}

static bool read_option(struct options *options, int letter, const char *value)
{
    switch (letter) {
    case 'n':
        return read_number(value, &options->count) && options->count > 0;
    case 'p':
        options->replays = true;
        return read_number(value, &options->first);
    case 'f':
        return read_number(value, &options->first);
    case 'r':
        options->redis_url = value;
        return true;
    case 'w':
        for (size_t i = 0; i < COUNT_OF(safeguards); i++) {
            if (strcmp(safeguards[i].name, value) == 0) {
                options->without = &safeguards[i];
            }
        }
        return options->without != NULL;
    default:
        return false;
    }
}

static bool read_options(struct options *options, int argc, char **argv)
{
    static const struct option known[] = {
        {"seeds", required_argument, NULL, 'n'},  {"from", required_argument, NULL, 'f'},
        {"replay", required_argument, NULL, 'p'}, {"without", required_argument, NULL, 'w'},
        {"redis", required_argument, NULL, 'r'},  {0}};
    for (int letter; (letter = getopt_long(argc, argv, "", known, NULL)) != -1;) {
        if (!read_option(options, letter, optarg)) {
            return false;
        }
    }
    options->count = options->replays ? 1 : options->count;
    return optind == argc;
}

/* Without a safeguard, one failure is what was to be shown. */
static bool run_seeds(struct setup *setup, const struct options *options)
{
    int most_failures = options->without == NULL ? MOST_FAILURES : 1;
    int failures = 0;
    uint64_t done = 0;
    for (; done < options->count && failures < most_failures; done++) {
        uint64_t seed = options->first + done;
        (void)snprintf(crash_notice, sizeof crash_notice, "seed %" PRIu64 " crashes\n", seed);
        struct error error;
        if (!seed_run(setup, seed, &error)) {
            printf("seed %" PRIu64 " fails: %s\n", seed, error.message);
            failures++;
        }
    }
    bool met_all = failures > 0 || done < SEEDS_TO_MEET_ALL || tally_print(&setup->tally);
    if (!met_all) {
        puts("Something above never happened, so it is not tested.");
    }
    if (!options->replays) {
        printf("Picks by cell that took the wrong box unnoticed: %" PRId64 "\n",
               setup->wrong_picks);
        printf("%" PRIu64 " seeds, %d failed, %.1f ms of CPU each.%s\n", done, failures,
               (double)clock() * 1000 / CLOCKS_PER_SEC / (double)done,
               failures > 0 ? " --replay SEED shows what happened." : "");
    }
    return failures == 0 && met_all;
}

int main(int argc, char **argv)
{
    struct options options = {.first = 1, .count = 500};
    if (!read_options(&options, argc, argv)) {
        (void)fputs(USAGE, stderr);
        return 2;
    }
    struct error error;
    struct redis_client *client = NULL;
    struct redis_port twin;
    if (options.redis_url != NULL) {
        client = redis_client_create(&(struct redis_settings){.url = options.redis_url}, &error);
        if (client == NULL) {
            (void)fprintf(stderr, "simulator: %s\n", error.message);
            return 2;
        }
        twin = redis_client_port(client);
    }
    struct setup setup = {.server = server_create(),
                          .twin = client == NULL ? NULL : &twin,
                          .traces = options.replays};
    if (options.without != NULL) {
        setup.server->replaced = options.without->text;
        setup.server->replacement = options.without->replacement;
        setup.hides_checkpoints = options.without->text == NULL;
    }
    log_configure("simulator", LOG_FORMAT_TEXT, LOG_LEVEL_OFF);
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    (void)signal(SIGABRT, report_crash);
    (void)signal(SIGSEGV, report_crash);

    bool passed = run_seeds(&setup, &options);
    if (setup.server->replaced != NULL && !setup.server->has_replaced) {
        printf("No script has the text to cut out: %s\n", setup.server->replaced);
        passed = false;
    }
    server_destroy(setup.server);
    if (client != NULL) {
        redis_client_destroy(client);
    }
    return passed ? 0 : 1;
}
