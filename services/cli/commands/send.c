#include <stdio.h>

#include "common/report/plural.h"
#include "common/wire/receipt_message.h"
#include "common/wire/validate.h"
#include "services/cli/shared/connection.h"
#include "services/cli/shared/inputs.h"

static bool send_receipt(const struct exchange *exchange, const char *zone, const char *id,
                         const struct incoming *incoming, struct error *error)
{
    struct arena arena = {0};
    Reslot__Receipt *receipt = receipt_message(&arena, zone, id, incoming);
    bool done = validate_receipt(&arena, receipt, error) &&
                exchange_send(exchange, RESLOT__TOPIC__TOPIC_RECEIPTS, receipt->zone,
                              &receipt->base, error);
    if (done) {
        printf("Sent receipt %s to zone %s: %d %s.\n", receipt->receipt_id, receipt->zone,
               COUNTED(incoming->boxes, "box", "boxes"));
    }
    arena_free(&arena);
    return done;
}

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    const char *id = NULL;
    struct inputs inputs = {0};
    struct flags flags = {0};
    flags_add(&flags, (struct flag){"zone", "ZONE", "The zone that the boxes are for",
                                    .required = true, .text = &zone});
    flags_add(&flags, (struct flag){"id", "ID", "The receipt's id, unique within the zone",
                                    .required = true, .text = &id});
    inputs_add_flags(&inputs, &flags, INPUT_RECEIPT);
    struct connection connection;
    struct exchange exchange = connection_parse_exchange(&connection, command, &flags, argc, argv);

    struct error error;
    if (!inputs_read(&inputs, NULL, flags.operands[0], &error)) {
        return command_refuse(command, &error);
    }
    bool done = send_receipt(&exchange, zone, id, &inputs.receipt, &error);
    inputs_free(&inputs);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_send = {
    .name = "send",
    .operands = "FILE",
    .summary = "Publish a receipt file",
    .details = "FILE is CSV with the columns brand and boxes, and optionally box_id or box_ids;\n"
               "- is standard input. Sending the same receipt again does no harm. The command\n"
               "ends when Kafka has the receipt; 'reslot status' and 'reslot dead-letters list'\n"
               "show what became of it.\n\n"
               "Example:\n"
               "  reslot send --zone A --id R-1001 receipt.csv",
    .group = GROUP_FLOOR,
    .run = run,
};
