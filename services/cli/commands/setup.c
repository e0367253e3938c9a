#include "common/kafka/topics.h"
#include "common/observe/log.h"
#include "common/report/table.h"
#include "services/cli/shared/connection.h"

static void print_topics(const char *prefix, const struct topic_state *states)
{
    struct table table = {0};
    table_add_column(&table, "Topic", TABLE_LEFT);
    table_add_column(&table, "Partitions", TABLE_RIGHT);
    table_add_column(&table, "Copies", TABLE_RIGHT);
    table_add_column(&table, "State", TABLE_LEFT);
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        table_add(&table, "%s.%s", prefix, topic_suffix((Reslot__Topic)topic));
        table_add(&table, "%d", states[topic].shape.partitions);
        table_add(&table, "%d", states[topic].shape.replication);
        table_add(&table, "%s", states[topic].is_new ? "created" : "already there");
    }
    table_print(&table, stdout);
    table_free(&table);
}

static void warn_of_topics(const char *prefix, const struct topic_state *states)
{
    if (states[RESLOT__TOPIC__TOPIC_CHECKPOINTS].lacks_compaction) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL,
                  "%s.checkpoints deletes old messages, so a quiet zone's loss could go unnoticed: "
                  "set its cleanup.policy to compact",
                  prefix);
    }
    if (states[RESLOT__TOPIC__TOPIC_PLANS].shape.partitions !=
        states[RESLOT__TOPIC__TOPIC_CONFIRMATIONS].shape.partitions) {
        log_event(LOG_LEVEL_WARNING, NULL, NULL,
                  "%s.plans and %s.confirmations differ in partitions, so two executors may "
                  "compete for a zone, which is safe but slow",
                  prefix, prefix);
    }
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
     .most = 3000, .usual = 30},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    const struct kafka_settings *kafka = &connection_given()->kafka;
    struct topic_state states[TOPIC_COUNT];
    struct topic_shape shape = {(int32_t)given.partitions, (int32_t)given.replication};
    struct error error;
    if (!topics_create(kafka, shape, (int)given.wait_seconds * 1000, states, &error)) {
        return command_refuse(command, &error);
    }
    print_topics(kafka->prefix, states);
    warn_of_topics(kafka->prefix, states);
    return EXIT_DONE;
}

const struct command command_setup = {
    .name = "setup",
    .summary = "Create the Kafka topics",
    .details = "Topics that exist are left as they are, so it is safe to repeat. A service\n"
               "gains nothing from more processes than its topic has partitions. The embedded\n"
               "broker chooses the partitions itself.\n"
               "\n"
               "Example:\n"
               "  reslot setup --brokers kafka:9092 --partitions 24 --replication 3",
    .group = GROUP_OPERATE,
    .flags = flags,
    .run = run,
};
