
#include "common/base/clock.h"
#include "services/cli/operator/chronicle.h"
#include "services/cli/shared/connection.h"

enum {
    FORMAT_TEXT,
    FORMAT_JSON,
};

static const char *const format_names[] = {[FORMAT_TEXT] = "text", [FORMAT_JSON] = "json", NULL};

static struct {
    struct question question;
    int64_t days;
    int format;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "Only this zone", .text = &given.question.zone},
    {"box", "ID", "What happened to this box", .text = &given.question.box_id},
    {"cell", "LABEL", "What came into this cell and left it", .text = &given.question.cell},
    {"receipt", "ID", "What became of this receipt", .text = &given.question.receipt_id},
    {"device", "ID", "What this scanner reported", .text = &given.question.device_id},
    {"days", "N", "Only the last N days", .number = &given.days, .least = 1, .most = 100000},
    {"format", NULL, "How to print it", .choice = &given.format, .choices = format_names},
    {.include = exchange_flags},
    {0},
};

static bool clean_names(struct arena *arena, struct question *question, struct error *error)
{
    return command_clean_name(arena, "--zone", &question->zone, error) &&
           command_clean_name(arena, "--box", &question->box_id, error) &&
           command_clean_name(arena, "--cell", &question->cell, error) &&
           command_clean_name(arena, "--receipt", &question->receipt_id, error) &&
           command_clean_name(arena, "--device", &question->device_id, error) &&
           command_clean_name(arena, "NAME", &question->any, error);
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    static const Reslot__Topic topics[] = {RESLOT__TOPIC__TOPIC_HISTORY,
                                           RESLOT__TOPIC__TOPIC_OUTCOMES};
    struct chronicle chronicle = {.question = given.question};
    struct question *question = &chronicle.question;
    question->any = operands.count > 0 ? operands.items[0] : NULL;
    question->since_ms = given.days > 0 ? clock_wall_ms() - given.days * DAY_MS : 0;
    bool wants_receipts =
        question->box_id == NULL && question->cell == NULL && question->device_id == NULL;
    struct exchange exchange = exchange_given();
    struct error error;
    bool done = clean_names(&chronicle.arena, question, &error) &&
                exchange_read(&exchange, topics, wants_receipts ? 2 : 1, chronicle_take, &chronicle,
                              &error);
    chronicle_sort(&chronicle);
    if (done && given.format == FORMAT_JSON) {
        chronicle_print_json(&chronicle, stdout);
    } else if (done && chronicle.count > 0) {
        chronicle_print_table(&chronicle, stdout);
    } else if (done) {
        puts("The history has nothing of that. It is kept for 90 days, unless the topic was "
             "changed.");
    }
    chronicle_free(&chronicle);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_history = {
    .name = "history",
    .operands = "[NAME]",
    .summary = "Tell what happened to a box, a cell or a receipt",
    .details = "Oldest first, with the time in UTC and the device. NAME is a cell, or the id of\n"
               "a box, receipt, pick, move or device. The history is kept in Kafka for 90 days,\n"
               "and Redis is not needed.\n\n"
               "Examples:\n"
               "  reslot history --box BX-00417\n"
               "  reslot history --zone A --cell A-01-2 --days 7\n"
               "  reslot history --zone A --receipt R1",
    .group = GROUP_FLOOR,
    .flags = flags,
    .run = run,
};
