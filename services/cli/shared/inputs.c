#include "services/cli/shared/inputs.h"

#include <string.h>

#include "common/files/encoding.h"

struct column_flag {
    const char *name;
    const char *help;
    unsigned kinds;
    size_t offset; /* of its choice in struct file_options */
};

static const struct column_flag column_flags[] = {
    {"cell-column", "The header or number of the column of cell labels", INPUT_SHELF,
     offsetof(struct file_options, cell)},
    {"brand-column", "The header or number of the column of brands", INPUT_SHELF | INPUT_RECEIPT,
     offsetof(struct file_options, brand)},
    {"boxes-column", "The header or number of the column that counts boxes", INPUT_RECEIPT,
     offsetof(struct file_options, boxes)},
    {"box-id-column", "The header or number of the column of box ids", INPUT_SHELF | INPUT_RECEIPT,
     offsetof(struct file_options, box_id)},
    {"blocked-column", "The header or number of the column that marks blocked cells", INPUT_SHELF,
     offsetof(struct file_options, blocked)},
};

static struct column_choice *choice_of(struct inputs *inputs, const struct column_flag *flag)
{
    return (struct column_choice *)((char *)&inputs->options + flag->offset);
}

void inputs_add_flags(struct inputs *inputs, struct flags *flags, unsigned kinds)
{
    flags_add(flags, (struct flag){"encoding", "NAME",
                                   "For a file that does not show its own: cp949, windows-1252...",
                                   .text = &inputs->options.encoding});
    for (size_t i = 0; i < COUNT_OF(column_flags); i++) {
        const struct column_flag *flag = &column_flags[i];
        if ((flag->kinds & kinds) != 0) {
            flags_add(flags, (struct flag){flag->name, "HEADER", flag->help,
                                           .text = &choice_of(inputs, flag)->header});
        }
    }
}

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
                shelf_file_parse(&inputs->shelf_file, &source, &inputs->options, error);
    source_free(&source);
    return done;
}

static bool read_receipt(struct inputs *inputs, const char *path, struct error *error)
{
    struct source source;
    bool done =
        source_read(&source, path, error) &&
        receipt_file_parse(&inputs->receipt, &source, &inputs->options, &inputs->shelf_file, error);
    source_free(&source);
    return done;
}

static bool read_history(struct inputs *inputs, const char *path, struct error *error)
{
    struct source source;
    bool done = source_read(&source, path, error) &&
                history_file_parse(&inputs->history, &source, &inputs->options,
                                   &inputs->shelf_file.shelf, error);
    source_free(&source);
    return done;
}

static bool check_choices_were_used(struct inputs *inputs, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(column_flags); i++) {
        const struct column_choice *choice = choice_of(inputs, &column_flags[i]);
        if (choice->header != NULL && !choice->used) {
            return error_set(error,
                             "--%s: no column has the header '%s' (a number counts only where the "
                             "usual header is missing or repeated)",
                             column_flags[i].name, choice->header);
        }
    }
    return true;
}

bool inputs_read(struct inputs *inputs, const char *shelf_path, const char *receipt_path,
                 struct error *error)
{
    const char *history_path = inputs->history_path;
    const char *second_path = history_path == NULL ? receipt_path : history_path;
    bool done = check_arguments(inputs->options.encoding, shelf_path, second_path, error) &&
                (shelf_path == NULL || read_shelf(inputs, shelf_path, error)) &&
                (receipt_path == NULL || read_receipt(inputs, receipt_path, error)) &&
                (history_path == NULL || read_history(inputs, history_path, error)) &&
                check_choices_were_used(inputs, error);
    if (!done) {
        inputs_free(inputs);
    }
    return done;
}

void inputs_free(struct inputs *inputs)
{
    shelf_file_free(&inputs->shelf_file);
    incoming_free(&inputs->receipt);
    history_free(&inputs->history);
}
