#include <stdio.h>

#include "common/wire/validate.h"
#include "services/cli/shared/connection.h"

static enum exit_code run(const struct command *command, int argc, char **argv)
{
    const char *zone = NULL;
    const char *id = NULL;
    struct flags flags = {0};
    flags_add(&flags,
              (struct flag){"zone", "ZONE", "The receipt's zone", .required = true, .text = &zone});
    flags_add(&flags, (struct flag){"id", "ID", "The receipt's id", .required = true, .text = &id});
    struct connection connection;
    struct exchange exchange = connection_parse_exchange(&connection, command, &flags, argc, argv);

    struct arena arena = {0};
    struct error error;
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.zone = arena_copy_text(&arena, zone);
    receipt.receipt_id = arena_copy_text(&arena, id);
    receipt.cancelled = true;
    bool done = validate_receipt(&arena, &receipt, &error) &&
                exchange_send(&exchange, RESLOT__TOPIC__TOPIC_RECEIPTS, receipt.zone, &receipt.base,
                              &error);
    if (done) {
        printf("Sent the cancellation of receipt %s to zone %s.\n", receipt.receipt_id,
               receipt.zone);
    }
    arena_free(&arena);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_cancel = {
    .name = "cancel",
    .summary = "Withdraw a receipt's boxes that are not put away yet",
    .details = "Boxes already on the shelf stay there, and the receipt's outcome becomes\n"
               "CANCELLED. Cancelling a receipt that is unknown or stored is a dead letter.\n\n"
               "Example:\n"
               "  reslot cancel --zone A --id R-1001",
    .group = GROUP_FLOOR,
    .run = run,
};
