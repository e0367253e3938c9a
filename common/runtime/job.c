#include "common/runtime/job.h"

#include <stdint.h>
#include <time.h>

#include "common/base/memory.h"

static void *run(void *argument)
{
    struct job *job = argument;
    job->run(job->argument);
    return NULL;
}

static void begin(void *context, struct job *job)
{
    (void)context;
    if (pthread_create(&job->thread, NULL, run, job) != 0) {
        memory_exhausted();
    }
}

static bool end(void *context, struct job *job, int wait_ms)
{
    (void)context;
    if (wait_ms == JOB_UNTIL_DONE) {
        return pthread_join(job->thread, NULL) == 0;
    }
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    int64_t ns = deadline.tv_nsec + (int64_t)wait_ms * 1000000;
    deadline = (struct timespec){deadline.tv_sec + ns / 1000000000, ns % 1000000000};
    return pthread_timedjoin_np(job->thread, NULL, &deadline) == 0;
}

struct job_port job_threads(void)
{
    return (struct job_port){.begin = begin, .end = end};
}
