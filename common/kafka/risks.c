#include "common/kafka/risks.h"

#include <inttypes.h>
#include <stdarg.h>

#include "common/base/clock.h"

struct inspection {
    struct arena *arena;
    const struct topic_survey *survey;
    const struct topic_spec *spec;
    const struct topic_state *state;
    struct risks risks;
};

PRINTF_LIKE(2, 3) static void note(struct inspection *inspection, const char *format, ...)
{
    struct error text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    struct risks *risks = &inspection->risks;
    risks->items =
        arena_extend(inspection->arena, risks->items, risks->count, sizeof *risks->items);
    risks->items[risks->count++] = arena_copy_text(inspection->arena, text.message);
}

static void inspect_copies(struct inspection *inspection)
{
    const struct topic_config *config = &inspection->state->config;
    int32_t copies = inspection->state->shape.replication;
    int32_t brokers = inspection->survey->brokers_up + inspection->survey->brokers_down;
    int32_t wanted = brokers < USUAL_REPLICATION ? brokers : USUAL_REPLICATION;
    if (copies < wanted) {
        note(inspection,
             "only %d %s on %d brokers, so losing a broker can lose messages or stop zones: "
             "raise the replication factor to %d with kafka-reassign-partitions",
             copies, copies == 1 ? "copy" : "copies", brokers, wanted);
    }
    if (inspection->state->has_copies_behind) {
        note(inspection, "some copies are not in sync, so one more fault can stop zones: look for "
                         "a broker that is down or slow");
    }
    if (copies >= USUAL_REPLICATION && config->min_insync_replicas == 1) {
        note(inspection, "min.insync.replicas is 1, so a message that only one broker has counts "
                         "as written: set it to 2");
    }
    if (config->min_insync_replicas > 1 && config->min_insync_replicas >= copies) {
        note(inspection,
             "min.insync.replicas is %" PRId64 " and the replication factor %d, so writing stops "
             "when a broker does, if not before: keep it below the replication factor",
             config->min_insync_replicas, copies);
    }
    if (copies > 1 && config->elects_unclean_leaders) {
        note(inspection, "unclean.leader.election.enable is true, so a failover can lose messages: "
                         "set it to false");
    }
}

static bool is_shorter(int64_t retention_ms, int64_t needed_ms)
{
    return retention_ms > 0 && (needed_ms == RETENTION_FOREVER || retention_ms < needed_ms);
}

static void inspect_needs(struct inspection *inspection)
{
    const struct topic_spec *spec = inspection->spec;
    const struct topic_config *config = &inspection->state->config;
    if (!spec->is_compacted && config->compacts) {
        note(inspection, "compaction keeps only the last message of each zone, even if the others "
                         "are unread: set cleanup.policy to delete");
    }
    if (spec->risk == NULL) {
        return;
    }
    if (spec->is_compacted && config->deletes) {
        note(inspection, "old messages are deleted, so %s: set cleanup.policy to compact",
             spec->risk);
    }
    if (config->deletes && is_shorter(config->retention_ms, spec->retention_ms)) {
        note(inspection, "retention.ms is %" PRId64 ", so %s: set it to %" PRId64,
             config->retention_ms, spec->risk, spec->retention_ms);
    }
    if (config->max_message_bytes > 0 && config->max_message_bytes < spec->max_message_bytes) {
        note(inspection, "max.message.bytes is %" PRId64 ", so %s: set it to %" PRId64,
             config->max_message_bytes, spec->risk, spec->max_message_bytes);
    }
}

int64_t risks_longest_life_ms(const struct topic_config *config)
{
    int64_t life_ms = 0;
    bool is_endless = !config->deletes || config->retention_ms < 0 ||
                      __builtin_add_overflow(config->retention_ms, config->segment_ms, &life_ms) ||
                      life_ms > INT64_MAX - DAY_MS;
    return is_endless ? RETENTION_FOREVER : life_ms;
}

/* A scanner that reads these two topics takes a move without its confirmation for an open one. */
static void inspect_confirmations(struct inspection *inspection)
{
    static const char consequence[] =
        "a scanner that reads moves and confirmations may offer a finished move";
    const struct topic_state *topics = inspection->survey->topics;
    const struct topic_config *moves = &topics[RESLOT__TOPIC__TOPIC_MOVES].config;
    const struct topic_config *config = &inspection->state->config;
    int64_t life_ms = risks_longest_life_ms(moves);
    bool is_endless = life_ms == RETENTION_FOREVER;
    if (moves->is_known && config->deletes &&
        is_shorter(config->retention_ms, is_endless ? life_ms : life_ms + 1)) {
        note(inspection,
             "confirmations do not outlive moves by more than a segment, so %s: set retention.ms "
             "to %" PRId64,
             consequence, is_endless ? life_ms : life_ms + DAY_MS);
    }
    if (config->deletes && config->retention_bytes > 0) {
        note(inspection,
             "retention.bytes can drop confirmations before their moves, so %s: set it to -1",
             consequence);
    }
    if (inspection->state->shape.partitions !=
        topics[RESLOT__TOPIC__TOPIC_PLANS].shape.partitions) {
        note(inspection, "plans and confirmations differ in partitions, so two executors may "
                         "compete for a zone, "
                         "which is safe but slow: give them the same number");
    }
}

struct risks risks_of_topic(struct arena *arena, const struct topic_survey *survey,
                            Reslot__Topic topic)
{
    struct inspection inspection = {
        arena, survey, &topic_table[topic], &survey->topics[topic], {0}};
    if (survey->is_embedded) {
        return inspection.risks; /* it says itself that it is only for trials */
    }
    if (!inspection.state->config.is_known) {
        note(&inspection,
             "Kafka does not show the settings, so they are not checked: grant DescribeConfigs");
    }
    inspect_copies(&inspection);
    inspect_needs(&inspection);
    if (topic == RESLOT__TOPIC__TOPIC_CONFIRMATIONS) {
        inspect_confirmations(&inspection);
    }
    return inspection.risks;
}
