#include <stdio.h>

#include "services/cli/shared/letter_filter.h"

static bool replay(struct letters *letters, const struct exchange *exchange, struct error *error)
{
    struct envelopes originals = {0};
    for (size_t i = 0; i < letters->count; i++) {
        if (letters->items[i].replay != NULL) {
            envelopes_append(&letters->arena, &originals, letters->items[i].replay);
        }
    }
    if (originals.count > 0 && !exchange_write(exchange, originals, error)) {
        return false;
    }
    const char *left_out = NULL;
    for (size_t i = 0; i < letters->count; i++) {
        const struct letter *letter = &letters->items[i];
        if (letter->replay == NULL) {
            left_out = letter->id;
        } else {
            printf("Replayed %s to %s.\n", letter->id, letter->origin_topic);
        }
    }
    if (letters->count == 0) {
        puts("Nothing to replay.");
    }
    return left_out == NULL ||
           error_set(
               error,
               "left out %zu, such as %s: cut to fit Kafka, or from no input topic of prefix %s",
               letters->count - originals.count, left_out, exchange->kafka->prefix);
}

static enum exit_code run(const struct command *command, struct operands operands)
{
    struct letter_filter filter = letter_filter_given(operands);
    struct exchange exchange = exchange_given();
    struct letters letters;
    struct error error;
    bool done = letters_read(&letters, &exchange, &filter, &error);
    if (filter.id_count == 0) {
        letters_keep_pending(&letters);
    }
    done = done && replay(&letters, &exchange, &error);
    letters_free(&letters);
    return done ? EXIT_DONE : command_refuse(command, &error);
}

const struct command command_dead_letters_replay = {
    .name = "dead-letters replay",
    .operands = "[ID...]",
    .summary = "Send refused messages again, once the cause is mended",
    .details = "Sends the original key and value to the original topic, oldest first. Without an\n"
               "ID it takes all that match and have not been replayed, which are those that\n"
               "'dead-letters list --pending' shows with the same flags. An ID is always sent.\n\n"
               "Examples:\n"
               "  reslot dead-letters replay --zone B --topic receipts\n"
               "  reslot dead-letters replay 0:17 0:18",
    .group = GROUP_OPERATE,
    .flags = letter_filter_flags,
    .run = run,
};
