/* Kafka in memory: partitions, and consumer groups with eager rebalances. It makes no faults by
 * itself. Zeroed and given an arena and a number of partitions, it is empty. */
#ifndef TESTS_SIMULATOR_KAFKA_H
#define TESTS_SIMULATOR_KAFKA_H

#include "common/base/random.h"
#include "common/kafka/port.h"
#include "common/runtime/service.h"

enum {
    MOST_PARTITIONS = 3,
    ANY_PARTITION = -1,
};

struct entry {
    Reslot__Envelope message;
    bool was_fetched, was_finished;
    bool is_removed;   /* of the journal: by compaction, or lost */
    struct sent *sent; /* of an input from outside: what the sender knows of it */
};

/* At most one group reads a topic, so the group's state is here too. */
struct partition {
    struct entry **entries;
    size_t count;
    size_t committed;
    const struct member *owner;
    int64_t stalled_until_ms;
};

struct kafka {
    struct arena *arena;
    int32_t partition_count;
    struct partition partitions[TOPIC_COUNT][MOST_PARTITIONS];
    int32_t unfinished; /* messages for a service that no worker has ever finished */
};

struct group {
    const struct service *service;
    uint64_t epoch;
};

/* A consumer. It learns of a rebalance only when it polls. */
struct member {
    const struct group *group;
    uint64_t epoch;
    bool owns[TOPIC_COUNT][MOST_PARTITIONS];
    size_t positions[TOPIC_COUNT][MOST_PARTITIONS];
    struct fetched *unfinished;
};

int32_t kafka_partition_of(const struct kafka *kafka, const void *key, size_t size);
int32_t kafka_partition_for(const struct kafka *kafka, const Reslot__Envelope *message);

/* A copy in the arena. */
Reslot__Envelope *kafka_copy(struct kafka *kafka, const Reslot__Envelope *message);

/* Its bytes are not copied. With ANY_PARTITION the key decides. */
struct entry *kafka_append(struct kafka *kafka, const Reslot__Envelope *message, int32_t partition);

/* NULL if there is none. */
struct entry *kafka_entry(const struct kafka *kafka, int topic, int64_t partition, int64_t offset);

static inline const struct partition *kafka_journal(const struct kafka *kafka)
{
    return &kafka->partitions[RESLOT__TOPIC__TOPIC_JOURNAL][0];
}

/* The port's journal_read, for at most so many offsets, and its read_topics. */
void kafka_read_journal(const struct kafka *kafka, int64_t offset, size_t most, kafka_visit *visit,
                        void *visitor);
void kafka_read_topics(const struct kafka *kafka, const Reslot__Topic *topics, size_t count,
                       kafka_visit *visit, void *visitor);

/* Whether every group has committed all that there is to read. */
bool kafka_is_committed(const struct kafka *kafka);

/* Deals the group's partitions to these members, of whom there may be none. */
void kafka_rebalance(struct kafka *kafka, struct group *group, struct member *const *members,
                     int32_t count, struct random *random);

/* Takes up a new assignment, at the committed offsets. False if there is none. */
bool member_rejoin(const struct kafka *kafka, struct member *member);

/* A partition that it can read from now, or NULL. `turn` says where to start looking. */
struct partition *member_readable(struct kafka *kafka, const struct member *member, int64_t now_ms,
                                  int32_t turn);

/* The partition's next message; `*again` says whether any member had it before. */
const Reslot__Envelope *member_fetch(struct kafka *kafka, struct member *member,
                                     struct partition *partition, bool *again);
void member_finish(struct kafka *kafka, struct member *member, const Reslot__Envelope *message);

/* Commits each partition up to its first unfinished message, unless the member is out of date. */
void member_commit(struct kafka *kafka, const struct member *member);

#endif
