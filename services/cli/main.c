/* Finds the command that the arguments name, and runs it. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "services/cli/help.h"

static bool starts_with_word(const char *name, const char *word)
{
    size_t length = strcspn(name, " ");
    return strlen(word) == length && strncmp(name, word, length) == 0;
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static enum exit_code explain(const char *first_word, const char *unknown)
{
    if (unknown != NULL && asks_for_help(unknown)) {
        help_overview(stdout, first_word);
        return EXIT_DONE;
    }
    if (unknown != NULL && unknown[0] == '-') {
        fprintf(stderr, "reslot: the command comes first, and its flags after it\n\n");
    } else if (unknown != NULL) {
        fprintf(stderr, "reslot: unknown command '%s'\n\n", unknown);
    }
    help_overview(stderr, first_word);
    return EXIT_USAGE;
}

static enum exit_code dispatch(int argc, char **argv)
{
    if (argc < 2) {
        return explain("", NULL);
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("reslot " RESLOT_VERSION);
        return EXIT_DONE;
    }
    if (argc > 2 && strcmp(argv[1], "help") == 0) {
        /* "help shelf load" is "shelf load --help". */
        memmove(argv + 1, argv + 2, (size_t)(argc - 2) * sizeof *argv);
        argv[argc - 1] = "--help";
    }
    bool has_second_words = false;
    for (const struct command *const *command = commands; *command != NULL; command++) {
        if (!starts_with_word((*command)->name, argv[1])) {
            continue;
        }
        const char *space = strchr((*command)->name, ' ');
        if (space == NULL) {
            return command_execute(*command, argc - 1, argv + 1);
        }
        if (argc > 2 && strcmp(space + 1, argv[2]) == 0) {
            return command_execute(*command, argc - 2, argv + 2);
        }
        has_second_words = true;
    }
    return has_second_words ? explain(argv[1], argv[2]) : explain("", argv[1]);
}

int main(int argc, char **argv)
{
    enum exit_code code = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "reslot: cannot write the output: %s\n", strerror(errno));
        return EXIT_REFUSED;
    }
    return (int)code;
}
