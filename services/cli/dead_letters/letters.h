/* The dead letters that a command's flags and operands choose, and what became of each.
 *
 * A replayed message carries a header that names its dead letter. So the topics themselves are the
 * record of what has been replayed, and there is no state to keep. */
#ifndef SERVICES_CLI_DEAD_LETTERS_LETTERS_H
#define SERVICES_CLI_DEAD_LETTERS_LETTERS_H

#include "common/kafka/exchange.h"

/* What is NULL or 0 does not narrow the choice. */
struct letter_filter {
    const char *zone;
    const char *topic; /* with or without the prefix */
    const char *cause; /* a part of it, in any case */
    int64_t hours;     /* the oldest age */
    char **ids;
    int id_count;
};

struct letter {
    const char *id; /* PARTITION:OFFSET in the dead-letters topic */
    int64_t time_ms;
    const char *cause; /* these three are "" where the header is missing */
    const char *zone;
    const char *origin_topic;
    int64_t origin_partition;
    int64_t origin_offset;
    Reslot__Envelope *replay; /* the original; NULL if it was cut, or its topic is not ours */
    ProtobufCBinaryData key;
    ProtobufCBinaryData value;
    bool replayed;
};

struct letters {
    struct letter *items; /* oldest first */
    size_t count;
    struct arena arena;
};

/* An id that matches nothing is an error. Free the letters after a failure too. */
bool letters_read(struct letters *letters, const struct exchange *exchange,
                  const struct letter_filter *filter, struct error *error);
void letters_free(struct letters *letters);

/* Leaves out those that have been replayed. */
void letters_keep_pending(struct letters *letters);

#endif
