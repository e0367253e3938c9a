/* What the gateway asks of Redis: the things that are on no topic. Safe from any thread.
 *
 * Each call gives HTTP_OK and a document that the caller releases, or another status and the cause.
 */
#ifndef SERVICES_GATEWAY_SHELVES_H
#define SERVICES_GATEWAY_SHELVES_H

#include "common/http/server.h"
#include "common/store/store.h"

struct shelves;

NEVER_NULL struct shelves *shelves_create(struct store store, struct redis_port redis);
void shelves_destroy(struct shelves *shelves);

struct finding {
    enum http_status status;
    json_t *document;
    struct error error;
};

/* It has no document. */
struct finding shelves_find_zone(struct shelves *shelves, const char *zone);

/* In walking order, from that cell on. */
struct finding shelves_find_labels(struct shelves *shelves, const char *zone, int32_t first);

/* The cell of that label, and `span` cells on either side. */
struct finding shelves_find_cells(struct shelves *shelves, const char *zone, const char *label,
                                  int32_t span);

/* For as long as the zone remembers the receipt's id. */
struct finding shelves_find_outcome(struct shelves *shelves, const char *zone,
                                    const char *receipt_id);

#endif
