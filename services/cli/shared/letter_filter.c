#include "services/cli/shared/letter_filter.h"

static struct letter_filter given;

const struct flag letter_filter_flags[] = {
    {"zone", "ZONE", "Only of this zone", .text = &given.zone},
    {"topic", "NAME", "Only from this topic: receipts, picks or confirmations",
     .text = &given.topic},
    {"cause", "TEXT", "Only with this text in the cause", .text = &given.cause},
    {"hours", "N", "Only from the last N hours", .number = &given.hours, .least = 1,
     .most = INT32_MAX},
    {.include = exchange_flags},
    {0},
};

struct letter_filter letter_filter_given(struct operands ids)
{
    given.ids = ids.items;
    given.id_count = ids.count;
    return given;
}
