#include "common/kafka/topics.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/kafka/handle.h"
#include "common/kafka/risks.h"
#include "common/observe/log.h"

#define EMBEDDED_CLUSTER_ID "mockCluster"
#define CLEANUP_POLICY "cleanup.policy"
#define SEGMENT_BYTES "segment.bytes"
#define LEAST_HOSTED_SEGMENT_BYTES "52428800" /* on Confluent Cloud */

enum {
    REQUEST_TIMEOUT_MS = 2000,
    LONGEST_ATTEMPT_MS = 10000, /* about as long as Kafka takes to drop a broker that hangs */
    FIRST_PAUSE_MS = 20,
    LONGEST_PAUSE_MS = 1000, /* the list of all topics is costly on a large cluster */
    MOST_SETTINGS = TOPIC_MOST_TUNINGS + 5,
};

static const struct kafka_property properties[] = {
    {"socket.timeout.ms", "60000", false},      /* a large cluster takes a while to create topics */
    {"allow.auto.create.topics", "true", true}, /* only the embedded broker is asked by name */
    {NULL, NULL, false},
};

struct admin {
    struct kafka_handle handle;
    const struct kafka_settings *settings;
    struct arena arena;
    struct topic_survey *survey;
    rd_kafka_queue_t *answers;
    int64_t deadline_ms;
    bool has_repeated; /* a request, whose first attempt may have taken effect unanswered */
};

/* A topic to be created, and Kafka's latest answer to that. */
struct topic_order {
    Reslot__Topic topic;
    rd_kafka_resp_err_t code;
    struct topic_shape shape;
    struct topic_setting settings[MOST_SETTINGS];
    size_t setting_count;
    size_t essential_count; /* they come first */
    const char *cause;
};

static bool admin_open(struct admin *admin, const struct kafka_settings *settings, int timeout_ms,
                       struct error *error)
{
    admin->settings = settings;
    admin->deadline_ms = clock_steady_ms() + timeout_ms;
    if (!kafka_handle_open(&admin->handle, RD_KAFKA_PRODUCER, rd_kafka_conf_new(), settings,
                           properties, error)) {
        return false;
    }
    admin->answers = rd_kafka_queue_new(admin->handle.client);
    return true;
}

static void admin_close(struct admin *admin)
{
    if (admin->answers != NULL) {
        rd_kafka_queue_destroy(admin->answers);
    }
    kafka_handle_close(&admin->handle);
    arena_free(&admin->arena);
}

/* Asking. Each admin request goes to one broker, which may hang or die with it. So no attempt gets
 * the whole wait, and one that is not answered is made again. */

static void limit_attempt(const struct admin *admin, rd_kafka_AdminOptions_t *options)
{
    int timeout_ms = kafka_wait_ms(admin->deadline_ms + REQUEST_TIMEOUT_MS, LONGEST_ATTEMPT_MS);
    rd_kafka_AdminOptions_set_request_timeout(options, timeout_ms, NULL, 0);
}

static rd_kafka_AdminOptions_t *options_for(const struct admin *admin, rd_kafka_admin_op_t request)
{
    rd_kafka_AdminOptions_t *options = rd_kafka_AdminOptions_new(admin->handle.client, request);
    limit_attempt(admin, options);
    return options;
}

static bool is_unanswered(rd_kafka_event_t *answer)
{
    rd_kafka_resp_err_t code = rd_kafka_event_error(answer);
    return code == RD_KAFKA_RESP_ERR__TIMED_OUT || code == RD_KAFKA_RESP_ERR__TIMED_OUT_QUEUE ||
           code == RD_KAFKA_RESP_ERR__TRANSPORT;
}

static bool may_go_on(const struct admin *admin)
{
    return !admin->handle.is_fatal && clock_steady_ms() < admin->deadline_ms;
}

