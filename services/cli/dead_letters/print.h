/* Dead letters on standard output. Anyone may have written their bytes and their headers. */
#ifndef SERVICES_CLI_DEAD_LETTERS_PRINT_H
#define SERVICES_CLI_DEAD_LETTERS_PRINT_H

#include "services/cli/dead_letters/letters.h"

void letters_print_text(const struct letters *letters);
void letters_print_json(const struct letters *letters);

#endif
