#include "services/cli/plan/planning.h"

#include "common/files/field.h"
#include "services/cli/plan/writers.h"

enum {
    DEFAULT_TIME_LIMIT_MS = 1000,
};

enum format {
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
                               const struct result *result) = {[FORMAT_TABLE] = write_table,
                                                               [FORMAT_JSON] = write_json,
                                                               [FORMAT_CSV] = write_csv,
                                                               [FORMAT_HTML] = write_html};

void planning_add_flags(struct planning *planning, struct flags *flags, unsigned input_kinds)
{
    *planning = (struct planning){.method = RESLOT_EXACT, .time_limit_ms = DEFAULT_TIME_LIMIT_MS};
    const struct flag own[] = {
        {"format", NULL, "How the plan is written", .choice = &planning->format,
         .choices = format_names},
        {"method", NULL, "The fewest relocations, or the paper's quicker assignment",
         .choice = &planning->method, .choices = result_method_names},
        {"time-limit", "MS", "When the exact method settles for the best plan so far; 0 is at once",
         .number = &planning->time_limit_ms, .most = PLANNING_LONGEST_MS},
        {"packed", NULL, "Also close every hole inside a brand", .on = &planning->packed},
        {"bom", NULL, "Start CSV with a byte-order mark, which Excel needs for Korean and accents",
         .on = &planning->bom},
    };
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        flags_add(flags, own[i]);
    }
    inputs_add_flags(&planning->inputs, flags, input_kinds);
}

struct reslot_options planning_options(enum reslot_method method, int64_t time_limit_ms,
                                       bool packed)
{
    return (struct reslot_options){
        .method = method,
        .time_limit_ms = (int32_t)time_limit_ms,
        .effort_limit = time_limit_ms == 0, /* to the solver, no time means no limit */
        .packed = packed,
    };
}

enum exit_code planning_run(struct planning *planning, const struct command *command,
                            const char *shelf_path, const char *receipt_path)
{
    struct inputs *inputs = &planning->inputs;
    struct error error;
    if (!inputs_read(inputs, shelf_path, receipt_path, &error)) {
        return command_refuse(command, &error);
    }
    struct reslot_options options = planning_options((enum reslot_method)planning->method,
                                                     planning->time_limit_ms, planning->packed);
    struct result result;
    bool done =
        result_solve(&result, &inputs->shelf_file.shelf, &inputs->receipt, &options, &error);
    if (done) {
        if (planning->bom && planning->format == FORMAT_CSV) {
            field_write_bom(stdout);
        }
        writers[planning->format](stdout, &result);
        result_free(&result);
    }
    inputs_free(inputs);
    return done ? EXIT_DONE : command_refuse(command, &error);
}
