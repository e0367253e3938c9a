#include "services/cli/manual/manual.h"

extern const char manual_completion_script[];

/* Writes the table that completion.bash describes, and then that script. */
void manual_write_completion(const struct manual *manual, FILE *out)
{
    fputs("# bash completion for reslot " RESLOT_VERSION "\n\ndeclare -gA _reslot_words=(\n", out);
    for (size_t i = 0; i < manual->entry_count; i++) {
        const struct manual_entry *entry = &manual->entries[i];
        fprintf(out, "    ['%s']='--help", entry->command->name);
        for (size_t j = 0; j < entry->flag_count; j++) {
            const struct manual_flag *flag = &entry->flags[j];
            fprintf(out, " %s%s%s%s", flag->name, *flag->value == '\0' ? "" : "=",
                    flag->is_choice ? "|" : "", flag->value);
        }
        fprintf(out, " %s'\n", entry->command->operands == NULL ? "" : entry->command->operands);
    }
    fprintf(out, ")\n\n%s", manual_completion_script);
}
