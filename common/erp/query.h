/* How a mapping points into a document and asks about it. */
#ifndef COMMON_ERP_QUERY_H
#define COMMON_ERP_QUERY_H

#include <jansson.h>
#include <stdbool.h>

/* A path is keys and list positions (from 0) joined by dots: "header.sites.0". NULL if the path is
 * NULL, or the value is missing, null or "". */
const json_t *query_value(const json_t *root, const char *path);

/* A condition is an object of paths, each with the value it must have or a list of such values.
 * 1, 1.0, "1" and true are the same value, and null stands for a missing one. NULL never holds. */
bool query_holds(const json_t *root, const json_t *condition);

bool query_is_condition(const json_t *value);

#endif
