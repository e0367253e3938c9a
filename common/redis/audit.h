/* Looks for settings of a Redis server that can lose data. */
#ifndef COMMON_REDIS_AUDIT_H
#define COMMON_REDIS_AUDIT_H

#include "common/redis/node.h"

/* Logs a warning for each, once for a node. Nothing may be pending on the connection. */
void redis_audit(struct redis_node *node);

#endif
