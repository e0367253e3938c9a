#include "services/cli/shared/inputs.h"

#include <stdio.h>
#include <string.h>

#include "common/files/encoding.h"
#include "common/files/walking_order.h"

enum {
    INPUT_ANY = INPUT_SHELF | INPUT_RECEIPT,
};

enum {
    ORDER_FILE,
    ORDER_NATURAL,
};

static const char *const order_names[] = {[ORDER_FILE] = "file", [ORDER_NATURAL] = "natural", NULL};

const char *inputs_list_path;

static struct file_options options;

static struct {
    int order;
    bool has_order;
    struct flag_list sheets;
    struct tab_choice tabs[FLAG_MOST_REPEATS];
} given;

#define COLUMN_FLAG(name, column, member, of)                                                      \
    {                                                                                              \
        name "-column", "HEADER", "The header or number of the column " column,                    \
            .text = &options.member.header, .kinds = (of)                                          \
    }

const struct flag file_flags[] = {
    {"cells", "FILE", "The list of all cells, where the shelf has only the occupied ones",
     .text = &inputs_list_path, .kinds = INPUT_SHELF},
    {"order", NULL, "The walking order: as listed, or by label with numbers as numbers",
     .choice = &given.order, .choices = order_names, .is_given = &given.has_order,
     .kinds = INPUT_SHELF},
    {"sheet", "NAME", "The sheet to read in a workbook, by name or number; may be repeated",
     .list = &given.sheets, .kinds = INPUT_ANY},
    {"encoding", "NAME", "For a file that does not show its own: cp949, windows-1252...",
     .text = &options.encoding, .kinds = INPUT_ANY},
    COLUMN_FLAG("cell", "of cell labels", cell, INPUT_SHELF),
    COLUMN_FLAG("brand", "of brands", brand, INPUT_ANY),
    COLUMN_FLAG("boxes", "that counts boxes", boxes, INPUT_RECEIPT),
    COLUMN_FLAG("box-id", "of box ids", box_id, INPUT_ANY),
    COLUMN_FLAG("blocked", "that marks blocked cells", blocked, INPUT_SHELF),
    {0},
};

static void warn(const char *message)
{
    fprintf(stderr, "reslot: warning: %s\n", message);
}

static int is_piped(const char *path)
{
    return path != NULL && strcmp(path, "-") == 0;
}

static bool check_arguments(const char *shelf_path, const char *second_path, struct error *error)
{
    if (options.encoding != NULL && !encoding_is_known(options.encoding)) {
        return error_set(error, "--encoding: '%s' is unknown; 'iconv -l' lists the names",
                         options.encoding);
    }
    return is_piped(shelf_path) + is_piped(second_path) + is_piped(inputs_list_path) <= 1 ||
           error_set(error, "only one file can come from standard input");
}

static bool read_shelf_file(struct shelf_file *file, const char *path, enum shelf_use use,
                            struct error *error)
{
    struct source source;
    options.shelf_use = use;
    bool done =
        source_read(&source, path, error) && shelf_file_parse(file, &source, &options, error);
    source_free(&source);
    return done;
}

static bool read_cells(struct shelf_file *file, const char *path, enum shelf_use use,
                       struct error *error)
{
    if (inputs_list_path == NULL) {
        return read_shelf_file(file, path, use, error);
    }
    enum shelf_use list_use = use == SHELF_LAYOUT ? SHELF_LAYOUT : SHELF_LIST;
    if (path == NULL) {
        return read_shelf_file(file, inputs_list_path, list_use, error);
    }
    /* The stock comes first: in a workbook that holds both, its sheet would pass for the list. */
    struct shelf_file list;
    return read_shelf_file(file, path, SHELF_STOCK, error) &&
           read_shelf_file(&list, inputs_list_path, list_use, error) &&
           walking_order_join(file, &list, &options, error);
}

static bool read_shelf(struct inputs *inputs, const char *path, struct error *error)
{
    if (path == NULL && inputs_list_path == NULL) {
        return true;
    }
    if (!read_cells(&inputs->shelf_file, path, inputs->shelf_use, error)) {
        return false;
    }
    if (given.order == ORDER_NATURAL) {
        walking_order_sort(&inputs->shelf_file);
    } else if (!given.has_order && inputs->shelf_use != SHELF_COUNT) {
        walking_order_check(&inputs->shelf_file, &options);
    }
    return true;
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

static bool check_sheets_were_used(struct error *error)
{
    for (const struct tab_choice *tab = given.tabs; tab < given.tabs + options.tab_count; tab++) {
        if (!tab->used) {
            return error_set(error, "--sheet %s was not read: %s", tab->name,
                             tab->why_not != NULL ? tab->why_not : "no workbook is left for it");
        }
    }
    return true;
}

static bool check_columns_were_used(struct error *error)
{
    for (const struct flag *flag = file_flags; flag->name != NULL; flag++) {
        if (strstr(flag->name, "-column") == NULL) {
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
    options.copies_shelf = inputs->copies_shelf;
    options.warn = warn;
    options.tabs = given.tabs;
    options.tab_count = given.sheets.count;
    for (size_t i = 0; i < options.tab_count; i++) {
        given.tabs[i] = (struct tab_choice){.name = given.sheets.items[i]};
    }
    bool done = check_arguments(shelf_path, second_path, error) &&
                read_shelf(inputs, shelf_path, error) &&
                (second_path == NULL || read_second(inputs, second_path, error)) &&
                check_sheets_were_used(error) && check_columns_were_used(error);
    if (!done) {
        inputs_free(inputs);
    }
    return done;
}

void inputs_free(struct inputs *inputs)
{
    shelf_file_free(&inputs->shelf_file);
    incoming_free(&inputs->receipt);
    arena_free(&options.arena);
    options.tabs_read_count = 0;
}
