/* The process's log: one line an event on standard error, as text or JSON. Users' text is escaped,
 * so it cannot forge a line. Safe from any thread. */
#ifndef COMMON_OBSERVE_LOG_H
#define COMMON_OBSERVE_LOG_H

#include <stdbool.h>

#include "common/base/error.h"

enum log_level {
    LOG_LEVEL_DEBUG,
    LOG_LEVEL_INFO,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_ERROR,
    LOG_LEVEL_OFF,
};

enum log_format {
    LOG_FORMAT_TEXT,
    LOG_FORMAT_JSON,
};

/* Until this is called, warnings and errors are logged as text. */
void log_configure(const char *service, enum log_format format, enum log_level least);

/* `zone` and `receipt_id` may be NULL. */
void log_event(enum log_level level, const char *zone, const char *receipt_id, const char *format,
               ...) PRINTF_LIKE(4, 5);

/* While a thread holds its lines, several share one write. Letting go writes the rest. */
void log_hold(bool hold);

#endif
