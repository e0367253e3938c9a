/* When each cell of a zone last changed, so that a client is sent only what it lacks. Nothing is
 * kept for a client: its cursor says what it has.
 *
 *     changed_in   | 1 | 1 | 4 | 1 | 3 |      revision 4
 *     cursor at 2            ^       ^        these are sent; the new cursor is at 4
 */
#ifndef SERVICES_WEB_CHANGES_H
#define SERVICES_WEB_CHANGES_H

#include <jansson.h>

#include "common/shelf/census.h"
#include "common/zone/zone.h"

/* Zeroed, it has seen nothing. */
struct changes {
    uint64_t epoch; /* tells its cursors from those of any other */
    uint64_t revision;
    uint64_t stamp; /* the zone's, at that revision */
    enum cell_role *roles;
    struct trace {
        uint64_t digest; /* of all that is shown of the cell */
        uint64_t changed_in;
    } * traces;
};

/* Forgets everything, for a zone that may have other cells. Each epoch is used once. */
void changes_restart(struct changes *changes, const struct zone *zone, uint64_t epoch);

/* Call it whenever the zone may have changed. */
void changes_note(struct changes *changes, const struct zone *zone);

/* The next batch of cells for a client, with `moves`, `cursor`, `reset` and `more` as
 * docs/using/web.md has them. A cursor that is NULL or unknown starts from nothing. The caller
 * releases it. */
json_t *changes_since(const struct changes *changes, const struct zone *zone, const char *cursor);

void changes_free(struct changes *changes);

#endif
