#include "services/cli/shared/offline.h"

#include "common/files/field.h"
#include "services/cli/offline/shelf_after.h"
#include "services/cli/offline/writers.h"
#include "services/cli/shared/method.h"
#include "services/cli/shared/work_flags.h"

enum {
    DEFAULT_TIME_LIMIT_MS = 1000,
};

enum {
    FORMAT_TABLE,
    FORMAT_JSON,
    FORMAT_CSV,
    FORMAT_HTML,
};

static const char *const format_names[] = {[FORMAT_TABLE] = "table",
                                           [FORMAT_JSON] = "json",
                                           [FORMAT_CSV] = "csv",
                                           [FORMAT_HTML] = "html",
                                           NULL};

static void (*const writers[])(FILE *out,
                               const struct result *result) = {[FORMAT_TABLE] = result_write_table,
                                                               [FORMAT_JSON] = result_write_json,
                                                               [FORMAT_CSV] = result_write_csv,
                                                               [FORMAT_HTML] = result_write_html};

static struct offline given;

const struct flag offline_flags[] = {
    {"format", NULL, "How the plan is written", .choice = &given.format, .choices = format_names},
    {.include = work_flags},
    METHOD_FLAG(&given.method, NULL),
    METHOD_TIME_LIMIT_FLAG(&given.time_limit_ms, DEFAULT_TIME_LIMIT_MS, METHOD_LONGEST_MS, NULL),
    {"packed", NULL, "Also close every hole inside a brand", .on = &given.packed},
    {"bom", NULL, "Start CSV with a byte-order mark, which Excel needs for Korean and accents",
     .on = &given.bom},
    {"shelf-after", "FILE", "Also write the shelf as the plan leaves it, even over the old file",
     .text = &given.after_path},
    {0},
};

const struct offline *offline_given(void)
{
    return &given;
}

bool offline_needs_file(void)
{
    return given.method != RESLOT_EXACT || given.time_limit_ms != DEFAULT_TIME_LIMIT_MS ||
           given.format != FORMAT_TABLE || given.after_path != NULL || work_is_given();
}

static void print_plan(const struct result *result)
{
    if (given.bom && given.format == FORMAT_CSV) {
        field_write_bom(stdout);
    }
    writers[given.format](stdout, result);
}

static bool write_result(const struct result *result, const struct shelf_file *file,
                         struct error *error)
{
    struct replacement after = {0};
    bool done = given.after_path == NULL ||
                shelf_after_draft(&after, given.after_path, file, result, given.bom, error);
    if (done) {
        print_plan(result);
    }
    done = done && (given.after_path == NULL || shelf_after_commit(&after, error));
    replacement_free(&after);
    return done;
}

enum exit_code offline_run(const struct command *command, const char *shelf_path,
                           const char *receipt_path)
{
    struct inputs inputs = {.copies_shelf = given.after_path != NULL};
    const char *others[] = {receipt_path, shelf_path != NULL ? inputs_list_path : NULL};
    struct error error;
    if ((given.after_path != NULL &&
         !shelf_after_check(given.after_path, others, COUNT_OF(others), &error)) ||
        !inputs_read(&inputs, shelf_path, receipt_path, &error)) {
        return command_refuse(command, &error);
    }
    struct reslot_options options =
        method_options((enum reslot_method)given.method, given.time_limit_ms, given.packed);
    struct work work = work_given();
    struct result result;
    bool done =
        result_solve(&result, &inputs.shelf_file.shelf, &inputs.receipt, &options, &work, &error);
    if (done) {
        result.has_route_columns = result.shelf->points != NULL || work_is_given();
        done = write_result(&result, &inputs.shelf_file, &error);
        result_free(&result);
    }
    inputs_free(&inputs);
    return done ? EXIT_DONE : command_refuse(command, &error);
}