/* NULL if the request is to be sent again, with the same options. */
static rd_kafka_event_t *await_answer(struct admin *admin, rd_kafka_AdminOptions_t *options)
{
    rd_kafka_event_t *answer = rd_kafka_queue_poll(admin->answers, -1);
    if (!is_unanswered(answer) || !may_go_on(admin)) {
        return answer;
    }
    rd_kafka_event_destroy(answer);
    admin->has_repeated = true;
    rd_kafka_poll(admin->handle.client, FIRST_PAUSE_MS);
    /* A connection answers in order, so all else would wait behind the request that hangs. */
    rd_kafka_queue_destroy(admin->answers);
    kafka_handle_renew(&admin->handle, rd_kafka_conf_new(), admin->settings, properties);
    admin->answers = rd_kafka_queue_new(admin->handle.client);
    limit_attempt(admin, options);
    return NULL;
}

/* Surveying. */

/* Kafka lists only the brokers that are up, but a partition names all that hold it. */
static void count_brokers(struct admin *admin, const rd_kafka_metadata_t *metadata)
{
    int32_t *ids = NULL;
    size_t count = 0;
    for (int i = 0; i < metadata->broker_cnt; i++) {
        ids = arena_extend(&admin->arena, ids, count, sizeof *ids);
        ids[count++] = metadata->brokers[i].id;
    }
    for (int i = 0; i < metadata->topic_cnt; i++) {
        for (int number = 0; number < metadata->topics[i].partition_cnt; number++) {
            const rd_kafka_metadata_partition_t *partition =
                &metadata->topics[i].partitions[number];
            for (int copy = 0; copy < partition->replica_cnt; copy++) {
                size_t at = 0;
                while (at < count && ids[at] != partition->replicas[copy]) {
                    at++;
                }
                if (at == count) {
                    ids = arena_extend(&admin->arena, ids, count, sizeof *ids);
                    ids[count++] = partition->replicas[copy];
                }
            }
        }
    }
    admin->survey->brokers_up = metadata->broker_cnt;
    admin->survey->brokers_down = (int32_t)count - metadata->broker_cnt;
}

static void note_partitions(struct topic_state *state, const rd_kafka_metadata_topic_t *found)
{
    state->shape = (struct topic_shape){found->partition_cnt, INT32_MAX};
    state->has_copies_behind = false;
    for (int i = 0; i < found->partition_cnt; i++) {
        const rd_kafka_metadata_partition_t *partition = &found->partitions[i];
        if (partition->replica_cnt < state->shape.replication) {
            state->shape.replication = partition->replica_cnt;
        }
        state->has_copies_behind |=
            partition->isr_cnt < partition->replica_cnt || partition->leader < 0;
    }
}

/* Asks for all topics, since asking for one by name may create it with the broker's defaults. */
static bool list_topics(struct admin *admin)
{
    const rd_kafka_metadata_t *metadata = NULL;
    if (rd_kafka_metadata(admin->handle.client, 1, NULL, &metadata, REQUEST_TIMEOUT_MS) != 0) {
        return false;
    }
    count_brokers(admin, metadata);
    for (int i = 0; i < metadata->topic_cnt; i++) {
        const rd_kafka_metadata_topic_t *found = &metadata->topics[i];
        Reslot__Topic topic = kafka_topic_named(&admin->handle, found->topic);
        if (strcmp(admin->handle.topic_names[topic], found->topic) == 0 &&
            found->partition_cnt > 0) {
            note_partitions(&admin->survey->topics[topic], found);
        }
    }
    rd_kafka_metadata_destroy(metadata);
    char *id = rd_kafka_clusterid(admin->handle.client, 0);
    admin->survey->is_embedded =
        id != NULL && strncmp(id, EMBEDDED_CLUSTER_ID, strlen(EMBEDDED_CLUSTER_ID)) == 0;
    rd_kafka_mem_free(admin->handle.client, id);
    return true;
}

