#include "common/files/tabs.h"

#include <string.h>

#include "common/files/header.h"
#include "common/text/text.h"

#define NO_TAB SIZE_MAX

struct tab_search {
    const struct sheet *sheet;
    struct workbook *workbook;
    const char *file_name;
    struct error *error; /* why the first sheet that was tried would not do */
    bool has_error;
    bool has_failed; /* the workbook cannot be read at all */
};

bool tabs_refuse(const char *name, struct error *error)
{
    struct error cause = *error;
    return error_set(error,
                     "%s: this is a workbook (.xlsx or .ods) or a zip file that cannot be read: "
                     "%s; open it in the spreadsheet and use Save As, \"CSV UTF-8\"",
                     name, cause.message);
}

static const char *name_with_tab(const struct tab_search *search, size_t tab)
{
    return arena_format(&search->workbook->arena, "%s, sheet '%s'", search->file_name,
                        search->workbook->tabs[tab].name);
}

static bool was_read(const struct file_options *options, const char *name)
{
    for (size_t i = 0; i < options->tabs_read_count; i++) {
        if (strcmp(options->tabs_read[i], name) == 0) {
            return true;
        }
    }
    return false;
}

/* `why_not` gets the cause of HEADER_NONE, unless the sheet was read before. */
static enum header_fit try_tab(struct tab_search *search, size_t tab, struct error *why_not)
{
    struct source source = {.name = name_with_tab(search, tab)};
    *why_not = (struct error){0};
    if (search->has_failed || was_read(search->sheet->options, source.name)) {
        return HEADER_NONE;
    }
    struct worksheet top;
    enum header_fit fit = HEADER_NONE;
    if (worksheet_read(&top, search->workbook, tab, HEADER_MOST_LINES + 1, why_not)) {
        struct rows rows;
        rows_start(&rows, &source, &top);
        fit = header_try(search->sheet, &rows, why_not);
        rows_free(&rows);
    } else {
        search->has_failed = !tabs_refuse(source.name, why_not);
    }
    worksheet_free(&top);
    if (fit == HEADER_NONE && (!search->has_error || search->has_failed)) {
        search->has_error = true;
        *search->error = *why_not;
    }
    return fit;
}

static size_t find_tab(const struct workbook *workbook, const char *name)
{
    for (size_t tab = 0; tab < workbook->tab_count; tab++) {
        if (text_same_name(workbook->tabs[tab].name, name)) {
            return tab;
        }
    }
    int32_t number = xml_number(name, (int32_t)workbook->tab_count);
    return number > 0 ? (size_t)number - 1 : NO_TAB;
}

static void list_tabs(const struct tab_search *search, struct error *list)
{
    const struct workbook *workbook = search->workbook;
    (void)error_set(list, "the sheets of %s are '%s'", search->file_name, workbook->tabs[0].name);
    for (size_t tab = 1; tab < workbook->tab_count; tab++) {
        struct error start = *list;
        (void)error_set(list, "%s, '%s'", start.message, workbook->tabs[tab].name);
    }
}

static size_t choose_named(struct tab_search *search)
{
    struct file_options *options = search->sheet->options;
    size_t chosen = NO_TAB;
    for (size_t i = 0; i < options->tab_count && chosen == NO_TAB; i++) {
        struct tab_choice *choice = &options->tabs[i];
        struct error why_not;
        size_t tab = find_tab(search->workbook, choice->name);
        if (tab == NO_TAB) {
            list_tabs(search, &why_not);
        } else if (try_tab(search, tab, &why_not) != HEADER_NONE) {
            choice->used = true;
            chosen = tab;
        }
        if (chosen == NO_TAB && (tab != NO_TAB || choice->why_not == NULL)) {
            choice->why_not = arena_copy_text(&options->arena, why_not.message);
        }
    }
    return chosen;
}

static size_t choose_visible(struct tab_search *search)
{
    const struct workbook_tab *tabs = search->workbook->tabs;
    size_t chosen = NO_TAB;
    enum header_fit best = HEADER_NONE;
    for (size_t tab = 0; tab < search->workbook->tab_count; tab++) {
        struct error note;
        enum header_fit fit = tabs[tab].is_hidden ? HEADER_NONE : try_tab(search, tab, &note);
        if (fit > best) {
            best = fit;
            chosen = tab;
        } else if (fit == HEADER_WHOLE) {
            (void)error_set(&note,
                            "%s: sheet '%s' is read, and '%s' is not, though it has the same "
                            "header; --sheet chooses",
                            search->file_name, tabs[chosen].name, tabs[tab].name);
            options_warn(search->sheet->options, &note);
            break;
        }
    }
    return chosen;
}

bool tabs_choose(const struct sheet *sheet, struct workbook *workbook, struct source *source,
                 size_t *tab, struct error *error)
{
    struct file_options *options = sheet->options;
    struct tab_search search = {sheet, workbook, source->name, .error = error};
    *tab = choose_named(&search);
    if (workbook->tab_count == 1) {
        *tab = 0;
        return true;
    }
    *tab = *tab == NO_TAB ? choose_visible(&search) : *tab;
    if (*tab == NO_TAB || search.has_failed) {
        if (!search.has_error) {
            (void)error_set(error, "%s: no visible sheet is left to read", source->name);
        }
        struct error cause = *error;
        struct error list;
        list_tabs(&search, &list);
        return error_set(error, "%s (%s)", cause.message, list.message);
    }
    source->name = arena_copy_text(&options->arena, name_with_tab(&search, *tab));
    options->tabs_read = arena_extend(&options->arena, options->tabs_read, options->tabs_read_count,
                                      sizeof *options->tabs_read);
    options->tabs_read[options->tabs_read_count++] = source->name;
    return true;
}
