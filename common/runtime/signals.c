#include "common/runtime/signals.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

#include "common/base/clock.h"

enum {
    RECHECK_MS = 50, /* another thread may have taken the signal */
};

static atomic_bool stop_requested;

static void request_stop(int signal_number)
{
    (void)signal_number;
    stop_requested = true;
}

void signals_catch(void)
{
    struct sigaction action = {.sa_handler = request_stop};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
}

bool signals_stop_requested(void)
{
    return stop_requested;
}

void signals_wait(int timeout_ms)
{
    int64_t until_ms = clock_steady_ms() + timeout_ms;
    for (int64_t left_ms = timeout_ms; left_ms > 0 && !stop_requested;
         left_ms = until_ms - clock_steady_ms()) {
        poll(NULL, 0, left_ms < RECHECK_MS ? (int)left_ms : RECHECK_MS);
    }
}
