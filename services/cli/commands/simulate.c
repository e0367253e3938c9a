#include <stdlib.h>
#include <unistd.h>

#include "common/base/limits.h"
#include "common/shelf/sample.h"
#include "services/cli/savings/made_up_floor.h"
#include "services/cli/savings/scores.h"
#include "services/cli/savings/trade.h"
#include "services/cli/shared/inputs.h"
#include "services/cli/shared/method.h"
#include "services/cli/shared/work_flags.h"

enum {
    DEFAULT_DAYS = 365,
    MOST_DAYS = 3650,
    DEFAULT_TURNS = 4,
    MOST_TURNS = 365,
    DEFAULT_TIME_LIMIT_MS = 50, /* a year at three levels then takes two minutes at most */
    QUIET_MS = 1000,            /* before the progress line shows */
};

enum {
    FORMAT_TABLE,
    FORMAT_JSON,
    FORMAT_HTML,
};

static const int32_t usual_levels[] = {80, 90, 97};

static struct {
    const char *history_path;
    const char *shelf_path;
    int64_t seed;
    int64_t time_limit_ms;
    bool packed;
    int format;

    /* 0 if not given */
    int64_t cells;
    int64_t brands;
    int64_t percent_full;
    int64_t days;
    int64_t turns;
} given;

static struct {
    struct trial_score scores[COUNT_OF(usual_levels)];
    size_t begun;
    size_t count;
    int64_t quiet_until_ns;
    int percent_shown; /* 0 while there is no progress line */
} trials;

static const char *const formats[] = {
    [FORMAT_TABLE] = "table", [FORMAT_JSON] = "json", [FORMAT_HTML] = "html", NULL};

static void (*const writers[])(FILE *out,
                               const struct scores *scores) = {[FORMAT_TABLE] = scores_write_table,
                                                               [FORMAT_JSON] = scores_write_json,
                                                               [FORMAT_HTML] = scores_write_html};

static const struct flag flags[] = {
    {"shelf", "FILE", "Start from this shelf, not a made-up one", .text = &given.shelf_path},
    {"history", "FILE", "Replay these receipts and picks, not seeded ones",
     .text = &given.history_path},
    {"cells", "N", "Cells of the made-up shelf (7000, or to fit); with --shelf, a FILE as in plan",
     .text = &inputs_list_path, .number = &given.cells, .least = 1, .most = LIMIT_ZONE_CELLS},
    {"brands", "N", "Brands of the made-up shelf (default 60)", .number = &given.brands, .least = 1,
     .most = LIMIT_ZONE_BRANDS},
    {"full", "PERCENT", "Seeded trade at this level alone, not at 80, 90 and 97",
     .number = &given.percent_full, .least = 1, .most = 100},
    {"days", "N", "Days of seeded trade (default 365)", .number = &given.days, .least = 1,
     .most = MOST_DAYS},
    {"turns", "N", "Times that seeded trade sells the stock in a year (default 4)",
     .number = &given.turns, .least = 1, .most = MOST_TURNS},
    {"seed", "N", "Another seed gives another year", .number = &given.seed, .most = INT32_MAX,
     .usual = 1},
    {.include = work_flags, .kinds = WORK_PACE},
    {"time-limit", "MS", "For each plan that is searched for", .number = &given.time_limit_ms,
     .most = METHOD_LONGEST_MS, .usual = DEFAULT_TIME_LIMIT_MS},
    {"packed", NULL, "Every plan also closes every hole", .on = &given.packed},
    {"format", NULL, "How the figures are written", .choice = &given.format, .choices = formats},
    {.include = file_flags},
    {0},
};

static const char *find_conflict(void)
{
    if (given.shelf_path != NULL && given.cells + given.brands > 0) {
        return "--cells and --brands shape a made-up shelf, so they do not go with --shelf";
    }
    if (given.shelf_path == NULL && inputs_list_path != NULL) {
        return "--cells takes a whole number, or with --shelf a list of cells";
    }
    if (given.history_path == NULL) {
        return NULL;
    }
    if (given.percent_full + given.days + given.turns > 0) {
        return "--full, --days and --turns shape seeded trade, so they do not go with --history";
    }
    return given.brands > 0 ? "a history has its own brands, so --brands does not go with it"
                            : NULL;
}

static int32_t given_or(int64_t number, int32_t usual)
{
    return number > 0 ? (int32_t)number : usual;
}

