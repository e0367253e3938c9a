#include "tests/simulator/kafka.h"

#include "common/base/hash.h"

struct fetched {
    Reslot__Envelope message; /* first, so that a pointer to it leads here */
    uint64_t epoch;
    struct fetched *prev, *next;
};

static bool has_group(int topic)
{
    return topic != RESLOT__TOPIC__TOPIC_MOVES && topic <= RESLOT__TOPIC__TOPIC_CONFIRMATIONS;
}

int32_t kafka_partition_of(const struct kafka *kafka, const void *key, size_t size)
{
    return (int32_t)(hash_bytes(HASH_START, key, size) % (uint64_t)kafka->partition_count);
}

int32_t kafka_partition_for(const struct kafka *kafka, const Reslot__Envelope *message)
{
    return message->topic == RESLOT__TOPIC__TOPIC_JOURNAL
               ? 0
               : kafka_partition_of(kafka, message->key.data, message->key.len);
}

Reslot__Envelope *kafka_copy(struct kafka *kafka, const Reslot__Envelope *message)
{
    struct arena *arena = kafka->arena;
    Reslot__Envelope *copy = envelope_of_bytes(
        arena, message->topic, envelope_copy_bytes(arena, message->key.data, message->key.len),
        envelope_copy_bytes(arena, message->value.data, message->value.len));
    for (size_t i = 0; i < message->n_headers; i++) {
        const char *name = message->headers[i]->name;
        envelope_add_header(arena, copy, name, envelope_header(arena, message, name));
    }
    copy->timestamp_ms = message->timestamp_ms;
    return copy;
}

struct entry *kafka_append(struct kafka *kafka, const Reslot__Envelope *message, int32_t partition)
{
    if (partition == ANY_PARTITION) {
        partition = kafka_partition_for(kafka, message);
    }
    struct partition *log = &kafka->partitions[message->topic][partition];
    struct entry *entry = arena_alloc(kafka->arena, 1, sizeof *entry);
    entry->message = *message;
    entry->message.partition = partition;
    entry->message.offset = (int64_t)log->count;
    log->entries = arena_extend(kafka->arena, log->entries, log->count, sizeof *log->entries);
    log->entries[log->count++] = entry;
    kafka->unfinished += has_group((int)message->topic);
    return entry;
}

struct entry *kafka_entry(const struct kafka *kafka, int topic, int64_t partition, int64_t offset)
{
    bool exists = topic < TOPIC_COUNT && partition >= 0 && partition < kafka->partition_count &&
                  (size_t)offset < kafka->partitions[topic][partition].count;
    return exists ? kafka->partitions[topic][partition].entries[offset] : NULL;
}

void kafka_read_journal(const struct kafka *kafka, int64_t offset, size_t most, kafka_visit *visit,
                        void *visitor)
{
    const struct partition *log = kafka_journal(kafka);
    for (size_t i = (size_t)offset; i < log->count && most > 0; i++) {
        if (!log->entries[i]->is_removed) {
            visit(visitor, &log->entries[i]->message);
            most--;
        } else if (i + 1 == log->count) {
            visit(visitor, &(Reslot__Envelope){.offset = (int64_t)i});
        }
    }
}

void kafka_read_topics(const struct kafka *kafka, const Reslot__Topic *topics, size_t count,
                       kafka_visit *visit, void *visitor)
{
    for (size_t each = 0; each < count; each++) {
        for (int32_t i = 0; i < kafka->partition_count; i++) {
            const struct partition *log = &kafka->partitions[topics[each]][i];
            for (size_t j = 0; j < log->count; j++) {
                visit(visitor, &log->entries[j]->message);
            }
        }
    }
}

bool kafka_is_committed(const struct kafka *kafka)
{
    bool all = true;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (int32_t i = 0; has_group(topic) && i < kafka->partition_count; i++) {
            all &= kafka->partitions[topic][i].committed == kafka->partitions[topic][i].count;
        }
    }
    return all;
}

void kafka_rebalance(struct kafka *kafka, struct group *group, struct member *const *members,
                     int32_t count, struct random *random)
{
    group->epoch++;
    for (size_t each = 0; each < group->service->topic_count; each++) {
        for (int32_t i = 0; i < kafka->partition_count; i++) {
            kafka->partitions[group->service->topics[each]][i].owner =
                count == 0 ? NULL : members[random_below(random, count)];
        }
    }
}

bool member_rejoin(const struct kafka *kafka, struct member *member)
{
    if (member->epoch == member->group->epoch) {
        return false;
    }
    member->epoch = member->group->epoch;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (int32_t i = 0; i < kafka->partition_count; i++) {
            member->owns[topic][i] = kafka->partitions[topic][i].owner == member;
            member->positions[topic][i] = kafka->partitions[topic][i].committed;
        }
    }
    return true;
}

struct partition *member_readable(struct kafka *kafka, const struct member *member, int64_t now_ms,
                                  int32_t turn)
{
    const struct service *service = member->group->service;
    for (size_t each = 0; each < service->topic_count; each++) {
        Reslot__Topic topic = service->topics[(each + (size_t)turn) % service->topic_count];
        for (int32_t step = 0; step < kafka->partition_count; step++) {
            int32_t i = (turn / 2 + step) % kafka->partition_count;
            struct partition *log = &kafka->partitions[topic][i];
            if (member->owns[topic][i] && member->positions[topic][i] < log->count &&
                log->stalled_until_ms <= now_ms) {
                return log;
            }
        }
    }
    return NULL;
}

const Reslot__Envelope *member_fetch(struct kafka *kafka, struct member *member,
                                     struct partition *partition, bool *again)
{
    const Reslot__Envelope *first = &partition->entries[0]->message;
    struct entry *entry = partition->entries[member->positions[first->topic][first->partition]++];
    *again = entry->was_fetched;
    entry->was_fetched = true;
    struct fetched *fetched = arena_alloc(kafka->arena, 1, sizeof *fetched);
    fetched->message = entry->message;
    fetched->epoch = member->epoch;
    DL_APPEND(member->unfinished, fetched);
    return &fetched->message;
}

void member_finish(struct kafka *kafka, struct member *member, const Reslot__Envelope *message)
{
    struct fetched *fetched = (struct fetched *)message;
    DL_DELETE(member->unfinished, fetched);
    struct entry *entry =
        kafka->partitions[message->topic][message->partition].entries[message->offset];
    kafka->unfinished -= !entry->was_finished;
    entry->was_finished = true;
}

static size_t first_unfinished(const struct member *member, Reslot__Topic topic, int32_t partition)
{
    for (const struct fetched *each = member->unfinished; each != NULL; each = each->next) {
        if (each->epoch == member->epoch && each->message.topic == topic &&
            each->message.partition == partition) {
            return (size_t)each->message.offset;
        }
    }
    return member->positions[topic][partition];
}

void member_commit(struct kafka *kafka, const struct member *member)
{
    const struct service *service = member->group->service;
    for (size_t each = 0; member->epoch == member->group->epoch && each < service->topic_count;
         each++) {
        Reslot__Topic topic = service->topics[each];
        for (int32_t i = 0; i < kafka->partition_count; i++) {
            if (member->owns[topic][i]) {
                kafka->partitions[topic][i].committed = first_unfinished(member, topic, i);
            }
        }
    }
}
