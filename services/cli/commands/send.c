#include <stdio.h>

#include "common/report/plural.h"
#include "common/wire/receipt_message.h"
#include "common/wire/validate.h"
#include "services/cli/shared/connection.h"
#include "services/cli/shared/inputs.h"

static struct {
    const char *zone;
    const char *id;
    const char *replaces;
} given;

static bool send_receipt(const struct exchange *exchange, const struct incoming *incoming,
                         struct error *error)
{
    struct arena arena = {0};
    Reslot__Receipt *receipt = receipt_message(&arena, given.zone, given.id, incoming);
    receipt->replaces = arena_copy_text(&arena, given.replaces == NULL ? "" : given.replaces);
    bool done =
        (given.replaces == NULL ||
         validate_name(&arena, &receipt->replaces, &(struct place){.name = "--replaces"}, error)) &&
        validate_receipt(&arena, receipt, error) &&
        exchange_send(exchange, RESLOT__TOPIC__TOPIC_RECEIPTS, receipt->zone, &receipt->base,
                      error);
    if (done) {
        printf("Sent receipt %s to zone %s: %d %s.\n", receipt->receipt_id, receipt->zone,
               COUNTED(incoming->boxes, "box", "boxes"));
    }
    arena_free(&arena);
    return done;
}

static const struct flag flags[] = {
    {"zone", "ZONE", "The zone that the boxes are for", .required = true, .text = &given.zone},
    {"id", "ID", "The receipt's id, unique within the zone", .required = true, .text = &given.id},
    {"replaces", "ID", "The earlier receipt of the zone that this one corrects",
     .text = &given.replaces},
    {.include = file_flags, .kinds = INPUT_RECEIPT},
    {.include = exchange_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    struct exchange exchange = exchange_given();
    struct inputs inputs = {0};
    struct error error;
    if (!inputs_read(&inputs, NULL, operands.items[0], &error)) {
        return command_refuse(command, &error);
    }
    bool done = send_receipt(&exchange, &inputs.receipt, &error);
    inputs_free(&inputs);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_send = {
    .name = "send",
    .operands = "FILE",
    .summary = "Publish a receipt file",
    .details = "FILE is CSV or .xlsx with the columns brand and boxes, and optionally box_id or\n"
               "box_ids; - is standard input. Sending the same receipt again does no harm. The\n"
               "command ends when Kafka has the receipt; 'reslot status' and\n"
               "'reslot dead-letters list' show what became of it.\n\n"
               "A correction lists all the boxes that arrived, under an id of its own. Those of\n"
               "the replaced receipt that are already put away count towards it.\n\n"
               "Examples:\n"
               "  reslot send --zone A --id R-1001 receipt.csv\n"
               "  reslot send --zone A --id R-1001-1 --replaces R-1001 corrected.csv",
    .group = GROUP_FLOOR,
    .flags = flags,
    .run = run,
};
