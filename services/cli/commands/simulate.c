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

struct request {
    struct inputs inputs;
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
};

struct results {
    struct trial_score scores[COUNT_OF(usual_levels)];
    size_t count;
};

static void add_flags(struct request *request, struct flags *flags)
{
    static const char *const formats[] = {[FORMAT_TABLE] = "table", [FORMAT_JSON] = "json", NULL};
    const struct flag own[] = {
        {"shelf", "FILE", "Start from this shelf, not a made-up one", .text = &request->shelf_path},
        {"history", "FILE", "Replay these receipts and picks, not seeded ones; needs --shelf",
         .text = &request->inputs.history_path},
        {"cells", "N", "Cells of the made-up shelf (default 7000)", .number = &request->cells,
         .least = 1, .most = LIMIT_ZONE_CELLS},
        {"brands", "N", "Brands of the made-up shelf (default 60)", .number = &request->brands,
         .least = 1, .most = LIMIT_ZONE_BRANDS},
        {"full", "PERCENT", "Seeded trade at this level alone, not at 80, 90 and 97",
         .number = &request->percent_full, .least = 1, .most = 100},
        {"days", "N", "Days of seeded trade (default 365)", .number = &request->days, .least = 1,
         .most = MOST_DAYS},
        {"turns", "N", "Times that seeded trade sells the stock in a year (default 4)",
         .number = &request->turns, .least = 1, .most = MOST_TURNS},
        {"seed", "N", "Another seed gives another year", .number = &request->seed,
         .most = INT32_MAX},
        {"time-limit", "MS", "For each exact plan", .number = &request->time_limit_ms,
         .most = METHOD_LONGEST_MS},
        {"packed", NULL, "Every plan also closes every hole", .on = &request->packed},
        {"format", NULL, "How the figures are written", .choice = &request->format,
         .choices = formats},
    };
    flags_add_all(flags, own, COUNT_OF(own));
    inputs_add_flags(&request->inputs, flags, INPUT_SHELF | INPUT_RECEIPT);
}

static const char *find_conflict(const struct request *request)
{
    if (request->shelf_path != NULL && request->cells + request->brands > 0) {
        return "--cells and --brands shape a made-up shelf, so they do not go with --shelf";
    }
    if (request->inputs.history_path == NULL) {
        return NULL;
    }
    if (request->percent_full + request->days + request->turns > 0) {
        return "--full, --days and --turns shape seeded trade, so they do not go with --history";
    }
    return request->shelf_path == NULL ? "--history needs the --shelf that it starts from" : NULL;
}

static int32_t given_or(int64_t given, int32_t usual)
{
    return given > 0 ? (int32_t)given : usual;
}

static bool trade_at(const struct request *request, int32_t percent_full,
                     const struct trial_settings *settings, struct trial_score *score,
                     struct error *error)
{
    struct trade trade = {given_or(request->days, DEFAULT_DAYS),
                          given_or(request->turns, DEFAULT_TURNS), percent_full};
    if (request->shelf_path != NULL) {
        return trade_run(&trade, &request->inputs.shelf_file.shelf, settings, score, error);
    }
    struct sample_shape shape = {given_or(request->cells, SAMPLE_SHOP.cells),
                                 given_or(request->brands, SAMPLE_SHOP.brands), percent_full};
    struct shelf shelf = {0};
    sample_shelf(&shelf, shape, &(struct random){~settings->seed});
    bool done = trade_run(&trade, &shelf, settings, score, error);
    shelf_free(&shelf);
    return done;
}

static bool simulate(const struct request *request, struct results *results, struct error *error)
{
    struct trial_settings settings = {
        method_options(RESLOT_EXACT, request->time_limit_ms, request->packed),
        (uint64_t)request->seed};
    const struct inputs *inputs = &request->inputs;
    if (inputs->history_path != NULL) {
        results->count = 1;
        return history_run(&inputs->history, &inputs->shelf_file.shelf, &settings, results->scores,
                           error);
    }
    if (request->percent_full > 0) {
        results->count = 1;
        return trade_at(request, (int32_t)request->percent_full, &settings, results->scores, error);
    }
    results->count = COUNT_OF(usual_levels);
    bool done = true;
    for (size_t i = 0; i < COUNT_OF(usual_levels) && done; i++) {
        done = trade_at(request, usual_levels[i], &settings, &results->scores[i], error);
    }
    return done;
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    struct request request = {.seed = 1, .time_limit_ms = DEFAULT_TIME_LIMIT_MS};
    struct flags flags = {0};
    add_flags(&request, &flags);
    command_parse(command, &flags, argc, argv);
    const char *conflict = find_conflict(&request);
    if (conflict != NULL) {
        return command_misuse(command, "%s", conflict);
    }
    struct error error;
    struct results results;
    bool done = inputs_read(&request.inputs, request.shelf_path, NULL, &error) &&
                simulate(&request, &results, &error);
    inputs_free(&request.inputs);
    if (!done) {
        return command_refuse(command, &error);
    }
    if (request.format == FORMAT_JSON) {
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
    .run = run,
};
