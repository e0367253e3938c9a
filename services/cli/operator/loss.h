/* Whether Redis has lost writes of a zone. The services find that out too, but only while they run.
 */
#ifndef SERVICES_CLI_OPERATOR_LOSS_H
#define SERVICES_CLI_OPERATOR_LOSS_H

#include "common/kafka/exchange.h"
#include "common/store/live.h"

/* Stops the zone if it is behind its checkpoints in Kafka. False if that cannot be told. */
bool loss_check(const struct exchange *exchange, struct live *live, struct error *error);

#endif
