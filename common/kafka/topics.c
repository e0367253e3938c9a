#include "common/kafka/topics.h"

#include <string.h>

#include "common/base/clock.h"
#include "common/kafka/handle.h"

#define EMBEDDED_CLUSTER_ID "mockCluster"
#define CLEANUP_POLICY "cleanup.policy"

enum {
    REQUEST_TIMEOUT_MS = 2000,
    FIRST_PAUSE_MS = 20,
    LONGEST_PAUSE_MS = 1000, /* the list of all topics is costly on a large cluster */
    USUAL_REPLICATION = 3,
};

static const struct kafka_property no_properties = {0};

struct setup {
    struct kafka_handle handle;
    struct topic_state *states;
    int64_t deadline_ms;
    int broker_count;
};

static void note_topics(struct setup *setup, const rd_kafka_metadata_t *metadata)
{
    setup->broker_count = metadata->broker_cnt;
    for (int i = 0; i < metadata->topic_cnt; i++) {
        const rd_kafka_metadata_topic_t *found = &metadata->topics[i];
        Reslot__Topic topic = kafka_topic_named(&setup->handle, found->topic);
        if (strcmp(setup->handle.topic_names[topic], found->topic) == 0 &&
            found->partition_cnt > 0) {
            setup->states[topic].shape =
                (struct topic_shape){found->partition_cnt, found->partitions[0].replica_cnt};
        }
    }
}

static bool has_all_topics(const struct setup *setup)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (setup->states[topic].shape.partitions == 0) {
            return false;
        }
    }
    return true;
}

/* Asks for all topics, since asking for one by name may create it with the broker's defaults. */
static bool survey(struct setup *setup, bool waits_for_all, struct error *error)
{
    rd_kafka_t *client = setup->handle.client;
    int pause_ms = FIRST_PAUSE_MS;
    while (!setup->handle.is_fatal && clock_steady_ms() < setup->deadline_ms) {
        const rd_kafka_metadata_t *metadata = NULL;
        if (rd_kafka_metadata(client, 1, NULL, &metadata, REQUEST_TIMEOUT_MS) == 0) {
            note_topics(setup, metadata);
            rd_kafka_metadata_destroy(metadata);
            if (!waits_for_all || has_all_topics(setup)) {
                return true;
            }
        }
        rd_kafka_poll(client, pause_ms);
        pause_ms = 2 * pause_ms < LONGEST_PAUSE_MS ? 2 * pause_ms : LONGEST_PAUSE_MS;
    }
    if (setup->handle.fault.message[0] == '\0') {
        return error_set(error, "Kafka at %s did not %s in time; it is safe to try again",
                         setup->handle.brokers, waits_for_all ? "list the new topics" : "answer");
    }
    kafka_failure(&setup->handle, error);
    return false;
}

static bool is_embedded(const struct setup *setup)
{
    char *id = rd_kafka_clusterid(setup->handle.client, 0);
    bool matches = id != NULL && strncmp(id, EMBEDDED_CLUSTER_ID, strlen(EMBEDDED_CLUSTER_ID)) == 0;
    rd_kafka_mem_free(setup->handle.client, id);
    return matches;
}

/* The embedded broker has no request for it, but makes any topic that is asked for. */
static void create_by_asking(struct setup *setup)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (setup->states[topic].is_new) {
            kafka_partition_count(&setup->handle, (Reslot__Topic)topic, REQUEST_TIMEOUT_MS);
        }
    }
}

static rd_kafka_AdminOptions_t *options_for(const struct setup *setup, rd_kafka_admin_op_t request)
{
    rd_kafka_AdminOptions_t *options = rd_kafka_AdminOptions_new(setup->handle.client, request);
    int timeout_ms = kafka_wait_ms(setup->deadline_ms, INT32_MAX) + REQUEST_TIMEOUT_MS;
    rd_kafka_AdminOptions_set_request_timeout(options, timeout_ms, NULL, 0);
    return options;
}