static void note_setting(struct topic_config *config, const char *key, const char *value)
{
    const struct {
        const char *key;
        int64_t *number;
    } numbers[] = {
        {"retention.ms", &config->retention_ms},
        {"retention.bytes", &config->retention_bytes},
        {"segment.ms", &config->segment_ms},
        {"max.message.bytes", &config->max_message_bytes},
        {"min.insync.replicas", &config->min_insync_replicas},
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (strcmp(key, numbers[i].key) == 0) {
            *numbers[i].number = strtoll(value, NULL, 10);
        }
    }
    if (strcmp(key, CLEANUP_POLICY) == 0) {
        config->is_known = true;
        config->compacts = strstr(value, "compact") != NULL;
        config->deletes = strstr(value, "delete") != NULL;
    } else if (strcmp(key, "unclean.leader.election.enable") == 0) {
        config->elects_unclean_leaders = strcmp(value, "true") == 0;
    }
}

static void note_settings(struct admin *admin, const rd_kafka_ConfigResource_t *resource)
{
    Reslot__Topic topic = kafka_topic_named(&admin->handle, rd_kafka_ConfigResource_name(resource));
    size_t count = 0;
    const rd_kafka_ConfigEntry_t **entries = rd_kafka_ConfigResource_configs(resource, &count);
    for (size_t i = 0; i < count; i++) {
        const char *value = rd_kafka_ConfigEntry_value(entries[i]);
        if (value != NULL) {
            note_setting(&admin->survey->topics[topic].config,
                         rd_kafka_ConfigEntry_name(entries[i]), value);
        }
    }
}

/* Of the topics that are listed. False if no broker answers, or it has not heard of one yet. */
static bool describe_topics(struct admin *admin)
{
    rd_kafka_ConfigResource_t *asked[TOPIC_COUNT];
    size_t asked_count = 0;
    for (int topic = 0; topic < TOPIC_COUNT && !admin->survey->is_embedded; topic++) {
        const struct topic_state *state = &admin->survey->topics[topic];
        if (state->shape.partitions > 0 && !state->config.is_known) {
            asked[asked_count++] = rd_kafka_ConfigResource_new(RD_KAFKA_RESOURCE_TOPIC,
                                                               admin->handle.topic_names[topic]);
        }
    }
    if (asked_count == 0) {
        return true;
    }
    rd_kafka_AdminOptions_t *options = options_for(admin, RD_KAFKA_ADMIN_OP_DESCRIBECONFIGS);
    rd_kafka_event_t *answer = NULL;
    while (answer == NULL) {
        rd_kafka_DescribeConfigs(admin->handle.client, asked, asked_count, options, admin->answers);
        answer = await_answer(admin, options);
    }
    size_t count = 0;
    const rd_kafka_ConfigResource_t **resources = rd_kafka_DescribeConfigs_result_resources(
        rd_kafka_event_DescribeConfigs_result(answer), &count);
    bool knows_all = !is_unanswered(answer);
    for (size_t i = 0; i < count; i++) {
        note_settings(admin, resources[i]);
        knows_all &=
            rd_kafka_ConfigResource_error(resources[i]) != RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART;
    }
    rd_kafka_event_destroy(answer);
    rd_kafka_AdminOptions_destroy(options);
    rd_kafka_ConfigResource_destroy_array(asked, asked_count);
    return knows_all;
}

static bool has_all_topics(const struct topic_survey *survey)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (survey->topics[topic].shape.partitions == 0) {
            return false;
        }
    }
    return true;
}

static bool take_survey(struct admin *admin, bool waits_for_all, struct error *error)
{
    int pause_ms = FIRST_PAUSE_MS;
    while (may_go_on(admin)) {
        if (list_topics(admin) && (!waits_for_all || has_all_topics(admin->survey)) &&
            describe_topics(admin)) {
            return true;
        }
        rd_kafka_poll(admin->handle.client, pause_ms);
        pause_ms = 2 * pause_ms < LONGEST_PAUSE_MS ? 2 * pause_ms : LONGEST_PAUSE_MS;
    }
    if (admin->handle.fault.message[0] == '\0') {
        return error_set(error, "Kafka at %s did not %s in time; it is safe to try again",
                         admin->handle.brokers, waits_for_all ? "list the new topics" : "answer");
    }
    kafka_failure(&admin->handle, error);
    return false;
}

