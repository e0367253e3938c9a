/* The mapping files of an ingest service. */
#ifndef SERVICES_INGEST_MAPPINGS_H
#define SERVICES_INGEST_MAPPINGS_H

#include "services/ingest/ingest.h"

/* Reads the files and their tables of items. The mapping for ERPNext is always there, after them.
 * After a failure there is nothing to free. */
bool mappings_load(struct ingest *ingest, const char *const *paths, size_t count,
                   struct error *error);
void mappings_free(struct ingest *ingest);

#endif
