#include <ctype.h>
#include <string.h>

#include "services/cli/manual/manual.h"

/* roff would turn the signs that a shell needs into typographic ones. */
static void write_escaped(const char *text, size_t size, FILE *out)
{
    for (size_t i = 0; i < size; i++) {
        const char *escape = text[i] == '\\'            ? "\\e"
                             : text[i] == '-'           ? "\\-"
                             : text[i] == '\''          ? "\\(aq"
                             : text[i] == '.' && i == 0 ? "\\&."
                                                        : NULL;
        if (escape != NULL) {
            fputs(escape, out);
        } else {
            fputc(text[i], out);
        }
    }
}

static void write_between(const char *before, const char *text, const char *after, FILE *out)
{
    if (*text != '\0') {
        fputs(before, out);
        write_escaped(text, strlen(text), out);
        fputs(after, out);
    }
}

/* Indented lines are kept as they are; the others are filled. */
static void write_details(const char *text, FILE *out)
{
    while (*text != '\0') {
        size_t size = strcspn(text, "\n");
        if (size == 0) {
            fputs(".PP\n", out);
        } else {
            fputs(*text == ' ' ? ".EX\n" : "", out);
            write_escaped(text, size, out);
            fputs(*text == ' ' ? "\n.EE\n" : "\n", out);
        }
        text += size + (text[size] == '\n');
    }
}

static void write_flags(const struct manual_entry *entry, FILE *out)
{
    for (size_t i = 0; i < entry->flag_count; i++) {
        const struct manual_flag *flag = &entry->flags[i];
        if (!flag->is_shared) {
            write_between(".TP\n\\fB", flag->name, "\\fR", out);
            write_between(" \\fI", flag->value, "\\fR", out);
            write_between(" (default ", flag->fallback, ")", out);
            write_between(" [", flag->environment, "]", out);
            write_between("\n", flag->help, "\n", out);
        }
    }
}

static void write_command(const struct manual *manual, const struct manual_entry *entry, FILE *out)
{
    write_between(".SS \"", entry->usage, "\"\n", out);
    write_between("", entry->command->summary, ".\n", out);
    write_details(entry->command->details, out);
    write_flags(entry, out);
    const char *lead = ".PP\n";
    for (size_t i = 0; i < MANUAL_SET_COUNT; i++) {
        if (entry->taken[i] != NULL) {
            fprintf(out, "%sAlso the %s flags", lead, manual->sets[i].command->name);
            write_between(" \\fB", entry->taken[i], "\\fR", out);
            fputs(".\n", out);
            lead = "";
        }
    }
}

static void write_section(const char *title, const char *suffix, FILE *out)
{
    fputs(".SH \"", out);
    for (; *title != '\0'; title++) {
        fputc(toupper((unsigned char)*title), out);
    }
    fprintf(out, "%s\"\n", suffix);
}

void manual_write_man(const struct manual *manual, FILE *out)
{
    fputs(".nr HY 0\n.TH RESLOT 1 \"\" \"reslot " RESLOT_VERSION "\" \"User Commands\"\n"
          ".nh\n.ad l\n"
          ".SH NAME\nreslot \\- plan the fewest box moves in a warehouse\n"
          ".SH SYNOPSIS\n.B reslot\n.I COMMAND\n.RI [ FLAG ...]\n"
          ".SH DESCRIPTION\n" HELP_PURPOSE ".\n.PP\n" MANUAL_CONVENTIONS "\n",
          out);
    for (size_t i = 0; i < manual->entry_count; i++) {
        if (manual_starts_group(manual, i)) {
            write_section(help_group_titles[manual->entries[i].command->group], "", out);
        }
        write_command(manual, &manual->entries[i], out);
    }
    for (size_t i = 0; i < MANUAL_SET_COUNT; i++) {
        write_section(manual->sets[i].command->name, " FLAGS", out);
        write_details(manual->sets[i].command->details, out);
        write_flags(&manual->sets[i], out);
    }
    fputs(".SH FILES\nUnder the prefix of the installation, such as /usr:\n"
          ".TP\n.I share/doc/reslot\nThe manual\n"
          ".TP\n.I share/reslot\nSample files, ERP mappings, the .proto files and alert rules\n"
          ".SH \"SEE ALSO\"\n.BR kcat (1),\n.BR redis\\-server (1)\n",
          out);
}
