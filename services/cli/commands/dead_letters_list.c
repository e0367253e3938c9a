#include <stdio.h>

#include "services/cli/dead_letters/print.h"
#include "services/cli/shared/letter_filter.h"

enum {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_RAW,
};

static const char *const format_names[] = {
    [FORMAT_TEXT] = "text", [FORMAT_JSON] = "json", [FORMAT_RAW] = "raw", NULL};

static struct {
    int format;
    bool pending;
} given;

static void print(const struct letters *letters)
{
    if (given.format == FORMAT_JSON) {
        letters_print_json(letters);
    } else if (letters->count == 0) {
        fputs("No dead letters.\n", given.format == FORMAT_TEXT ? stdout : stderr);
    } else if (given.format == FORMAT_RAW) {
        fwrite(letters->items[0].value.data, 1, letters->items[0].value.len, stdout);
    } else {
        letters_print_text(letters);
    }
}

static const struct flag flags[] = {
    {"format", NULL, "raw is the original value of one ID", .choice = &given.format,
     .choices = format_names},
    {"pending", NULL, "Only those not replayed", .on = &given.pending},
    {.include = letter_filter_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    struct letter_filter filter = letter_filter_given(operands);
    struct exchange exchange = exchange_given();
    if (given.format == FORMAT_RAW && filter.id_count != 1) {
        return command_misuse(command, "--format raw needs exactly one ID");
    }

    struct letters letters;
    struct error error;
    bool done = letters_read(&letters, &exchange, &filter, &error);
    if (done) {
        if (given.pending) {
            letters_keep_pending(&letters);
        }
        print(&letters);
    }
    letters_free(&letters);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_dead_letters_list = {
    .name = "dead-letters list",
    .operands = "[ID...]",
    .summary = "Show refused messages, with their causes",
    .details = "Oldest first, each with its ID, where it came from and whether it has been\n"
               "replayed. A replay that is refused again is a new dead letter.\n\n"
               "Examples:\n"
               "  reslot dead-letters list --zone A --pending\n"
               "  reslot dead-letters list --format raw 0:17 > receipt.json",
    .group = GROUP_OPERATE,
    .flags = flags,
    .run = run,
};
