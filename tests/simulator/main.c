/* Runs seeds, and says which fail. docs/internals/simulator.md describes it. */
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/observe/log.h"
#include "common/redis/client.h"
#include "tests/simulator/batch.h"

#define USAGE                                                                                      \
    "Usage: simulator [--seeds COUNT] [--from SEED] [--jobs COUNT | --redis URL]\n"                \
    "       simulator --replay SEED\n"                                                             \
    "Either takes --without version-check|deduplication|outbox|key-count|snapshot-ids|\n"          \
    "whole-journal.\n"

enum {
    SEEDS_TO_MEET_ALL = 1000,    /* a run this long fails if something never happened */
    SEEDS_PER_WRONG_PICK = 2000, /* the stated rate; chance gets two more */
    MOST_FAILURES = 30,
    MOST_JOBS = 256,
};

/* How each safeguard is cut out of the scripts. Gaps in the journal are planted in Kafka. */
static const struct safeguard {
    const char *name, *text, *replacement;
} safeguards[] = {
    {"version-check", "(before[1] or '') ~= read_stamp", "false"},
    {"deduplication", "add_memos(first_memo)\n\n-- Forgetting", "-- Forgetting"},
    {"outbox", "if entry ~= '' then", "if entry ~= '' and (i ~= own_outbox or i == 2) then"},
    {"key-count", "count_keys() < tonumber(key_count or 0)", "false"},
    {"snapshot-ids", "first = 1, #times, BATCH", "first = 1, 0"},
    {"whole-journal", NULL, NULL},
};

struct options {
    struct batch batch;
    bool replays;
    const struct safeguard *without;
    const char *redis_url;
};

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
        return read_number(value, &options->batch.count) && options->batch.count > 0;
    case 'j':
        return read_number(value, &options->batch.jobs) && options->batch.jobs > 0 &&
               options->batch.jobs <= MOST_JOBS;
    case 'p':
        options->replays = true;
        return read_number(value, &options->batch.first);
    case 'f':
        return read_number(value, &options->batch.first);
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
    static const struct option known[] = {{"seeds", required_argument, NULL, 'n'},
                                          {"from", required_argument, NULL, 'f'},
                                          {"replay", required_argument, NULL, 'p'},
                                          {"without", required_argument, NULL, 'w'},
                                          {"redis", required_argument, NULL, 'r'},
                                          {"jobs", required_argument, NULL, 'j'},
                                          {0}};
    for (int letter; (letter = getopt_long(argc, argv, "", known, NULL)) != -1;) {
        if (!read_option(options, letter, optarg)) {
            return false;
        }
    }
    options->batch.count = options->replays ? 1 : options->batch.count;
    options->batch.most_failures = options->without == NULL ? MOST_FAILURES : 1;
    return optind == argc && (options->redis_url == NULL || options->batch.jobs == 1);
}

static bool report(const struct batch_result *result)
{
    bool met_all =
        result->failures > 0 || result->seeds < SEEDS_TO_MEET_ALL || tally_print(&result->tally);
    if (!met_all) {
        puts("Something above never happened, so it is not tested.");
    }
    printf("\nSeeds: %" PRIu64
           ", at %.1f ms of CPU each. Failed: %d. Picks that took the wrong box "
           "unnoticed: %" PRId64 ".\n",
           result->seeds, result->cpu_ms / (double)result->seeds, result->failures,
           result->wrong_picks);
    bool is_rare = (uint64_t)result->wrong_picks <= 2 + result->seeds / SEEDS_PER_WRONG_PICK;
    if (!is_rare) {
        printf("That is more than the stated one in %d seeds.\n", SEEDS_PER_WRONG_PICK);
    }
    return result->failures == 0 && met_all && is_rare;
}

int main(int argc, char **argv)
{
    struct options options = {.batch = {.first = 1, .count = SEEDS_TO_MEET_ALL, .jobs = 1}};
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
        setup.plants_gaps = options.without->text == NULL;
    }
    log_configure("simulator", LOG_FORMAT_TEXT, LOG_LEVEL_OFF);
    (void)setvbuf(stdout, NULL, _IOLBF, 0);

    struct batch_result result = batch_run(&setup, options.batch);
    bool passed = options.replays ? result.failures == 0 : report(&result);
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
