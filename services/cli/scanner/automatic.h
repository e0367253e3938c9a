/* A scanner that confirms moves without anyone carrying a box, for trials. With a device it claims
 * each move first; without one it confirms all, whoever holds them. */
#ifndef SERVICES_CLI_SCANNER_AUTOMATIC_H
#define SERVICES_CLI_SCANNER_AUTOMATIC_H

#include "common/base/names.h"
#include "services/cli/scanner/scanner.h"

/* Set the first three, and zero the rest. */
struct automatic {
    struct scanner *scanner;
    int64_t pace_ms; /* how long a move takes */
    int64_t most_moves;
    int64_t due_ms;     /* when the move under way ends; 0 if there is none */
    struct names asked; /* moves claimed since `asked_ms` */
    int64_t asked_ms;
    struct names retried; /* moves confirmed again after a refusal, which is tried once */
};

/* Does what is due. False if there is nothing to do until another message comes. */
bool automatic_step(struct automatic *automatic, int64_t now_ms);

void automatic_free(struct automatic *automatic);

#endif
