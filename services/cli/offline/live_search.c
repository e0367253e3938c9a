#include "services/cli/offline/live_search.h"

#include <stdio.h>
#include <unistd.h>

#include "common/base/clock.h"
#include "common/report/plural.h"
#include "services/cli/offline/duration.h"

enum {
    QUIET_MS = 2000,
    LINE_EVERY_MS = 250,
    LINE_SIZE = 80, /* a line that wrapped could not be overwritten */
    ECHO_WIDTH = 2, /* of the terminal's "^C" */
};

static volatile sig_atomic_t is_interrupted;

static void interrupt(int signal_number)
{
    (void)signal_number;
    is_interrupted = 1;
}

static void show(struct live_search *search, const struct reslot_progress *progress, int64_t now_ms)
{
    char work[DURATION_SIZE] = "";
    char line[LINE_SIZE];
    bool has_route = progress->seconds >= 0;
    (void)snprintf(
        line, sizeof line, "%d s: %s%s%d %s, at least %d. Ctrl-C stops.",
        (int)((now_ms - search->started_ms) / 1000),
        has_route ? duration_text(progress->seconds, work) : "", has_route ? " of work, " : "",
        COUNTED(progress->relocations, "relocation", "relocations"), progress->lower_bound);
    search->line_width = fprintf(stderr, "\r%-*s", search->line_width, line) - 1;
}

static bool observe(void *context, const struct reslot_progress *progress)
{
    struct live_search *search = context;
    int64_t now_ms = clock_steady_ms();
    if (now_ms >= search->next_line_ms && !is_interrupted) {
        search->next_line_ms = now_ms + LINE_EVERY_MS;
        show(search, progress, now_ms);
    }
    return !is_interrupted;
}

void live_search_begin(struct live_search *search, struct reslot_settings *settings)
{
    int64_t now_ms = clock_steady_ms();
    *search =
        (struct live_search){.started_ms = now_ms,
                             .next_line_ms = isatty(STDERR_FILENO) ? now_ms + QUIET_MS : INT64_MAX};
    reslot_settings_set_observer(settings, observe, search);
    is_interrupted = 0;
    /* A shell has its background jobs ignore Ctrl-C, which is meant for another program. */
    sigaction(SIGINT, NULL, &search->before);
    if (search->before.sa_handler != SIG_IGN) {
        struct sigaction action = {.sa_handler = interrupt};
        sigaction(SIGINT, &action, NULL);
    }
}

void live_search_end(struct live_search *search)
{
    sigaction(SIGINT, &search->before, NULL);
    if (search->line_width > 0) {
        (void)fprintf(stderr, "\r%*s\r", search->line_width + ECHO_WIDTH, "");
    }
    if (is_interrupted) {
        (void)fputs("reslot: interrupted; this is the best plan so far\n", stderr);
    }
}
