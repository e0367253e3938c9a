/* How a mapping points into a message and asks about it.
 *
 * A path is keys and list positions (from 0) joined by dots: "header.sites.0". It passes into text
 * that holds JSON. Each "../" at its start goes out one level: from a line to the item of the list
 * around it, to the document, to the message. "." is a line that is a bare value. Where `paths` are
 * taken, they are one path, a list of them, or NULL. */
#ifndef COMMON_ERP_QUERY_H
#define COMMON_ERP_QUERY_H

#include "common/wire/document.h"

enum {
    /* Bounds the work and the memory, also where each line looks at one long list around it. */
    QUERY_MOST_ITEMS = 150000,
};

/* The looking into one message. Set the arena and zero the rest. */
struct query {
    struct arena *arena;
    json_t *opened;    /* the JSON of each text that a path passed into, or why it has none */
    const char *fault; /* the first such text that was not valid JSON, as a cause; or NULL */
    size_t items;      /* taken from lists; past QUERY_MOST_ITEMS, lists come back cut short */
};

/* Leaves it ready for another message. */
void query_free(struct query *query);

/* A value and where it was found. It is valid until the query is freed. */
struct found {
    const json_t *value; /* NULL if it is missing or empty: null, "", or Odoo's false */
    const struct place *place;
    const struct found *outer; /* where "../" leads */
    bool is_listed;            /* the way to it led through a list */
    bool is_unread;            /* the path names another position of that list */
};

struct found_list {
    struct found *items;
    size_t count;
};

/* The first of the paths that has a value; else the place of the first. */
struct found query_first(struct query *query, const struct found *from, const json_t *paths);

/* All that the paths lead to, in order. The key "*" stands for each item of a list, and a list at
 * the end stands for its items. A position also yields the list's other items, as unread. */
struct found_list query_each(struct query *query, const struct found *from, const json_t *paths);

/* The values of the first path that has any, with "*" as above. Nothing is unread. */
struct found_list query_values(struct query *query, const struct found *from, const json_t *paths);

/* The items of a list. */
struct found_list query_items(struct query *query, const struct found *list);

/* A condition is an object of paths, each with the value it must have, a list of such values, or
 * {"not": either}. 1, 1.0, "1" and true are the same value, and null stands for a missing or empty
 * one. NULL never holds. */
bool query_holds(struct query *query, const struct found *from, const json_t *condition);
bool query_holds_any(struct query *query, const struct found *from, const json_t *conditions);

bool query_is_condition(const json_t *value);

/* NULL past the last. */
const char *query_path_at(const json_t *paths, size_t index);

/* Whether the path has the key "*". */
bool query_has_wildcard(const char *path);

#endif
