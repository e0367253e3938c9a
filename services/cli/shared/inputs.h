/* The shelf and receipt files of a command, and the flags that say how to read them. */
#ifndef SERVICES_CLI_SHARED_INPUTS_H
#define SERVICES_CLI_SHARED_INPUTS_H

#include "common/files/receipt_file.h"
#include "services/cli/command.h"

enum input_kinds {
    INPUT_SHELF = 1,
    INPUT_RECEIPT = 2,
};

/* Start it zeroed. */
struct inputs {
    enum shelf_use shelf_use;
    struct shelf_file shelf_file;
    struct incoming receipt;

    /* For a command whose second file is no receipt: what parses it, once the shelf is read. */
    bool (*parse_second)(struct inputs *inputs, struct source *source, struct file_options *options,
                         struct error *error);
    void *context;
};

/* --encoding and the column flags. A command that reads one kind of file includes them with that
 * as `kinds`. */
extern const struct flag file_flags[];

/* Reads the files whose paths are not NULL; "-" is standard input. After a failure there is nothing
 * to free. */
bool inputs_read(struct inputs *inputs, const char *shelf_path, const char *second_path,
                 struct error *error);

void inputs_free(struct inputs *inputs);

#endif
