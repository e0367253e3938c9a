/* The machine's clocks. Logic takes the time as an input and does not call these. */
#ifndef COMMON_BASE_CLOCK_H
#define COMMON_BASE_CLOCK_H

#include <stdint.h>

enum {
    MINUTE_MS = 60 * 1000,
    HOUR_MS = 60 * MINUTE_MS,
    DAY_MS = 24 * HOUR_MS,
};

/* Since 1970: for times that are stored or compared between machines. */
int64_t clock_wall_ms(void);

enum {
    CLOCK_TEXT_SIZE = 32,
};

/* In UTC, to the second: "2026-01-31T08:00:00Z". Empty if it is no such time. */
const char *clock_format(int64_t wall_ms, char text[CLOCK_TEXT_SIZE]);

/* Never goes back: for durations. */
int64_t clock_steady_ns(void);
int64_t clock_steady_ms(void);

#endif
