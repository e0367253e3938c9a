/* What ingest would make of a message, on standard output. */
#ifndef SERVICES_CLI_PREVIEW_PREVIEW_H
#define SERVICES_CLI_PREVIEW_PREVIEW_H

#include "common/erp/mapping.h"

/* False, with the cause, if the file cannot be read or its message would be a dead letter. */
bool preview_file(const struct mappings *mappings, const char *path, struct error *error);

#endif
