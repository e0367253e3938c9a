#include <stdio.h>

#include "common/runtime/signals.h"
#include "services/cli/command.h"
#include "services/cli/demo/embedded.h"

static enum exit_code run(const struct command *command, struct operands operands)
{
    (void)operands;
    signals_catch();
    struct error error;
    struct embedded_broker *broker = embedded_broker_start(&error);
    if (broker == NULL) {
        return command_refuse(command, &error);
    }
    puts(embedded_broker_address(broker));
    fflush(stdout);
    fputs("This broker is for trials: it forgets old messages, and all of them when it stops.\n",
          stderr);
    while (!signals_stop_requested()) {
        signals_wait(1000);
    }
    embedded_broker_stop(broker);
    return EXIT_DONE;
}

const struct command command_broker = {
    .name = "broker",
    .summary = "Run an embedded Kafka broker, for trials",
    .details = "The first line of output is its address, a free port on loopback. It keeps\n"
               "the newest 5 MiB of each partition in memory, and makes any topic that is\n"
               "asked for. It runs until Ctrl-C or SIGTERM.\n"
               "\n"
               "Example, in bash:\n"
               "  read -r RESLOT_BROKERS < <(reslot broker) && export RESLOT_BROKERS",
    .group = GROUP_TRY,
    .run = run,
};
