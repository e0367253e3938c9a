/* Follows the journal's one partition, in no group. kafka/port.h describes the calls. */
#ifndef COMMON_KAFKA_TAIL_H
#define COMMON_KAFKA_TAIL_H

#include "common/kafka/port.h"
#include "common/kafka/settings.h"

struct tail;

/* Does not wait for a broker. NULL if the settings are wrong. */
struct tail *tail_create(const struct kafka_settings *settings, struct error *error);
void tail_destroy(struct tail *tail);

/* It does not wait out the timeout if no broker takes connections, or the topic is missing. */
enum kafka_result tail_end(struct tail *tail, int timeout_ms, int64_t *offset, struct error *error);

void tail_read(struct tail *tail, int64_t offset, int wait_ms, kafka_visit *visit, void *context);

#endif
