/* What leaves an engine: messages, log lines and figures. */
#ifndef COMMON_RUNTIME_OUTPUT_H
#define COMMON_RUNTIME_OUTPUT_H

#include "common/runtime/engine_state.h"

/* Sends a message as it is. */
void output_send(struct engine *engine, const Reslot__Envelope *message);

/* Sends stored messages in the format that the service is to write. */
void output_publish(struct engine *engine, struct arena *arena, const struct envelopes *messages);

/* Sends the dead letter of an input that no zone has stored. */
void output_refuse(struct engine *engine, struct arena *arena, const struct input *input,
                   const char *cause);

/* The outcomes alone, for an input whose message has its dead letter. */
void output_reject(struct engine *engine, struct arena *arena, const struct input *input,
                   const char *cause);

/* Logs and counts what a committed change did. */
void output_report(struct engine *engine, const char *zone, const struct change *change);

/* A warning, unless there was one just now. */
void output_complain(struct engine *engine, const char *zone, const char *what, const char *cause);

/* Whether the call succeeded. If not it is logged, now and then, and counted. */
bool output_check_call(struct engine *engine, const char *zone, const struct redis_call *call);

#endif
