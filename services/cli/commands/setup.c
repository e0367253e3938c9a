#include <stdlib.h>
#include <string.h>

#include "common/kafka/risks.h"
#include "common/observe/log.h"
#include "common/report/table.h"
#include "services/cli/shared/connection.h"

static void print_topics(const char *prefix, const struct topic_state *states,
                         const struct risks *risks)
{
    struct table table = {0};
    table_add_columns(&table, TABLE_LEFT, "Topic", NULL);
    table_add_columns(&table, TABLE_RIGHT, "Partitions", "Copies", NULL);
    table_add_columns(&table, TABLE_LEFT, "State", NULL);
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        table_add(&table, "%s.%s", prefix, topic_suffix((Reslot__Topic)topic));
        table_add(&table, "%d", states[topic].shape.partitions);
        table_add(&table, "%d", states[topic].shape.replication);
        table_add(&table, "%s%s", states[topic].is_new ? "created" : "already there",
                  risks[topic].count > 0 ? ", with a warning" : "");
    }
    table_print(&table, stdout);
    table_free(&table);
    fflush(stdout);
}

/* Names all topics that run this risk in one warning, and strikes it from their lists. */
static void warn_of_risk(const char *prefix, struct risks *risks, const char *risk)
{
    char *names = NULL;
    size_t size = 0;
    FILE *list = memory_stream(&names, &size);
    int named = 0;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (size_t i = 0; i < risks[topic].count; i++) {
            if (strcmp(risks[topic].items[i], risk) == 0) {
                fprintf(list, "%s%s.%s", named++ > 0 ? ", " : "", prefix,
                        topic_suffix((Reslot__Topic)topic));
                risks[topic].items[i] = risks[topic].items[--risks[topic].count];
            }
        }
    }
    fclose(list);
    log_event(LOG_LEVEL_WARNING, NULL, NULL, "%s: %s", named == TOPIC_COUNT ? "every topic" : names,
              risk);
    free(names);
}

static void report(const char *prefix, const struct topic_survey *survey)
{
    struct arena arena = {0};
    struct risks risks[TOPIC_COUNT];
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        risks[topic] = risks_of_topic(&arena, survey, (Reslot__Topic)topic);
    }
    print_topics(prefix, survey->topics, risks);
    if (survey->brokers_down > 0) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL, "only %d of Kafka's %d brokers are up",
                  survey->brokers_up, survey->brokers_up + survey->brokers_down);
    }
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        while (risks[topic].count > 0) {
            warn_of_risk(prefix, risks, risks[topic].items[0]);
        }
    }
    arena_free(&arena);
}

static struct {
    int64_t partitions;
    int64_t replication;
    int64_t wait_seconds;
} given;

static const struct flag flags[] = {
    {"partitions", "N", "For each new topic", .number = &given.partitions, .least = 1,
     .most = 10000, .usual = 12},
    {"replication", "N", "Copies of each partition; 0 means 3, or fewer on fewer brokers",
     .number = &given.replication, .most = 100, .usual = REPLICATION_AUTOMATIC},
    {"wait", "SECONDS", "How long to wait for Kafka", .number = &given.wait_seconds, .least = 1,
     .most = 3000, .usual = USUAL_TOPICS_WAIT_SECONDS},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    const struct kafka_settings *kafka = &connection_given()->kafka;
    struct topic_survey survey;
    struct topic_shape shape = {(int32_t)given.partitions, (int32_t)given.replication};
    struct error error;
    if (!topics_create(kafka, shape, (int)given.wait_seconds * 1000, &survey, &error)) {
        return command_refuse(command, &error);
    }
    report(kafka->prefix, &survey);
    return EXIT_DONE;
}

const struct command command_setup = {
    .name = "setup",
    .summary = "Create the Kafka topics, and check them",
    .details = "Topics that exist are left as they are, so it is safe to repeat. It warns of\n"
               "whatever is unsafe about them, such as too few copies, and of each setting\n"
               "that a hosted Kafka refuses. A service gains nothing from more processes than\n"
               "its topic has partitions. The embedded broker chooses the partitions itself.\n"
               "\n"
               "Example:\n"
               "  reslot setup --brokers kafka:9092 --partitions 24 --replication 3",
    .group = GROUP_OPERATE,
    .flags = flags,
    .run = run,
};
