#include "common/kafka/progress.h"

#include <stdlib.h>
#include <utlist.h>

#include "common/base/clock.h"
#include "common/base/invariant.h"

enum {
    /* A new owner does not know how young its predecessor's messages were. */
    PREDECESSOR_MARGIN_MS = HOUR_MS,
};

void progress_assign(struct progress *progress, Reslot__Topic topic, int32_t partition,
                     int64_t now_ms)
{
    size_t capacity = progress->counts[topic];
    progress->partitions[topic] = memory_grow(progress->partitions[topic], &capacity,
                                              (size_t)partition + 1, sizeof **progress->partitions);
    while (progress->counts[topic] < capacity) {
        progress->partitions[topic][progress->counts[topic]++] = (struct partition_progress){0};
    }
    progress->partitions[topic][partition] =
        (struct partition_progress){.is_assigned = true,
                                    .next_offset = OFFSET_UNKNOWN,
                                    .start_offset = OFFSET_UNKNOWN,
                                    .stored_offset = OFFSET_UNKNOWN,
                                    .had_offset = OFFSET_UNKNOWN,
                                    .had_ms = now_ms - PREDECESSOR_MARGIN_MS};
    progress->behind_count++;
}

void progress_revoke(struct progress *progress)
{
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        for (size_t i = 0; i < progress->counts[topic]; i++) {
            DL_CONCAT(progress->orphans, progress->partitions[topic][i].unfinished);
        }
        free(progress->partitions[topic]);
        progress->partitions[topic] = NULL;
        progress->counts[topic] = 0;
    }
    progress->unfinished_count = 0;
    progress->behind_count = 0;
    progress->epoch++;
}

struct partition_progress *progress_of(const struct progress *progress, Reslot__Topic topic,
                                       int32_t partition)
{
    if (partition < 0 || (size_t)partition >= progress->counts[topic] ||
        !progress->partitions[topic][partition].is_assigned) {
        return NULL;
    }
    return &progress->partitions[topic][partition];
}

static struct partition_progress *partition_of(const struct progress *progress,
                                               const struct kafka_message *message)
{
    struct partition_progress *partition =
        progress_of(progress, message->envelope.topic, message->envelope.partition);
    INVARIANT(partition != NULL); /* losing a partition starts a new epoch */
    return partition;
}

bool progress_has_had(const struct partition_progress *partition, int64_t offset,
                      int64_t timestamp_ms)
{
    int64_t due =
        partition->had_offset != OFFSET_UNKNOWN ? partition->had_offset : partition->start_offset;
    return offset < due && timestamp_ms > 0 && timestamp_ms <= partition->had_ms;
}

void progress_start(struct progress *progress, struct kafka_message *message, int64_t now_ms)
{
    struct partition_progress *partition = partition_of(progress, message);
    message->epoch = progress->epoch;
    DL_APPEND(partition->unfinished, message);
    partition->next_offset = partition->had_offset = message->envelope.offset + 1;
    /* A sender whose clock is ahead must not make the others' new messages look old. */
    int64_t sent_ms =
        message->envelope.timestamp_ms < now_ms ? message->envelope.timestamp_ms : now_ms;
    partition->had_ms = sent_ms > partition->had_ms ? sent_ms : partition->had_ms;
    progress->unfinished_count++;
}

void progress_finish(struct progress *progress, struct kafka_message *message)
{
    struct kafka_message **list = &progress->orphans;
    if (message->epoch == progress->epoch) {
        list = &partition_of(progress, message)->unfinished;
        progress->unfinished_count--;
    }
    INVARIANT(*list != NULL); /* a message finishes once */
    DL_DELETE(*list, message);
    free(message);
}

void progress_reach_end(struct progress *progress, struct partition_progress *partition,
                        int64_t end_offset)
{
    partition->next_offset = end_offset;
    progress->behind_count -= !partition->has_reached_end;
    partition->has_reached_end = true;
}

int64_t progress_expired(const struct partition_progress *partition, int64_t offset,
                         int64_t oldest_offset)
{
    int64_t due =
        partition->next_offset != OFFSET_UNKNOWN ? partition->next_offset : partition->start_offset;
    int64_t count = (offset < oldest_offset ? offset : oldest_offset) - (due > 0 ? due : 0);
    return count > 0 ? count : 0;
}

int64_t progress_offset(const struct partition_progress *partition)
{
    return partition->unfinished != NULL ? partition->unfinished->envelope.offset
                                         : partition->next_offset;
}

void progress_free(struct progress *progress)
{
    progress_revoke(progress);
    kafka_messages_free(progress->orphans);
}
