#include "services/cli/dead_letters/letters.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/clock.h"
#include "common/base/names.h"
#include "common/kafka/producer.h"
#include "common/text/text.h"

/* One pass over the dead letters, and one over the input topics for their replays. */
struct letter_survey {
    const struct letter_filter *filter;
    const char *zone; /* the filter's, as it is stored */
    const char *prefix;
    struct letters *letters;
    struct names origins; /* of the letters, under their positions */
    struct names ids;     /* of the letters and their repeats */
    int32_t *positions;   /* for each id, its letter's */
    bool has_origin[TOPIC_COUNT];
};

static const char *header_text(struct arena *arena, const Reslot__Envelope *message,
                               const char *name)
{
    const char *text = envelope_header(arena, message, name);
    return text == NULL ? "" : text;
}

static struct letter describe(struct arena *arena, const Reslot__Envelope *message)
{
    return (struct letter){
        .id = arena_format(arena, "%d:%" PRId64, message->partition, message->offset),
        .time_ms = message->timestamp_ms,
        .cause = header_text(arena, message, HEADER_CAUSE),
        .zone = header_text(arena, message, HEADER_ZONE),
        .origin_topic = header_text(arena, message, HEADER_ORIGIN_TOPIC),
        .origin_partition = strtoll(header_text(arena, message, HEADER_ORIGIN_PARTITION), NULL, 10),
        .origin_offset = strtoll(header_text(arena, message, HEADER_ORIGIN_OFFSET), NULL, 10),
    };
}

/* The topic's name without the prefix; "" if it has another. */
static const char *suffix_of(const char *topic, const char *prefix)
{
    size_t size = strlen(prefix);
    return strncmp(topic, prefix, size) == 0 && topic[size] == '.' ? topic + size + 1 : "";
}

static bool is_chosen(const struct letter_survey *survey, const struct letter *letter)
{
    const struct letter_filter *filter = survey->filter;
    bool named = filter->id_count == 0;
    for (int i = 0; i < filter->id_count; i++) {
        named = named || strcmp(filter->ids[i], letter->id) == 0;
    }
    return named && (survey->zone == NULL || strcmp(survey->zone, letter->zone) == 0) &&
           (filter->topic == NULL || strcmp(filter->topic, letter->origin_topic) == 0 ||
            strcmp(filter->topic, suffix_of(letter->origin_topic, survey->prefix)) == 0) &&
           (filter->cause == NULL || strcasestr(letter->cause, filter->cause) != NULL) &&
           (filter->hours == 0 || clock_wall_ms() - letter->time_ms <= filter->hours * HOUR_MS);
}

static void prepare_replay(struct letter_survey *survey, struct letter *letter)
{
    static const Reslot__Topic inputs[] = {
        RESLOT__TOPIC__TOPIC_RECEIPTS, RESLOT__TOPIC__TOPIC_PICKS, RESLOT__TOPIC__TOPIC_EVENTS,
        RESLOT__TOPIC__TOPIC_PLANS, RESLOT__TOPIC__TOPIC_CONFIRMATIONS};
    struct arena *arena = &survey->letters->arena;
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        if (strcmp(topic_suffix(inputs[i]), suffix_of(letter->origin_topic, survey->prefix)) == 0) {
            letter->replay = envelope_of_bytes(arena, inputs[i], letter->key, letter->value);
            envelope_add_header(arena, letter->replay, HEADER_REPLAY_OF, letter->id);
            survey->has_origin[inputs[i]] = true;
        }
    }
}

static void keep(struct letter_survey *survey, const Reslot__Envelope *message)
{
    struct letters *letters = survey->letters;
    struct arena *arena = &letters->arena;
    letters->items = arena_extend(arena, letters->items, letters->count, sizeof *letters->items);
    struct letter *letter = &letters->items[letters->count++];
    *letter = describe(arena, message);
    letter->key = envelope_copy_bytes(arena, message->key.data, message->key.len);
    letter->value = envelope_copy_bytes(arena, message->value.data, message->value.len);
    if (envelope_header(arena, message, HEADER_TRUNCATED) == NULL) {
        prepare_replay(survey, letter);
    }
}

