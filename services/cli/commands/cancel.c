#include <stdio.h>

#include "common/wire/validate.h"
#include "services/cli/shared/connection.h"

static struct {
    const char *zone;
    const char *id;
} given;

static const struct flag flags[] = {
    {"zone", "ZONE", "The receipt's zone", .required = true, .text = &given.zone},
    {"id", "ID", "The receipt's id", .required = true, .text = &given.id},
    {.include = exchange_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    struct exchange exchange = exchange_given();
    struct arena arena = {0};
    struct error error;
    Reslot__Receipt receipt = RESLOT__RECEIPT__INIT;
    receipt.zone = arena_copy_text(&arena, given.zone);
    receipt.receipt_id = arena_copy_text(&arena, given.id);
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
               "CANCELLED. A receipt that has not arrived yet is cancelled when it does. To\n"
               "correct a receipt, or reopen a cancelled one, use 'reslot send --replaces'.\n\n"
               "Example:\n"
               "  reslot cancel --zone A --id R-1001",
    .group = GROUP_FLOOR,
    .flags = flags,
    .run = run,
};
