#include "tests/simulator/batch.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "tests/simulator/seed.h"

static char crash_notice[64];

static void report_crash(int signal_number)
{
    (void)!write(STDERR_FILENO, crash_notice, strlen(crash_notice));
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

static struct batch_result run_job(struct setup *setup, struct batch batch, uint64_t job)
{
    struct batch_result result = {0};
    for (uint64_t i = job; i < batch.count && result.failures < batch.most_failures;
         i += batch.jobs, result.seeds++) {
        uint64_t seed = batch.first + i;
        (void)snprintf(crash_notice, sizeof crash_notice, "seed %" PRIu64 " crashes\n", seed);
        int64_t wrong_picks = setup->wrong_picks;
        struct error error;
        if (!seed_run(setup, seed, &error)) {
            printf("seed %" PRIu64 " fails: %s\n", seed, error.message);
            result.failures++;
        } else if (setup->wrong_picks > wrong_picks) {
            printf("seed %" PRIu64 " has a pick that took the wrong box\n", seed);
        }
    }
    result.cpu_ms = (double)clock() * 1000 / CLOCKS_PER_SEC;
    result.tally = setup->tally;
    result.wrong_picks = setup->wrong_picks;
    return result;
}

static void add(struct batch_result *sum, const struct batch_result *part)
{
    sum->seeds += part->seeds;
    sum->failures += part->failures;
    sum->cpu_ms += part->cpu_ms;
    sum->wrong_picks += part->wrong_picks;
    for (int i = 0; i < HAPPENING_COUNT; i++) {
        sum->tally.counts[i] += part->tally.counts[i];
    }
}

struct batch_result batch_run(struct setup *setup, struct batch batch)
{
    (void)signal(SIGABRT, report_crash);
    (void)signal(SIGSEGV, report_crash);
    size_t size = batch.jobs * sizeof(struct batch_result);
    struct batch_result *results =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (results == MAP_FAILED) {
        memory_exhausted();
    }
    for (uint64_t job = 1; job < batch.jobs; job++) {
        results[job].failures = 1; /* unless it starts, and ends by itself */
        if (fork() == 0) {
            results[job] = run_job(setup, batch, job);
            _exit(0);
        }
    }
    struct batch_result sum = run_job(setup, batch, 0);
    while (wait(NULL) > 0) {
    }
    for (uint64_t job = 1; job < batch.jobs; job++) {
        add(&sum, &results[job]);
    }
    munmap(results, size);
    return sum;
}