/* A service that dies may write a letter again. One message may also have a letter for each zone
 * that it names, and for each of its documents. */
static const char *origin_of(struct arena *arena, const struct letter *letter,
                             const Reslot__Envelope *message)
{
    if (letter->origin_topic[0] == '\0') {
        return letter->id;
    }
    return arena_format(arena, "%s %" PRId64 " %" PRId64 " %s %s\t%s", letter->origin_topic,
                        letter->origin_partition, letter->origin_offset,
                        header_text(arena, message, HEADER_ORIGIN_TIMESTAMP), letter->zone,
                        letter->cause);
}

static void take_letter(void *context, const Reslot__Envelope *message)
{
    struct letter_survey *survey = context;
    struct arena scratch = {0};
    struct letter letter = describe(&scratch, message);
    if (is_chosen(survey, &letter) && names_find(&survey->ids, letter.id) == NAMES_ABSENT) {
        int32_t position = names_add(&survey->origins, origin_of(&scratch, &letter, message));
        if ((size_t)position == survey->letters->count) {
            keep(survey, message);
        }
        size_t number = (size_t)names_add(&survey->ids, letter.id);
        survey->positions =
            arena_extend(&survey->letters->arena, survey->positions, number, sizeof position);
        survey->positions[number] = position;
    }
    arena_free(&scratch);
}

static void take_input(void *context, const Reslot__Envelope *message)
{
    struct letter_survey *survey = context;
    struct arena scratch = {0};
    int32_t at = names_find(&survey->ids, header_text(&scratch, message, HEADER_REPLAY_OF));
    if (at != NAMES_ABSENT) {
        survey->letters->items[survey->positions[at]].replayed = true;
    }
    arena_free(&scratch);
}

static bool check_ids(const struct letter_survey *survey, struct error *error)
{
    for (int i = 0; i < survey->filter->id_count; i++) {
        if (names_find(&survey->ids, survey->filter->ids[i]) == NAMES_ABSENT) {
            return error_set(error, "no dead letter matches '%s'; an id looks like 0:17",
                             survey->filter->ids[i]);
        }
    }
    return true;
}

static bool find_replays(struct letter_survey *survey, const struct exchange *exchange,
                         struct error *error)
{
    Reslot__Topic topics[TOPIC_COUNT];
    size_t count = 0;
    for (int topic = 0; topic < TOPIC_COUNT; topic++) {
        if (survey->has_origin[topic]) {
            topics[count++] = (Reslot__Topic)topic;
        }
    }
    return count == 0 || exchange_read(exchange, topics, count, take_input, survey, error);
}

static int compare_ages(const void *left, const void *right)
{
    const struct letter *first = left;
    const struct letter *second = right;
    if (first->time_ms != second->time_ms) {
        return first->time_ms < second->time_ms ? -1 : 1;
    }
    return strverscmp(first->id, second->id);
}

bool letters_read(struct letters *letters, const struct exchange *exchange,
                  const struct letter_filter *filter, struct error *error)
{
    *letters = (struct letters){0};
    struct letter_survey survey = {
        .filter = filter, .prefix = exchange->kafka->prefix, .letters = letters};
    if (filter->zone != NULL) {
        survey.zone =
            text_clean_name(&letters->arena, "--zone", filter->zone, strlen(filter->zone), error);
        if (survey.zone == NULL) {
            return false;
        }
    }
    const Reslot__Topic topic = RESLOT__TOPIC__TOPIC_DEAD_LETTERS;
    bool done = exchange_read(exchange, &topic, 1, take_letter, &survey, error) &&
                check_ids(&survey, error) && find_replays(&survey, exchange, error);
    names_free(&survey.ids);
    names_free(&survey.origins);
    if (letters->count > 0) {
        qsort(letters->items, letters->count, sizeof *letters->items, compare_ages);
    }
    return done;
}

void letters_keep_pending(struct letters *letters)
{
    size_t kept = 0;
    for (size_t i = 0; i < letters->count; i++) {
        if (!letters->items[i].replayed) {
            letters->items[kept++] = letters->items[i];
        }
    }
    letters->count = kept;
}

void letters_free(struct letters *letters)
{
    arena_free(&letters->arena);
    *letters = (struct letters){0};
}
