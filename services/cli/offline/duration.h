/* A working time in words. */
#ifndef SERVICES_CLI_OFFLINE_DURATION_H
#define SERVICES_CLI_OFFLINE_DURATION_H

enum {
    DURATION_SIZE = 48,
};

/* "45 s", "3 min 20 s" or "2 h 5 min". */
const char *duration_text(double seconds, char text[DURATION_SIZE]);

#endif
