#include "common/base/clock.h"
#include "services/cli/scanner/next_stop.h"
#include "services/cli/scanner/session.h"
#include "services/cli/shared/connection.h"

static struct session_options given;

static const struct flag flags[] = {
    {"zone", "ZONE", "The zone to work in", .required = true, .text = &given.zone},
    {"device", "NAME", "Claim each move under this name, which no other scanner may use",
     "RESLOT_DEVICE", .text = &given.device},
    {"cart", "N", "How many shelved boxes the worker can carry at once; 1 unless given",
     "RESLOT_CART", .number = &given.cart, .least = 1, .most = MOST_ABOARD},
    {"auto", NULL, "Confirm every move without a scan, for trials", .on = &given.automatic},
    {"pace", "MS", "With --auto: how long each move takes", .number = &given.pace_ms,
     .most = DAY_MS},
    {"count", "N", "Exit after confirming this many moves", .number = &given.most_moves, .least = 1,
     .most = INT32_MAX, .usual = SESSION_NO_LIMIT},
    {"exit-idle", "MS", "Exit when there has been no move to do for this long",
     .number = &given.idle_ms, .most = DAY_MS, .usual = SESSION_NO_LIMIT},
    {.include = connection_flags},
    {0},
};

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    const struct connection *connection = connection_given();
    given.wire = connection->wire;
    if (given.pace_ms > 0 && !given.automatic) {
        return command_misuse(command, "--pace needs --auto");
    }

    struct arena arena = {0};
    struct error error;
    bool done = command_clean_name(&arena, "--zone", &given.zone, &error) &&
                command_clean_name(&arena, "--device", &given.device, &error) &&
                session_run(&connection->kafka, &given, &error);
    arena_free(&arena);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_scanner = {
    .name = "scanner",
    .summary = "Work through a zone's moves with a barcode reader",
    .details = "Shows a move, takes the box and then the cell, and refuses a wrong one. A scan\n"
               "is a line, so a keyboard-wedge reader, typing and a pipe all work. It needs\n"
               "only Kafka, and after a restart goes on with the moves that are still open.\n"
               "In place of a scan:\n\n"
               "  /missing  The box is not there\n"
               "  /blocked  The cell cannot be used\n"
               "  /other    The box went into another cell; scan that next\n"
               "  /skip     Leave this move for later\n"
               "  /find     Do the move of the box or cell scanned next\n"
               "  /quit     Stop\n\n"
               "Examples:\n"
               "  reslot scanner --zone A --device gun-1\n"
               "  reslot scanner --zone A --device gun-2 --cart 4\n"
               "  reslot scanner --zone A --auto --exit-idle 5000",
    .group = GROUP_FLOOR,
    .flags = flags,
    .run = run,
};
