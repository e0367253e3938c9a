#include "common/base/limits.h"
#include "common/shelf/sample.h"
#include "services/cli/savings/history.h"
#include "services/cli/savings/scores.h"
#include "services/cli/savings/trade.h"
#include "services/cli/shared/inputs.h"
#include "services/cli/shared/method.h"

enum {
    DEFAULT_DAYS = 365,
    MOST_DAYS = 3650,
    DEFAULT_TURNS = 4,
    MOST_TURNS = 365,
    DEFAULT_TIME_LIMIT_MS = 50, /* a year at three levels then takes a minute at most */
};

enum format {
    FORMAT_TABLE,
    FORMAT_JSON,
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

struct results {
    struct trial_score scores[COUNT_OF(usual_levels)];
    size_t count;
};

static const char *const formats[] = {[FORMAT_TABLE] = "table", [FORMAT_JSON] = "json", NULL};

static const struct flag flags[] = {
    {"shelf", "FILE", "Start from this shelf, not a made-up one", .text = &given.shelf_path},
    {"history", "FILE", "Replay these receipts and picks, not seeded ones; needs --shelf",
     .text = &given.history_path},
    {"cells", "N", "Cells of the made-up shelf (default 7000)", .number = &given.cells, .least = 1,
     .most = LIMIT_ZONE_CELLS},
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
    {"time-limit", "MS", "For each exact plan", .number = &given.time_limit_ms,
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
    if (given.history_path == NULL) {
        return NULL;
    }
    if (given.percent_full + given.days + given.turns > 0) {
        return "--full, --days and --turns shape seeded trade, so they do not go with --history";
    }
    return given.shelf_path == NULL ? "--history needs the --shelf that it starts from" : NULL;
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
    bool done = trade_run(&trade, &shelf, settings, score, error);
    shelf_free(&shelf);
    return done;
}

static bool parse_history(struct inputs *inputs, struct source *source,
                          struct file_options *options, struct error *error)
{
    return history_file_parse(inputs->context, source, options, &inputs->shelf_file.shelf, error);
}

static bool simulate(const struct inputs *inputs, struct results *results, struct error *error)
{
    struct trial_settings settings = {
        method_options(RESLOT_EXACT, given.time_limit_ms, given.packed), (uint64_t)given.seed};
    if (given.history_path != NULL) {
        results->count = 1;
        return history_run(inputs->context, &inputs->shelf_file.shelf, &settings, results->scores,
                           error);
    }
    if (given.percent_full > 0) {
        results->count = 1;
        return trade_at(inputs, (int32_t)given.percent_full, &settings, results->scores, error);
    }
    results->count = COUNT_OF(usual_levels);
    bool done = true;
    for (size_t i = 0; i < COUNT_OF(usual_levels) && done; i++) {
        done = trade_at(inputs, usual_levels[i], &settings, &results->scores[i], error);
    }
    return done;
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
    struct results results;
    bool done = inputs_read(&inputs, given.shelf_path, given.history_path, &error) &&
                simulate(&inputs, &results, &error);
    history_free(&history);
    inputs_free(&inputs);
    if (!done) {
        return command_refuse(command, &error);
    }
    if (given.format == FORMAT_JSON) {
        scores_write_json(stdout, results.scores, results.count);
    } else {
        scores_write_table(stdout, results.scores, results.count);
    }
    return EXIT_DONE;
}

const struct command command_simulate = {
    .name = "simulate",
    .summary = "Compare the two methods over a year of receipts and picks",
    .details = "Each method plans the same receipts on its own copy of the shelf, and the same\n"
               "boxes are picked from both. The trade is seeded, or comes from a history: CSV\n"
               "with the columns event (receipt or pick), brand and boxes, oldest first.\n\n"
               "Examples:\n"
               "  reslot simulate\n"
               "  reslot simulate --shelf shelf.csv --history history.csv",
    .group = GROUP_TRY,
    .flags = flags,
    .run = run,
};
