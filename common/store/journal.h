/* The journal: one compacted Kafka partition that holds every zone as a chain of links. A process
 * reads all of it, keeps an index of the links, and so learns whether a commit counts. It keeps
 * their content only while it rebuilds a zone. docs/internals/journal.md has the whole design. */
#ifndef COMMON_STORE_JOURNAL_H
#define COMMON_STORE_JOURNAL_H

#include "common/kafka/port.h"
#include "common/store/chain.h"

/* What is zero takes its usual value. */
struct journal_settings {
    uint64_t first_id;           /* of its links: random, so that no two processes share one */
    size_t part_bytes;           /* of content in one message */
    size_t least_snapshot_bytes; /* a shorter chain is not worth a snapshot */
    int64_t snapshot_pause_ms;   /* between two of one zone, however busy it is */
};

struct journal {
    struct kafka_port kafka;
    struct journal_settings settings;
    uint64_t next_id;
    bool is_read_back; /* the last link that it appended */
    bool owes_flush;   /* it has sent something; whoever flushes the port clears this */

    struct chain *chains; /* a table by zone */
    int64_t next_offset;
    bool is_current; /* no inclusion may be believed without this; journal_catch_up sets it */
    bool has_skipped;
};

struct journal journal_open(struct kafka_port kafka, struct journal_settings settings);
void journal_close(struct journal *journal);

/* NULL if the journal has nothing of the zone. */
struct chain *journal_chain(const struct journal *journal, const char *zone);

/* Reading. */

/* Takes in what has come, after waiting for something. False if nothing has. */
bool journal_follow(struct journal *journal, int wait_ms);

/* Takes in all that Kafka had when it was called. After a failure the next call goes on. */
bool journal_catch_up(struct journal *journal, struct error *error);

/* Catches up so that the chains that want their content have it, until it is released. That means
 * reading the journal afresh, unless an earlier call has begun to. */
bool journal_fetch_content(struct journal *journal, struct error *error);
void journal_release_content(struct journal *journal);

/* Writing. Nothing counts until it is read back. */

/* A link from the state with the stamp `parent` to `head`. With the head's own stamp as the parent
 * it is a snapshot, which must be whole and of a state on the chain. */
void journal_append(struct journal *journal, const char *zone, uint64_t parent,
                    const Stored__Head *head, const Stored__Image *image);

/* Records that a broken chain was given up, so that no Redis that turns up later can continue it.
 */
void journal_abandon(struct journal *journal, const struct chain *chain);

/* Sends the tombstones that let Kafka drop the chain's garbage. */
void journal_collect(struct journal *journal, struct chain *chain);

#endif
