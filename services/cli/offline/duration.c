#include "services/cli/offline/duration.h"

#include <inttypes.h>
#include <stdio.h>

const char *duration_text(double seconds, char text[DURATION_SIZE])
{
    int64_t whole = (int64_t)(seconds + 0.5);
    int64_t minutes = (whole + 30) / 60;
    if (whole < 60) {
        snprintf(text, DURATION_SIZE, "%" PRId64 " s", whole);
    } else if (whole < 3600) {
        snprintf(text, DURATION_SIZE, "%" PRId64 " min %" PRId64 " s", whole / 60, whole % 60);
    } else {
        snprintf(text, DURATION_SIZE, "%" PRId64 " h %" PRId64 " min", minutes / 60, minutes % 60);
    }
    return text;
}