static bool check_creations(struct setup *setup, rd_kafka_event_t *answer, struct error *error)
{
    if (rd_kafka_event_error(answer) != RD_KAFKA_RESP_ERR_NO_ERROR) {
        return error_set(error, "cannot create the topics: %s",
                         rd_kafka_event_error_string(answer));
    }
    size_t count = 0;
    const rd_kafka_topic_result_t **results =
        rd_kafka_CreateTopics_result_topics(rd_kafka_event_CreateTopics_result(answer), &count);
    for (size_t i = 0; i < count; i++) {
        const char *name = rd_kafka_topic_result_name(results[i]);
        rd_kafka_resp_err_t code = rd_kafka_topic_result_error(results[i]);
        if (code == RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS) {
            setup->states[kafka_topic_named(&setup->handle, name)].is_new = false;
        } else if (code != RD_KAFKA_RESP_ERR_NO_ERROR) {
            return error_set(error, "cannot create %s: %s", name,
                             rd_kafka_topic_result_error_string(results[i]));
        }
    }
    return true;
}

static void set_number(rd_kafka_NewTopic_t *wanted, const char *key, int64_t number)
{
    if (number != 0) {
        char text[24];
        snprintf(text, sizeof text, "%lld", (long long)number);
        rd_kafka_NewTopic_set_config(wanted, key, text);
    }
}

static rd_kafka_NewTopic_t *describe(const struct setup *setup, int topic, struct topic_shape shape)
{
    if (shape.replication == REPLICATION_AUTOMATIC) {
        shape.replication =
            setup->broker_count < USUAL_REPLICATION ? setup->broker_count : USUAL_REPLICATION;
    }
    rd_kafka_NewTopic_t *wanted = rd_kafka_NewTopic_new(
        setup->handle.topic_names[topic], shape.partitions, shape.replication, NULL, 0);
    if (shape.replication >= USUAL_REPLICATION) {
        rd_kafka_NewTopic_set_config(wanted, "min.insync.replicas", "2");
    }
    const struct topic_spec *spec = &topic_table[topic];
    if (spec->is_compacted) {
        rd_kafka_NewTopic_set_config(wanted, CLEANUP_POLICY, "compact");
    }
    set_number(wanted, "retention.ms", spec->retention_ms);
    set_number(wanted, "max.message.bytes", spec->max_message_bytes);
    for (size_t i = 0; i < TOPIC_MOST_TUNINGS && spec->tunings[i].key != NULL; i++) {
        rd_kafka_NewTopic_set_config(wanted, spec->tunings[i].key, spec->tunings[i].value);
    }
    return wanted;
}

static bool create_missing(struct setup *setup, rd_kafka_queue_t *answers, struct topic_shape shape,
                           struct error *error)
{
    rd_kafka_NewTopic_t *wanted[TOPIC_COUNT];
    size_t count = 0;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (setup->states[topic].is_new) {
            wanted[count++] = describe(setup, topic, shape);
        }
    }
    if (count == 0) {
        return true;
    }
    rd_kafka_AdminOptions_t *options = options_for(setup, RD_KAFKA_ADMIN_OP_CREATETOPICS);
    rd_kafka_CreateTopics(setup->handle.client, wanted, count, options, answers);
    rd_kafka_event_t *answer = rd_kafka_queue_poll(answers, -1);
    bool is_created = check_creations(setup, answer, error);
    rd_kafka_event_destroy(answer);
    rd_kafka_AdminOptions_destroy(options);
    rd_kafka_NewTopic_destroy_array(wanted, count);
    return is_created;
}

static bool shows_deletion(rd_kafka_event_t *answer)
{
    size_t count = 0;
    const rd_kafka_ConfigResource_t **resources = rd_kafka_DescribeConfigs_result_resources(
        rd_kafka_event_DescribeConfigs_result(answer), &count);
    const rd_kafka_ConfigEntry_t **entries =
        count > 0 ? rd_kafka_ConfigResource_configs(resources[0], &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        const char *value = rd_kafka_ConfigEntry_value(entries[i]);
        if (strcmp(rd_kafka_ConfigEntry_name(entries[i]), CLEANUP_POLICY) == 0 && value != NULL) {
            return strcmp(value, "compact") != 0;
        }
    }
    return false;
}

