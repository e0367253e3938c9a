#include <string.h>

#include "services/cli/manual/manual.h"

static void write_prose(const char *text, size_t size, FILE *out)
{
    for (size_t i = 0; i < size; i++) {
        if (strchr("\\`*<[|", text[i]) != NULL || (i == 0 && strchr("-+#>", text[i]) != NULL)) {
            fputc('\\', out);
        }
        fputc(text[i], out);
    }
}

/* For a table, where a bar is escaped even in code. */
static void write_code(const char *first, const char *second, FILE *out)
{
    if (*first == '\0') {
        return;
    }
    fprintf(out, "`%s%s", first, *second == '\0' ? "" : " ");
    for (; *second != '\0'; second++) {
        fprintf(out, "%s%c", *second == '|' ? "\\" : "", *second);
    }
    fputc('`', out);
}

/* Indented lines become a block of code. */
static void write_details(const char *text, FILE *out)
{
    bool follows_prose = false;
    while (*text != '\0') {
        size_t size = strcspn(text, "\n");
        if (*text == ' ') {
            fprintf(out, "%s  %.*s", follows_prose ? "\n" : "", (int)size, text);
        } else {
            write_prose(text, size, out);
        }
        fputc('\n', out);
        follows_prose = size > 0 && *text != ' ';
        text += size + (text[size] == '\n');
    }
}

static void write_flags(const struct manual_entry *entry, FILE *out)
{
    bool has_variables = false;
    for (size_t i = 0; i < entry->flag_count; i++) {
        has_variables |= !entry->flags[i].is_shared && *entry->flags[i].environment != '\0';
    }
    const char *head = has_variables
                           ? "\n| Flag | Meaning | Default | Environment |\n|---|---|---|---|\n"
                           : "\n| Flag | Meaning | Default |\n|---|---|---|\n";
    for (size_t i = 0; i < entry->flag_count; i++) {
        const struct manual_flag *flag = &entry->flags[i];
        if (flag->is_shared) {
            continue;
        }
        fprintf(out, "%s| ", head);
        head = "";
        write_code(flag->name, flag->value, out);
        fputs(" | ", out);
        write_prose(flag->help, strlen(flag->help), out);
        fputs(" | ", out);
        write_code(flag->fallback, "", out);
        if (has_variables) {
            fputs(" | ", out);
            write_code(flag->environment, "", out);
        }
        fputs(" |\n", out);
    }
}

static void write_command(const struct manual *manual, const struct manual_entry *entry, FILE *out)
{
    const struct command *command = entry->command;
    fprintf(out, "\n### %s\n\n    %s\n\n", command->name, entry->usage);
    write_prose(command->summary, strlen(command->summary), out);
    fputs(".\n", out);
    write_details(command->details, out);
    write_flags(entry, out);
    const char *lead = "\nAlso";
    for (size_t i = 0; i < MANUAL_SET_COUNT; i++) {
        const char *set = manual->sets[i].command->name;
        if (entry->taken[i] != NULL) {
            fprintf(out, "%s the [%s flags](#the-%s-flags)%s", lead, set, set,
                    *entry->taken[i] == '\0' ? "" : " ");
            write_code(entry->taken[i], "", out);
            lead = " and";
        }
    }
    fputs(*lead == ' ' ? ".\n" : "", out);
}

static void write_contents(const struct manual *manual, FILE *out)
{
    fputs("\n| Command | Job |\n|---|---|\n", out);
    for (size_t i = 0; i < manual->entry_count; i++) {
        const struct command *command = manual->entries[i].command;
        fprintf(out, "| [%s](#", command->name);
        for (const char *letter = command->name; *letter != '\0'; letter++) {
            fputc(*letter == ' ' ? '-' : *letter, out);
        }
        fputs(") | ", out);
        write_prose(command->summary, strlen(command->summary), out);
        fputs(" |\n", out);
    }
}

void manual_write_markdown(const struct manual *manual, FILE *out)
{
    fputs("<!-- Made from the program's help by: reslot manual > docs/using/commands.md -->\n\n"
          "# Commands\n\n" MANUAL_CONVENTIONS "\n",
          out);
    write_contents(manual, out);
    for (size_t i = 0; i < manual->entry_count; i++) {
        if (manual_starts_group(manual, i)) {
            fprintf(out, "\n## %s\n", help_group_titles[manual->entries[i].command->group]);
        }
        write_command(manual, &manual->entries[i], out);
    }
    fputs("\n## Shared flags\n", out);
    for (const struct manual_entry *set = manual->sets; set < manual->sets + MANUAL_SET_COUNT;
         set++) {
        fprintf(out, "\n### The %s flags\n\n", set->command->name);
        write_details(set->command->details, out);
        write_flags(set, out);
    }
}
