/* The flags that choose dead letters. */
#ifndef SERVICES_CLI_SHARED_LETTER_FILTER_H
#define SERVICES_CLI_SHARED_LETTER_FILTER_H

#include "services/cli/dead_letters/letters.h"
#include "services/cli/shared/connection.h"

/* They include exchange_flags. */
extern const struct flag letter_filter_flags[];
struct letter_filter letter_filter_given(struct operands ids);

#endif
