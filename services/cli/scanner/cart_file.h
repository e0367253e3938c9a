/* The boxes on a worker's cart, kept across a restart. Kafka cannot tell: taking a box is not
 * reported, and a move may be cancelled or its claim may lapse while the scanner is off. The file
 * has a move on each line, as JSON, and exists only while a box is aboard. */
#ifndef SERVICES_CLI_SCANNER_CART_FILE_H
#define SERVICES_CLI_SCANNER_CART_FILE_H

#include "services/cli/scanner/dialogue.h"

struct cart_file {
    char *path;
    char *saved; /* what it holds */
};

/* Puts the boxes that the file names on the dialogue's cart. `prefix` is that of the topics. */
void cart_file_open(struct cart_file *file, const char *prefix, struct dialogue *dialogue);

/* A failure is a warning on standard error, since the work can go on without the file. */
void cart_file_save(struct cart_file *file, const struct dialogue *dialogue);

void cart_file_close(struct cart_file *file);

#endif