/* Creating. */

static void add_setting(struct topic_order *order, const char *key, const char *value)
{
    order->settings[order->setting_count++] = (struct topic_setting){key, value};
}

/* New confirmations must outlive moves that are there already, however long those are kept. */
static int64_t retention_for(const struct topic_survey *survey, Reslot__Topic topic)
{
    int64_t usual_ms = topic_table[topic].retention_ms;
    const struct topic_config *moves = &survey->topics[RESLOT__TOPIC__TOPIC_MOVES].config;
    if (topic != RESLOT__TOPIC__TOPIC_CONFIRMATIONS || !moves->is_known) {
        return usual_ms;
    }
    int64_t life_ms = risks_longest_life_ms(moves);
    if (life_ms == RETENTION_FOREVER) {
        return life_ms;
    }
    return life_ms + DAY_MS > usual_ms ? life_ms + DAY_MS : usual_ms;
}

static struct topic_order order_of(struct admin *admin, Reslot__Topic topic,
                                   struct topic_shape shape)
{
    const struct topic_spec *spec = &topic_table[topic];
    struct topic_order order = {
        .topic = topic, .shape = shape, .essential_count = spec->is_compacted};
    order.shape.partitions = spec->partitions > 0 ? spec->partitions : shape.partitions;
    add_setting(&order, CLEANUP_POLICY, spec->is_compacted ? "compact" : "delete");
    if (shape.replication >= USUAL_REPLICATION) {
        add_setting(&order, "min.insync.replicas", "2");
    }
    if (spec->retention_ms != 0) {
        add_setting(&order, "retention.ms",
                    arena_format(&admin->arena, "%" PRId64, retention_for(admin->survey, topic)));
        add_setting(&order, "retention.bytes", "-1");
    }
    if (spec->max_message_bytes != 0) {
        add_setting(&order, "max.message.bytes",
                    arena_format(&admin->arena, "%" PRId64, spec->max_message_bytes));
    }
    for (size_t i = 0; i < TOPIC_MOST_TUNINGS && spec->tunings[i].key != NULL; i++) {
        add_setting(&order, spec->tunings[i].key, spec->tunings[i].value);
    }
    return order;
}

/* A broker that has passed a request on to a controller that hangs gets through after 30 s. Another
 * broker may hang as long again, so the earlier attempt's success is not to be missed. */
static bool have_appeared(struct admin *admin, const struct topic_order *orders, size_t count)
{
    bool have_all = list_topics(admin);
    for (size_t i = 0; i < count; i++) {
        have_all &= admin->survey->topics[orders[i].topic].shape.partitions > 0;
    }
    return have_all;
}

/* `answer` is NULL if the topic has appeared without one. */
static void note_answer(struct admin *admin, rd_kafka_event_t *answer, struct topic_order *order)
{
    if (answer == NULL) {
        order->code = RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS;
        return;
    }
    order->code = rd_kafka_event_error(answer);
    const char *cause = rd_kafka_event_error_string(answer);
    size_t count = 0;
    const rd_kafka_topic_result_t **results =
        rd_kafka_CreateTopics_result_topics(rd_kafka_event_CreateTopics_result(answer), &count);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(rd_kafka_topic_result_name(results[i]),
                   admin->handle.topic_names[order->topic]) == 0) {
            order->code = rd_kafka_topic_result_error(results[i]);
            cause = rd_kafka_topic_result_error_string(results[i]);
        }
    }
    order->cause =
        arena_copy_text(&admin->arena, cause != NULL ? cause : rd_kafka_err2str(order->code));
}

