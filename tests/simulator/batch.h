/* Many seeds, shared among processes. */
#ifndef TESTS_SIMULATOR_BATCH_H
#define TESTS_SIMULATOR_BATCH_H

#include "tests/simulator/world.h"

struct batch {
    uint64_t first, count;
    uint64_t jobs;
    int most_failures; /* then a job gives up */
};

struct batch_result {
    uint64_t seeds;
    int failures;
    double cpu_ms;
    struct tally tally;
    int64_t wrong_picks;
};

/* Prints a line for each seed that fails, crashes or has a wrong pick. */
struct batch_result batch_run(struct setup *setup, struct batch batch);

#endif
