#include "services/cli/shared/letter_filter.h"

struct exchange letter_filter_parse(struct letter_filter *filter, struct connection *connection,
                                    const struct command *command, struct flags *flags, int argc,
                                    char **argv)
{
    *filter = (struct letter_filter){0};
    flags_add(flags, (struct flag){"zone", "ZONE", "Only of this zone", .text = &filter->zone});
    flags_add(flags, (struct flag){"topic", "NAME",
                                   "Only from this topic: receipts, picks or confirmations",
                                   .text = &filter->topic});
    flags_add(flags, (struct flag){"cause", "TEXT", "Only with this text in the cause",
                                   .text = &filter->cause});
    flags_add(flags, (struct flag){"hours", "N", "Only from the last N hours",
                                   .number = &filter->hours, .least = 1, .most = INT32_MAX});
    struct exchange exchange = connection_parse_exchange(connection, command, flags, argc, argv);
    filter->ids = flags->operands;
    filter->id_count = flags->operand_count;
    return exchange;
}