/* A trial creates nothing, and only learns what Kafka would answer. */
static void place_orders(struct admin *admin, struct topic_order *orders, size_t count,
                         bool is_trial)
{
    rd_kafka_NewTopic_t *wanted[TOPIC_COUNT];
    for (size_t i = 0; i < count; i++) {
        const struct topic_order *order = &orders[i];
        wanted[i] =
            rd_kafka_NewTopic_new(admin->handle.topic_names[order->topic], order->shape.partitions,
                                  order->shape.replication, NULL, 0);
        for (size_t at = 0; at < order->setting_count; at++) {
            rd_kafka_NewTopic_set_config(wanted[i], order->settings[at].key,
                                         order->settings[at].value);
        }
    }
    rd_kafka_AdminOptions_t *options = options_for(admin, RD_KAFKA_ADMIN_OP_CREATETOPICS);
    rd_kafka_AdminOptions_set_validate_only(options, is_trial, NULL, 0);
    rd_kafka_event_t *answer = NULL;
    do {
        rd_kafka_CreateTopics(admin->handle.client, wanted, count, options, admin->answers);
        answer = await_answer(admin, options);
    } while (answer == NULL && !have_appeared(admin, orders, count));
    for (size_t i = 0; i < count; i++) {
        note_answer(admin, answer, &orders[i]);
    }
    rd_kafka_event_destroy(answer); /* it takes NULL */
    rd_kafka_AdminOptions_destroy(options);
    rd_kafka_NewTopic_destroy_array(wanted, count);
}

static bool is_refused_setting(const struct topic_order *order)
{
    return order->code == RD_KAFKA_RESP_ERR_POLICY_VIOLATION ||
           order->code == RD_KAFKA_RESP_ERR_INVALID_CONFIG ||
           order->code == RD_KAFKA_RESP_ERR_INVALID_REQUEST;
}

/* Keeps the setting in the order, unless Kafka would refuse it. */
static bool try_setting(struct admin *admin, struct topic_order *order, const char *key,
                        const char *value)
{
    add_setting(order, key, value);
    place_orders(admin, order, 1, true);
    order->setting_count -= is_refused_setting(order);
    return !is_refused_setting(order);
}

/* Each host words its refusal differently, so the settings are tried one by one. */
static void create_with_fewer_settings(struct admin *admin, struct topic_order *order)
{
    const struct topic_order whole = *order;
    order->setting_count = order->essential_count;
    place_orders(admin, order, 1, true);
    if (order->code != RD_KAFKA_RESP_ERR_NO_ERROR) {
        return;
    }
    for (size_t i = whole.essential_count; i < whole.setting_count; i++) {
        struct topic_setting setting = whole.settings[i];
        if (!try_setting(admin, order, setting.key, setting.value)) {
            const char *cause = order->cause;
            bool is_replaced = strcmp(setting.key, SEGMENT_BYTES) == 0 &&
                               try_setting(admin, order, setting.key, LEAST_HOSTED_SEGMENT_BYTES);
            log_event(LOG_LEVEL_WARNING, NULL, NULL,
                      "%s: Kafka refuses %s=%s, so it falls back to %s (%s)",
                      admin->handle.topic_names[order->topic], setting.key, setting.value,
                      is_replaced ? LEAST_HOSTED_SEGMENT_BYTES : "the broker's default", cause);
        }
    }
    place_orders(admin, order, 1, false);
}

static size_t order_missing(struct admin *admin, struct topic_shape shape,
                            struct topic_order *orders)
{
    size_t count = 0;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (admin->survey->topics[topic].is_new) {
            orders[count++] = order_of(admin, (Reslot__Topic)topic, shape);
        }
    }
    if (count > 0) {
        place_orders(admin, orders, count, false);
    }
    return count;
}

/* The brokers that are up do not tell how many there are, but the controller knows, and places
 * copies on one that is down too. So it is asked for three copies, and for fewer only if it must.
 */
