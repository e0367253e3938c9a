/* How far a group member has come in each of its partitions. No I/O. Zeroed, it has none. */
#ifndef COMMON_KAFKA_PROGRESS_H
#define COMMON_KAFKA_PROGRESS_H

#include "common/kafka/message.h"

enum {
    OFFSET_UNKNOWN = -1,
};

struct partition_progress {
    bool is_assigned;
    bool has_reached_end;
    struct kafka_message *unfinished; /* oldest first */
    int64_t next_offset;              /* after the newest that was read */
    int64_t start_offset;             /* the group's, when it was assigned */
    int64_t stored_offset;            /* as last handed to librdkafka */
    int64_t had_offset;               /* after the latest message that was started */
    int64_t had_ms;                   /* no message that was started is taken to be younger */
};

struct progress {
    struct partition_progress *partitions[TOPIC_COUNT]; /* by number */
    size_t counts[TOPIC_COUNT];
    struct kafka_message *orphans; /* unfinished, of an earlier assignment */
    int64_t unfinished_count;      /* without the orphans */
    size_t behind_count; /* of the partitions: those that have not reached their end yet */
    uint64_t epoch;
};

void progress_assign(struct progress *progress, Reslot__Topic topic, int32_t partition,
                     int64_t now_ms);

/* Gives up every partition and starts a new epoch. */
void progress_revoke(struct progress *progress);

/* NULL unless it is assigned. */
struct partition_progress *progress_of(const struct progress *progress, Reslot__Topic topic,
                                       int32_t partition);

/* Whether the group has had this message already. A broker that wakes from a pause knows nothing of
 * the newest offsets, and librdkafka before 2.1 then reads the partition again from its beginning,
 * where the inputs may be so old that their ids are forgotten. An offset alone does not tell, since
 * a log that was cut back or made anew gives it to a second message; but that one is younger. */
bool progress_has_had(const struct partition_progress *partition, int64_t offset,
                      int64_t timestamp_ms);

/* Takes a message of an assigned partition, and frees it when it is finished. */
void progress_start(struct progress *progress, struct kafka_message *message, int64_t now_ms);
void progress_finish(struct progress *progress, struct kafka_message *message);

/* The end may lie past the last message, behind the markers of transactions. */
void progress_reach_end(struct progress *progress, struct partition_progress *partition,
                        int64_t end_offset);

/* How many messages Kafka dropped before they were read, given that reading goes on at `offset` and
 * the oldest message is at `oldest_offset`. Other gaps are transactions' markers or compaction. A
 * group with no offset has, as far as can be known, read nothing. */
int64_t progress_expired(const struct partition_progress *partition, int64_t offset,
                         int64_t oldest_offset);

/* Where a successor must start, or OFFSET_UNKNOWN. */
int64_t progress_offset(const struct partition_progress *partition);

void progress_free(struct progress *progress);

#endif
