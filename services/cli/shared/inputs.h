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
    enum shelf_use shelf_use; /* SHELF_WHOLE, SHELF_COUNT or SHELF_LAYOUT; --cells is seen to */
    bool copies_shelf;
    struct shelf_file shelf_file;
    struct incoming receipt;

    /* For a command whose second file is no receipt: what parses it, once the shelf is read. */
    bool (*parse_second)(struct inputs *inputs, struct source *source, struct file_options *options,
                         struct error *error);
    void *context;
};

/* How to read the files. A command that reads one kind of file includes them with that
 * as `kinds`. */
extern const struct flag file_flags[];

/* Reads the files whose paths are not NULL; "-" is standard input. After a failure there is nothing
 * to free. */
bool inputs_read(struct inputs *inputs, const char *shelf_path, const char *second_path,
                 struct error *error);

/* What --cells names, or NULL. inputs_read reads it even without a shelf, as an empty one. */
extern const char *inputs_list_path;

void inputs_free(struct inputs *inputs);

#endif
