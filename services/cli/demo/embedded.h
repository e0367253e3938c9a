/* librdkafka's mock cluster as a broker for trials: on a free loopback port, and in memory. Give it
 * a process of its own, because a client's mistake can abort it. */
#ifndef SERVICES_CLI_DEMO_EMBEDDED_H
#define SERVICES_CLI_DEMO_EMBEDDED_H

#include "common/base/error.h"

struct embedded_broker;

struct embedded_broker *embedded_broker_start(struct error *error);
void embedded_broker_stop(struct embedded_broker *broker);

/* HOST:PORT */
const char *embedded_broker_address(const struct embedded_broker *broker);

#endif
