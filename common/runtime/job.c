#include "common/runtime/job.h"

#include "common/base/deadline.h"

static void *run(void *argument)
{
    struct job *job = argument;
    job->run(job->argument);
    return NULL;
}

static void begin(void *context, struct job *job)
{
    (void)context;
    job->has_thread = pthread_create(&job->thread, NULL, run, job) == 0;
    if (!job->has_thread) {
        run(job);
    }
}

static bool end(void *context, struct job *job, int wait_ms)
{
    (void)context;
    if (!job->has_thread || wait_ms == JOB_UNTIL_DONE) {
        return !job->has_thread || pthread_join(job->thread, NULL) == 0;
    }
    struct timespec deadline = deadline_in(wait_ms);
    return pthread_clockjoin_np(job->thread, NULL, CLOCK_MONOTONIC, &deadline) == 0;
}

struct job_port job_threads(void)
{
    return (struct job_port){.begin = begin, .end = end};
}