static bool trade_at(const struct inputs *inputs, int32_t percent_full,
                     const struct trial_settings *settings, struct trial_score *score,
                     struct error *error)
{
    struct trade trade = {given_or(given.days, DEFAULT_DAYS), given_or(given.turns, DEFAULT_TURNS),
                          percent_full};
    if (given.shelf_path != NULL) {
        return trade_run(&trade, &inputs->shelf_file.shelf, settings, score, error);
    }
    struct sample_shape shape = {given_or(given.cells, SAMPLE_SHOP.cells),
                                 given_or(given.brands, SAMPLE_SHOP.brands), percent_full};
    struct shelf shelf = {0};
    sample_shelf(&shelf, shape, &(struct random){~settings->seed});
    made_up_floor_place(&shelf);
    bool done = trade_run(&trade, &shelf, settings, score, error);
    shelf_free(&shelf);
    return done;
}

static bool parse_history(struct inputs *inputs, struct source *source,
                          struct file_options *options, struct error *error)
{
    return history_file_parse(inputs->context, source, options, &inputs->shelf_file.shelf, error);
}

static void show_progress(double share_done)
{
    int percent = (int)(100 * ((double)trials.begun - 1 + share_done) / (double)trials.count);
    if (percent > trials.percent_shown && clock_steady_ns() > trials.quiet_until_ns &&
        isatty(STDERR_FILENO)) {
        fprintf(stderr, "\rSimulating: %d%%", trials.percent_shown = percent);
    }
}

static bool simulate(struct inputs *inputs, struct history *history, struct error *error)
{
    struct trial_settings settings = {
        method_options(RESLOT_EXACT, given.time_limit_ms, given.packed), work_given(),
        (uint64_t)given.seed, show_progress};
    struct shelf *shelf = &inputs->shelf_file.shelf;
    trials.quiet_until_ns = clock_steady_ns() + (int64_t)QUIET_MS * 1000000;
    trials.count =
        given.history_path != NULL || given.percent_full > 0 ? 1 : COUNT_OF(usual_levels);
    if (given.history_path != NULL) {
        return (given.shelf_path != NULL ||
                made_up_floor_stock(shelf, history, (int32_t)given.cells, settings.seed, error)) &&
               trial_replay(history, shelf, &settings, &trials.scores[trials.begun++], error);
    }
    bool done = true;
    for (size_t i = 0; i < trials.count && i < COUNT_OF(usual_levels) && done; i++) {
        done = trade_at(inputs, given_or(given.percent_full, usual_levels[i]), &settings,
                        &trials.scores[trials.begun++], error);
    }
    return done;
}

static void report(const struct shelf *shelf)
{
    struct arena arena = {0};
    struct scores scores = {trials.scores, trials.count, work_given(),
                            "The trade is invented, not recorded from a warehouse.",
                            made_up_floor_text};
    if (given.history_path != NULL) {
        scores.trade = "The receipts and picks are from a history, and each pick takes a random "
                       "box of its brand.";
    }
    if (given.shelf_path != NULL) {
        scores.floor =
            shelf->points != NULL
                ? "Distances are from the shelf's x and y."
                : arena_format(
                      &arena,
                      "The shelf has no x and y, so it is one line of cells, each %g m wide.",
                      scores.work.cell_width_m);
    }
    writers[given.format](stdout, &scores);
    arena_free(&arena);
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct history history = {0};
    struct inputs inputs = {.parse_second = parse_history, .context = &history};
    const char *conflict = find_conflict();
    if (conflict != NULL) {
        return command_misuse(command, "%s", conflict);
    }
    struct error error;
    bool done = inputs_read(&inputs, given.shelf_path, given.history_path, &error) &&
                simulate(&inputs, &history, &error);
    if (trials.percent_shown > 0) {
        fputs("\r\033[K", stderr);
    }
    if (done) {
        report(&inputs.shelf_file.shelf);
    }
    for (size_t i = 0; i < trials.begun; i++) {
        free(trials.scores[i].milestones);
    }
    history_free(&history);
    inputs_free(&inputs);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_simulate = {
    .name = "simulate",
    .summary = "Count the hours that each way to plan takes over a year",
    .details = "The assignment, the fewest moves and the least time each plan the same receipts\n"
               "on their own copy of the shelf, and the same boxes are picked from all three.\n"
               "The trade is seeded, or comes from a history: CSV or .xlsx with the columns day\n"
               "or date, event (stock, receipt or pick), brand and boxes, oldest first. Without\n"
               "--shelf, the history's first stock is laid out on a made-up floor.\n\n"
               "Examples:\n"
               "  reslot simulate\n"
               "  reslot simulate --history history.csv --cart 4 --format html > savings.html\n"
               "  reslot simulate --shelf shelf.csv --history history.csv",
    .group = GROUP_TRY,
    .flags = flags,
    .run = run,
};
