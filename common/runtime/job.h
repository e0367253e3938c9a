/* Work that runs beside its caller, behind a port, so that a simulator can choose when. */
#ifndef COMMON_RUNTIME_JOB_H
#define COMMON_RUNTIME_JOB_H

#include <pthread.h>
#include <stdbool.h>

struct job {
    void (*run)(void *argument);
    void *argument;
    pthread_t thread;
    bool has_thread;
};

enum {
    JOB_UNTIL_DONE = -1,
    JOB_BRIEF_MS = 5, /* most jobs are quick too, and worth waiting for so long */
};

struct job_port {
    void *context;
    void (*begin)(void *context, struct job *job);

    /* Whether the job has run, after waiting up to `wait_ms` for that. Ask until it has. */
    bool (*end)(void *context, struct job *job, int wait_ms);
};

/* Each job gets a thread of its own. If the system has none to give, it runs at once. */
struct job_port job_threads(void);

#endif
