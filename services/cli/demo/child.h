/* A process that the demo starts. Its input and output are kept in memory, so there is no file to
 * leave behind, and the kernel ends it if the demo is killed. A zeroed child is not started. */
#ifndef SERVICES_CLI_DEMO_CHILD_H
#define SERVICES_CLI_DEMO_CHILD_H

#include <sys/types.h>

#include "common/base/error.h"

struct child {
    const char *name;
    pid_t pid; /* 0 once it has ended */
    int exit_code;
    int output; /* descriptors */
    int log;
};

struct child_order {
    const char *name;         /* static */
    const char *const *words; /* the program, looked for on PATH, its arguments, then NULL */
    const char *input;        /* or NULL */
    bool discards_output;
};

bool child_start(struct child *child, struct child_order order, struct error *error);
bool child_has_ended(struct child *child);

/* What it has written to standard output so far. The caller frees it. */
char *child_output(const struct child *child);

/* Says that it ended, and with which last words. Returns false. */
bool child_blame(const struct child *child, struct error *error);

/* Kills it if need be, and zeroes it. */
void child_end(struct child *child);

#endif
