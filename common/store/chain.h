/* Which of a zone's links in the journal count. Two primaries, or a worker that outlived a
 * failover, can each continue the same state, so the links form a tree:
 *
 *     S --> a --> b --> d        S, a, b, d: the chain; d is its tip
 *            \--> c --> e        c came after b in the journal, so c and e lose
 *
 * The chain starts at the newest snapshot, or with none at the zone's first link, and always goes
 * on with the link that was complete first. Every reader therefore finds the same chain, and no
 * later message can change it. Nothing here does I/O. */
#ifndef COMMON_STORE_CHAIN_H
#define COMMON_STORE_CHAIN_H

#include "common/base/tables.h"
#include "journal.pb-c.h"
#include "stored.pb-c.h"

/* One state of a zone. Zeroed, it is the state before the first load. */
struct position {
    uint64_t generation;
    uint64_t version;
    uint64_t stamp;
};

/* `head` may be NULL. */
struct position position_of(const Stored__Head *head);

/* By generation and version. Two states of different branches may be level. */
bool position_is_before(struct position one, struct position other);

struct link {
    uint64_t id;
    struct position position;
    uint64_t parent;
    uint64_t *trail;
    size_t trail_count;

    uint32_t part_count, missing_parts;
    struct link_part {
        bool has_come;
        ProtobufCBinaryData content; /* only in a chain that keeps it */
    } * parts;
    size_t bytes;
    int64_t offset; /* of its latest part */
    struct link *prev, *next;
};

struct chain {
    char *zone;
    struct link *links;          /* the chain itself, oldest first */
    struct link *loose;          /* those that lose, lack a part, or wait for their parent */
    struct link *garbage;        /* those that a snapshot replaces, until their tombstones come */
    size_t bytes, largest_bytes; /* of `links` */
    bool wants_content, keeps_content; /* see journal_fetch_content */

    /* They outlast chain_clear, as evidence of what Kafka once had. */
    struct position journaled; /* the furthest state known to have been on the chain */
    struct position furthest;  /* of any link */
    UT_hash_handle hh;
};

void chain_add(struct chain *chain, const Stored__LinkPart *part, int64_t offset);
void chain_clear(struct chain *chain);
void chain_release_content(struct chain *chain);

/* The link's tombstones have come. */
void chain_forget(struct chain *chain, uint64_t id);

/* The rest take NULL for a zone without links. */

/* Zeroed if there is no chain. */
struct position chain_tip(const struct chain *chain);

/* Whether the chain ends before a state that it once had: Kafka has lost links. */
bool chain_is_broken(const struct chain *chain);

enum inclusion {
    CHAIN_UNDECIDED, /* the chain has not come that far */
    CHAIN_INCLUDES,
    CHAIN_EXCLUDES, /* the chain went another way */
    CHAIN_FORGOT,   /* one of the two, but a snapshot has since replaced that part of it */
};

enum inclusion chain_inclusion(const struct chain *chain, struct position position);

/* Whether Redis lacks something that the chain has, or had. Read the journal first, and then the
 * head: a commit is in Redis before its link is sent, so a sound Redis is never behind. */
bool chain_is_ahead_of(const struct chain *chain, const Stored__Head *head);

/* Whether enough has piled up, or a link has lost: a snapshot makes the verdict permanent. */
bool chain_wants_snapshot(const struct chain *chain, size_t least_bytes);

#endif
