/* The flags that choose dead letters. */
#ifndef SERVICES_CLI_SHARED_LETTER_FILTER_H
#define SERVICES_CLI_SHARED_LETTER_FILTER_H

#include "services/cli/dead_letters/letters.h"
#include "services/cli/shared/connection.h"

/* connection_parse_exchange, with the filter's flags added. The operands are ids. */
struct exchange letter_filter_parse(struct letter_filter *filter, struct connection *connection,
                                    const struct command *command, struct flags *flags, int argc,
                                    char **argv);

#endif
