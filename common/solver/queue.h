/* A priority queue, least key first, as a binary heap. Its user provides the room. */
#ifndef COMMON_SOLVER_QUEUE_H
#define COMMON_SOLVER_QUEUE_H

#include <stdint.h>

struct queue_entry {
    int64_t key;
    int32_t item;
    int32_t detail;
};

struct queue {
    struct queue_entry *entries; /* the first has the least key */
    int32_t count;
};

static inline void queue_push(struct queue *queue, struct queue_entry entry)
{
    int32_t at = queue->count++;
    for (; at > 0 && queue->entries[(at - 1) / 2].key > entry.key; at = (at - 1) / 2) {
        queue->entries[at] = queue->entries[(at - 1) / 2];
    }
    queue->entries[at] = entry;
}

static inline struct queue_entry queue_pop(struct queue *queue)
{
    struct queue_entry *entries = queue->entries;
    struct queue_entry least = entries[0];
    struct queue_entry last = entries[--queue->count];
    int32_t at = 0;
    for (int32_t child = 1; child < queue->count; child = 2 * at + 1) {
        child += child + 1 < queue->count && entries[child + 1].key < entries[child].key;
        if (last.key <= entries[child].key) {
            break;
        }
        entries[at] = entries[child];
        at = child;
    }
    entries[at] = last;
    return least;
}

#endif
