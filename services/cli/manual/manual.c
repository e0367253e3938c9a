#include "services/cli/manual/manual.h"

#include <string.h>

#include "services/cli/shared/inputs.h"
#include "services/cli/shared/serve.h"

static const struct command sets[MANUAL_SET_COUNT] = {
    [MANUAL_FILE_FLAGS] = {.name = "file",
                           .details =
                               "Every file may be CSV or .xlsx. Most files need none of these.",
                           .flags = file_flags},
    [MANUAL_SERVICE_FLAGS] = {.name = "service",
                              .details = "A service runs until SIGTERM or SIGINT.",
                              .flags = zone_service_flags},
    [MANUAL_CONNECTION_FLAGS] = {.name = "connection",
                                 .details = "A command ignores those of a server that it does not "
                                            "need.",
                                 .flags = connection_flags},
};

static void spell_flags(struct arena *arena, struct manual_entry *entry)
{
    struct flags flags = command_flags(entry->command);
    entry->usage = help_usage(arena, entry->command, &flags);
    entry->flag_count = flags.count;
    for (size_t i = 0; i < flags.count; i++) {
        const struct flag *flag = flags.items[i];
        entry->flags[i] = (struct manual_flag){
            .name = arena_format(arena, "%s%s", help_dashes(flag), flag->name),
            .value = help_value(flag, arena_alloc(arena, HELP_VALUE_SIZE, 1)),
            .fallback = help_default(flag, arena_alloc(arena, HELP_VALUE_SIZE, 1)),
            .environment = flag->environment == NULL ? "" : flag->environment,
            .help = flag->help,
            .is_choice = flag->choices != NULL,
        };
    }
}

static bool has_flag(const struct manual_entry *set, const struct manual_flag *flag)
{
    for (const struct manual_flag *own = set->flags; own < set->flags + set->flag_count; own++) {
        if (!own->is_shared && strcmp(own->name, flag->name) == 0 &&
            strcmp(own->help, flag->help) == 0 && strcmp(own->fallback, flag->fallback) == 0 &&
            strcmp(own->environment, flag->environment) == 0) {
            return true;
        }
    }
    return false;
}

/* Marks the entry's flags that the set describes, and returns what `taken` holds for it. */
static const char *take_from(struct arena *arena, struct manual_entry *entry,
                             const struct manual_entry *set)
{
    size_t left = 0;
    for (size_t i = 0; i < set->flag_count; i++) {
        left += !set->flags[i].is_shared;
    }
    const char *names = NULL;
    for (size_t i = 0; i < entry->flag_count; i++) {
        struct manual_flag *flag = &entry->flags[i];
        if (has_flag(set, flag)) {
            flag->is_shared = true;
            names = names == NULL ? flag->name : arena_format(arena, "%s %s", names, flag->name);
            left--;
        }
    }
    return left == 0 ? "" : names;
}

static void describe(struct arena *arena, const struct manual *manual,
                     const struct command *command, struct manual_entry *entry)
{
    *entry = (struct manual_entry){.command = command};
    spell_flags(arena, entry);
    for (size_t i = 0; i < MANUAL_SET_COUNT; i++) {
        const struct manual_entry *set = &manual->sets[i];
        if (set != entry && set->command != NULL) {
            entry->taken[i] = take_from(arena, entry, set);
        }
    }
}

const struct manual *manual_collect(struct arena *arena)
{
    struct manual *manual = arena_alloc(arena, 1, sizeof *manual);
    /* Last first, since a set may include a later one. */
    for (size_t i = MANUAL_SET_COUNT; i-- > 0;) {
        describe(arena, manual, &sets[i], &manual->sets[i]);
    }
    for (enum command_group group = 0; group < GROUP_COUNT; group++) {
        for (const struct command *const *command = commands; *command != NULL; command++) {
            if ((*command)->group == group) {
                manual->entries = arena_extend(arena, manual->entries, manual->entry_count,
                                               sizeof *manual->entries);
                describe(arena, manual, *command, &manual->entries[manual->entry_count++]);
            }
        }
    }
    return manual;
}

bool manual_starts_group(const struct manual *manual, size_t entry)
{
    return entry == 0 ||
           manual->entries[entry].command->group != manual->entries[entry - 1].command->group;
}
