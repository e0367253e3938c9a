#include "services/cli/shared/inputs.h"

#include <string.h>

#include "common/files/encoding.h"

enum {
    INPUT_ANY = INPUT_SHELF | INPUT_RECEIPT,
};

static struct file_options options;

#define COLUMN_FLAG(name, column, member, of)                                                      \
    {                                                                                              \
        name "-column", "HEADER", "The header or number of the column " column,                    \
            .text = &options.member.header, .kinds = (of)                                          \
    }

const struct flag file_flags[] = {
    {"encoding", "NAME", "For a file that does not show its own: cp949, windows-1252...",
     .text = &options.encoding, .kinds = INPUT_ANY},
    COLUMN_FLAG("cell", "of cell labels", cell, INPUT_SHELF),
    COLUMN_FLAG("brand", "of brands", brand, INPUT_ANY),
    COLUMN_FLAG("boxes", "that counts boxes", boxes, INPUT_RECEIPT),
    COLUMN_FLAG("box-id", "of box ids", box_id, INPUT_ANY),
    COLUMN_FLAG("blocked", "that marks blocked cells", blocked, INPUT_SHELF),
    {0},
};

static bool check_arguments(const char *encoding, const char *shelf_path, const char *second_path,
                            struct error *error)
{
    if (encoding != NULL && !encoding_is_known(encoding)) {
        return error_set(error, "--encoding: '%s' is unknown; 'iconv -l' lists the names",
                         encoding);
    }
    if (shelf_path != NULL && second_path != NULL && strcmp(shelf_path, "-") == 0 &&
        strcmp(second_path, "-") == 0) {
        return error_set(error, "only one file can come from standard input");
    }
    return true;
}

static bool read_shelf(struct inputs *inputs, const char *path, struct error *error)
{
    struct source source;
    bool done = source_read(&source, path, error) &&
                shelf_file_parse(&inputs->shelf_file, &source, &options, error);
    source_free(&source);
    return done;
}

static bool read_second(struct inputs *inputs, const char *path, struct error *error)
{
    struct source source;
    bool done =
        source_read(&source, path, error) &&
        (inputs->parse_second != NULL
             ? inputs->parse_second(inputs, &source, &options, error)
             : receipt_file_parse(&inputs->receipt, &source, &options, &inputs->shelf_file, error));
    source_free(&source);
    return done;
}

static bool check_choices_were_used(struct error *error)
{
    for (const struct flag *flag = file_flags; flag->name != NULL; flag++) {
        if (strcmp(flag->value, "HEADER") != 0) {
            continue;
        }
        /* The header is a choice's first member. */
        const struct column_choice *choice = (const struct column_choice *)flag->text;
        if (choice->header != NULL && !choice->used) {
            return error_set(error,
                             "--%s: no column has the header '%s' (a number counts only where the "
                             "usual header is missing or repeated)",
                             flag->name, choice->header);
        }
    }
    return true;
}

bool inputs_read(struct inputs *inputs, const char *shelf_path, const char *second_path,
                 struct error *error)
{
    options.shelf_use = inputs->shelf_use;
    bool done = check_arguments(options.encoding, shelf_path, second_path, error) &&
                (shelf_path == NULL || read_shelf(inputs, shelf_path, error)) &&
                (second_path == NULL || read_second(inputs, second_path, error)) &&
                check_choices_were_used(error);
    if (!done) {
        inputs_free(inputs);
    }
    return done;
}

void inputs_free(struct inputs *inputs)
{
    shelf_file_free(&inputs->shelf_file);
    incoming_free(&inputs->receipt);
}