static bool create_missing(struct admin *admin, struct topic_shape shape, struct error *error)
{
    int32_t brokers = admin->survey->brokers_up + admin->survey->brokers_down;
    bool is_automatic = shape.replication == REPLICATION_AUTOMATIC;
    shape.replication = is_automatic ? USUAL_REPLICATION : shape.replication;
    struct topic_order orders[TOPIC_COUNT];
    size_t count = order_missing(admin, shape, orders);
    while (count > 0 && is_automatic && shape.replication > brokers &&
           orders[0].code == RD_KAFKA_RESP_ERR_INVALID_REPLICATION_FACTOR) {
        shape.replication--;
        count = order_missing(admin, shape, orders);
    }
    for (struct topic_order *order = orders; order < orders + count; order++) {
        if (is_refused_setting(order)) {
            create_with_fewer_settings(admin, order);
        }
        if (order->code == RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS) {
            admin->survey->topics[order->topic].is_new = admin->has_repeated;
        } else if (order->code != RD_KAFKA_RESP_ERR_NO_ERROR) {
            return error_set(
                error, "cannot create %s%s: %s", admin->handle.topic_names[order->topic],
                admin->survey->brokers_down > 0 ? " while a broker is down" : "", order->cause);
        }
    }
    return true;
}

static bool create(struct admin *admin, struct topic_shape shape, struct error *error)
{
    struct topic_survey *survey = admin->survey;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        survey->topics[topic].is_new = survey->topics[topic].shape.partitions == 0;
        /* The embedded broker has no request for it, but makes any topic that is asked for. */
        if (survey->topics[topic].is_new && survey->is_embedded) {
            kafka_partition_count(&admin->handle, (Reslot__Topic)topic, REQUEST_TIMEOUT_MS);
        }
    }
    return survey->is_embedded || create_missing(admin, shape, error);
}

bool topics_create(const struct kafka_settings *settings, struct topic_shape shape, int timeout_ms,
                   struct topic_survey *survey, struct error *error)
{
    *survey = (struct topic_survey){0};
    struct admin admin = {.survey = survey};
    bool is_done = admin_open(&admin, settings, timeout_ms, error) &&
                   take_survey(&admin, false, error) && create(&admin, shape, error) &&
                   take_survey(&admin, true, error);
    admin_close(&admin);
    return is_done;
}

/* Deleting. */

static bool delete_all(struct admin *admin, struct error *error)
{
    rd_kafka_DeleteTopic_t *doomed[TOPIC_COUNT];
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        doomed[topic] = rd_kafka_DeleteTopic_new(admin->handle.topic_names[topic]);
    }
    rd_kafka_AdminOptions_t *options = options_for(admin, RD_KAFKA_ADMIN_OP_DELETETOPICS);
    rd_kafka_event_t *answer = NULL;
    while (answer == NULL) {
        rd_kafka_DeleteTopics(admin->handle.client, doomed, TOPIC_COUNT, options, admin->answers);
        answer = await_answer(admin, options);
    }
    rd_kafka_resp_err_t code = rd_kafka_event_error(answer);
    if (code == RD_KAFKA_RESP_ERR_NO_ERROR) {
        size_t count = 0;
        const rd_kafka_topic_result_t **results =
            rd_kafka_DeleteTopics_result_topics(rd_kafka_event_DeleteTopics_result(answer), &count);
        for (size_t i = 0; i < count && code == RD_KAFKA_RESP_ERR_NO_ERROR; i++) {
            code = rd_kafka_topic_result_error(results[i]);
            if (code == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART && admin->has_repeated) {
                code = RD_KAFKA_RESP_ERR_NO_ERROR;
            }
        }
    }
    rd_kafka_event_destroy(answer);
    rd_kafka_AdminOptions_destroy(options);
    rd_kafka_DeleteTopic_destroy_array(doomed, TOPIC_COUNT);
    return code == RD_KAFKA_RESP_ERR_NO_ERROR || error_set(error, "%s", rd_kafka_err2str(code));
}

bool topics_delete(const struct kafka_settings *settings, int timeout_ms, struct error *error)
{
    struct admin admin = {0};
    bool is_done = admin_open(&admin, settings, timeout_ms, error) && delete_all(&admin, error);
    admin_close(&admin);
    return is_done;
}
