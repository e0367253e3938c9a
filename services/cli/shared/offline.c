#include "services/cli/shared/offline.h"

#include "common/files/field.h"
#include "services/cli/offline/writers.h"
#include "services/cli/shared/method.h"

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
                               const struct result *result) = {[FORMAT_TABLE] = result_write_table,
                                                               [FORMAT_JSON] = result_write_json,
                                                               [FORMAT_CSV] = result_write_csv,
                                                               [FORMAT_HTML] = result_write_html};

void offline_add_flags(struct offline *offline, struct flags *flags, unsigned input_kinds)
{
    *offline = (struct offline){.method = RESLOT_EXACT, .time_limit_ms = DEFAULT_TIME_LIMIT_MS};
    const struct flag own[] = {
        {"format", NULL, "How the plan is written", .choice = &offline->format,
         .choices = format_names},
        method_flag(&offline->method, NULL),
        method_time_limit_flag(&offline->time_limit_ms, METHOD_LONGEST_MS, NULL),
        {"packed", NULL, "Also close every hole inside a brand", .on = &offline->packed},
        {"bom", NULL, "Start CSV with a byte-order mark, which Excel needs for Korean and accents",
         .on = &offline->bom},
    };
    flags_add_all(flags, own, COUNT_OF(own));
    inputs_add_flags(&offline->inputs, flags, input_kinds);
}

enum exit_code offline_run(struct offline *offline, const struct command *command,
                           const char *shelf_path, const char *receipt_path)
{
    struct inputs *inputs = &offline->inputs;
    struct error error;
    if (!inputs_read(inputs, shelf_path, receipt_path, &error)) {
        return command_refuse(command, &error);
    }
    struct reslot_options options = method_options((enum reslot_method)offline->method,
                                                   offline->time_limit_ms, offline->packed);
    struct result result;
    bool done =
        result_solve(&result, &inputs->shelf_file.shelf, &inputs->receipt, &options, &error);
    if (done) {
        if (offline->bom && offline->format == FORMAT_CSV) {
            field_write_bom(stdout);
        }
        writers[offline->format](stdout, &result);
        result_free(&result);
    }
    inputs_free(inputs);
    return done ? EXIT_DONE : command_refuse(command, &error);
}
