/* What time alone does to a zone: moves fall overdue, claims lapse, deferred inputs and cancelled
 * moves run out. The head has the earliest time of each kind, so a zone is only searched when one
 * is due.
 */
#ifndef SERVICES_EXECUTOR_TIMERS_H
#define SERVICES_EXECUTOR_TIMERS_H

#include "services/executor/executor.h"

/* 0 if nothing will be due. */
int64_t timers_due_ms(const struct executor_settings *settings, const Stored__Head *head);

void timers_run(struct change *change, const struct executor_settings *settings);

#endif