static void check_compaction(struct setup *setup, rd_kafka_queue_t *answers, Reslot__Topic topic)
{
    rd_kafka_ConfigResource_t *resource =
        rd_kafka_ConfigResource_new(RD_KAFKA_RESOURCE_TOPIC, setup->handle.topic_names[topic]);
    rd_kafka_AdminOptions_t *options = options_for(setup, RD_KAFKA_ADMIN_OP_DESCRIBECONFIGS);
    rd_kafka_DescribeConfigs(setup->handle.client, &resource, 1, options, answers);
    rd_kafka_event_t *answer = rd_kafka_queue_poll(answers, -1);
    setup->states[topic].lacks_compaction = shows_deletion(answer);
    rd_kafka_event_destroy(answer);
    rd_kafka_AdminOptions_destroy(options);
    rd_kafka_ConfigResource_destroy(resource);
}

static bool create(struct setup *setup, struct topic_shape shape, struct error *error)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        setup->states[topic].is_new = setup->states[topic].shape.partitions == 0;
    }
    if (is_embedded(setup)) {
        create_by_asking(setup);
        return true;
    }
    rd_kafka_queue_t *answers = rd_kafka_queue_new(setup->handle.client);
    bool is_created = create_missing(setup, answers, shape, error);
    if (is_created && !setup->states[RESLOT__TOPIC__TOPIC_CHECKPOINTS].is_new) {
        check_compaction(setup, answers, RESLOT__TOPIC__TOPIC_CHECKPOINTS);
    }
    rd_kafka_queue_destroy(answers);
    return is_created;
}

bool topics_create(const struct kafka_settings *settings, struct topic_shape shape, int timeout_ms,
                   struct topic_state states[TOPIC_COUNT], struct error *error)
{
    memset(states, 0, TOPIC_COUNT * sizeof *states);
    struct setup setup = {.states = states, .deadline_ms = clock_steady_ms() + timeout_ms};
    bool is_done = kafka_handle_open(&setup.handle, RD_KAFKA_PRODUCER, rd_kafka_conf_new(),
                                     settings, &no_properties, error) &&
                   survey(&setup, false, error) && create(&setup, shape, error) &&
                   survey(&setup, true, error);
    kafka_handle_close(&setup.handle);
    return is_done;
}

static bool delete_all(struct setup *setup, struct error *error)
{
    rd_kafka_DeleteTopic_t *doomed[TOPIC_COUNT];
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        doomed[topic] = rd_kafka_DeleteTopic_new(setup->handle.topic_names[topic]);
    }
    rd_kafka_queue_t *answers = rd_kafka_queue_new(setup->handle.client);
    rd_kafka_AdminOptions_t *options = options_for(setup, RD_KAFKA_ADMIN_OP_DELETETOPICS);
    rd_kafka_DeleteTopics(setup->handle.client, doomed, TOPIC_COUNT, options, answers);
    rd_kafka_event_t *answer = rd_kafka_queue_poll(answers, -1);
    rd_kafka_resp_err_t code = rd_kafka_event_error(answer);
    if (code == RD_KAFKA_RESP_ERR_NO_ERROR) {
        size_t count = 0;
        const rd_kafka_topic_result_t **results =
            rd_kafka_DeleteTopics_result_topics(rd_kafka_event_DeleteTopics_result(answer), &count);
        for (size_t i = 0; i < count && code == RD_KAFKA_RESP_ERR_NO_ERROR; i++) {
            code = rd_kafka_topic_result_error(results[i]);
        }
    }
    rd_kafka_event_destroy(answer);
    rd_kafka_AdminOptions_destroy(options);
    rd_kafka_queue_destroy(answers);
    rd_kafka_DeleteTopic_destroy_array(doomed, TOPIC_COUNT);
    return code == RD_KAFKA_RESP_ERR_NO_ERROR || error_set(error, "%s", rd_kafka_err2str(code));
}

bool topics_delete(const struct kafka_settings *settings, int timeout_ms, struct error *error)
{
    struct setup setup = {.deadline_ms = clock_steady_ms() + timeout_ms};
    bool is_done = kafka_handle_open(&setup.handle, RD_KAFKA_PRODUCER, rd_kafka_conf_new(),
                                     settings, &no_properties, error) &&
                   delete_all(&setup, error);
    kafka_handle_close(&setup.handle);
    return is_done;
}
