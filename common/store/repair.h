/* Brings Redis and the journal back into agreement about a zone, for a service or a command.
 *
 *     Redis has the zone            the journal                 remedy
 *     at the tip of its chain       -                           none
 *     behind, damaged, or not       has the chain               rebuild it in Redis
 *     on a branch that lost         has the chain               rebuild it in Redis
 *     further on                    lacks the links between     append all of it as one link
 *     in format 1                   has nothing                 take it to format 2, and the same
 *     behind, damaged, or not       has lost it too             stop it
 *
 * A rebuild is always safe: at worst it undoes a commit that nothing depends on yet. */
#ifndef COMMON_STORE_REPAIR_H
#define COMMON_STORE_REPAIR_H

#include "common/store/journal.h"
#include "common/store/store.h"

struct repairer {
    const struct store *store;
    struct redis_port redis;
    struct journal *journal;
    int64_t now_ms;
};

enum remedy {
    REMEDY_NONE, /* none was needed, or someone else came first */
    REMEDY_REBUILD,
    REMEDY_APPEND, /* flush, and it will be read back */
    REMEDY_JOIN,
    REMEDY_STOP,
    REMEDY_REPEAT,  /* it turned out to be damaged: repair it again, as such */
    REMEDY_UNKNOWN, /* it is damaged, and the journal never had it */
};

struct repair {
    const char *zone;
    bool is_damaged;    /* its shelf could not be opened, which the head does not show */
    bool was_published; /* so it must be in Redis or in the journal */
    bool is_overdue;    /* if Redis is further on, do not wait for the links */
    enum remedy remedy;
};

/* Whether a view calls for a repair. The journal must have been read before it. */
bool repair_is_needed(const struct chain *chain, const struct store_view *view);

/* Sets each one's remedy as it is applied. All that must be rebuilt share one reading of the
 * journal. False if a server does not answer. */
bool repair_zones(const struct repairer *repairer, struct repair *repairs, size_t count,
                  struct error *error);

#endif
