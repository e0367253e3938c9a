#include "common/store/journal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "common/base/invariant.h"

enum {
    USUAL_PART_BYTES = 256 << 10,
    USUAL_LEAST_SNAPSHOT_BYTES = 256 << 10,
    USUAL_SNAPSHOT_PAUSE_MS = 10000,
    MOST_PARTS = 1 << 16,
    ID_DIGITS = 16,
};

struct journal journal_open(struct kafka_port kafka, struct journal_settings settings)
{
    if (settings.first_id == 0) {
        int failed = getentropy(&settings.first_id, sizeof settings.first_id);
        INVARIANT(!failed);
    }
    if (settings.part_bytes == 0) {
        settings.part_bytes = USUAL_PART_BYTES;
    }
    if (settings.least_snapshot_bytes == 0) {
        settings.least_snapshot_bytes = USUAL_LEAST_SNAPSHOT_BYTES;
    }
    if (settings.snapshot_pause_ms == 0) {
        settings.snapshot_pause_ms = USUAL_SNAPSHOT_PAUSE_MS;
    }
    return (struct journal){
        .kafka = kafka, .settings = settings, .next_id = settings.first_id, .is_read_back = true};
}

void journal_close(struct journal *journal)
{
    struct chain *chain = journal->chains;
    HASH_CLEAR(hh, journal->chains);
    while (chain != NULL) {
        struct chain *next = chain->hh.next;
        chain_clear(chain);
        free(chain->zone);
        free(chain);
        chain = next;
    }
}

struct chain *journal_chain(const struct journal *journal, const char *zone)
{
    struct chain *chain = NULL;
    HASH_FIND_STR(journal->chains, zone, chain);
    return chain;
}

/* Every message has a key of its own, so that compaction removes it only after its tombstone. */
static void send_part(struct journal *journal, const char *zone, uint64_t id, uint32_t part,
                      const Stored__LinkPart *value)
{
    struct arena arena = {0};
    char *key = arena_format(&arena, "%0*" PRIx64 ".%" PRIu32 ":%s", ID_DIGITS, id, part, zone);
    Reslot__Envelope message = RESLOT__ENVELOPE__INIT;
    message.topic = RESLOT__TOPIC__TOPIC_JOURNAL;
    message.key = (ProtobufCBinaryData){strlen(key), (uint8_t *)key};
    if (value != NULL) {
        message.value = wire_encode(&arena, &value->base, WIRE_PROTOBUF);
    }
    journal->kafka.send(journal->kafka.context, &message);
    journal->owes_flush = true;
    arena_free(&arena);
}

void journal_append(struct journal *journal, const char *zone, uint64_t parent,
                    const Stored__Head *head, const Stored__Image *image)
{
    struct arena arena = {0};
    ProtobufCBinaryData rest = wire_encode(&arena, &image->base, WIRE_PROTOBUF);
    size_t most = journal->settings.part_bytes;
    Stored__LinkPart part = STORED__LINK_PART__INIT;
    part.zone = (char *)zone;
    part.id = journal->next_id++;
    journal->is_read_back = false;
    part.parts = (uint32_t)(rest.len / most + 1);
    part.generation = head->generation;
    part.version = head->version;
    part.stamp = head->stamp;
    part.parent = parent;
    part.trail = head->trail;
    part.n_trail = image->is_whole ? head->n_trail : 0;
    part.journaled_generation = head->journaled_generation;
    part.journaled_version = head->journaled_version;
    INVARIANT(part.parts <= MOST_PARTS && (image->is_whole || parent != head->stamp));
    for (; part.part < part.parts; part.part++) {
        part.content = (ProtobufCBinaryData){rest.len < most ? rest.len : most, rest.data};
        send_part(journal, zone, part.id, part.part, &part);
        rest = (ProtobufCBinaryData){rest.len - part.content.len, rest.data + part.content.len};
    }
    arena_free(&arena);
}

/* A link beyond all others that continues nothing, and says that it was journaled. */
void journal_abandon(struct journal *journal, const struct chain *chain)
{
    Stored__Head head = STORED__HEAD__INIT;
    head.generation = head.journaled_generation = chain->furthest.generation;
    head.version = head.journaled_version = chain->furthest.version + 1;
    journal_append(journal, chain->zone, UINT64_MAX, &head, &(Stored__Image)STORED__IMAGE__INIT);
}

void journal_collect(struct journal *journal, struct chain *chain)
{
    while (chain->garbage != NULL) {
        for (uint32_t part = chain->garbage->part_count; part-- > 0;) {
            send_part(journal, chain->zone, chain->garbage->id, part, NULL);
        }
        chain_forget(chain, chain->garbage->id);
    }
}

/* The tombstone of a link's part 0 is its last. */
static void take_tombstone(struct journal *journal, const char *key)
{
    char *end = NULL;
    uint64_t id = strtoull(key, &end, 16);
    struct chain *chain = strncmp(end, ".0:", 3) == 0 ? journal_chain(journal, end + 3) : NULL;
    if (chain != NULL) {
        chain_forget(chain, id);
    }
}

static void take_part(struct journal *journal, const Stored__LinkPart *part, int64_t offset)
{
    if (part == NULL || part->zone[0] == '\0' || part->part >= part->parts ||
        part->parts > MOST_PARTS) {
        return;
    }
    struct chain *chain = journal_chain(journal, part->zone);
    if (chain == NULL) {
        chain = memory_alloc(1, sizeof *chain);
        chain->zone = memory_copy_text(part->zone);
        HASH_ADD_KEYPTR(hh, journal->chains, chain->zone, (unsigned)strlen(chain->zone), chain);
    }
    chain_add(chain, part, offset);
    journal->is_read_back |= part->id + 1 == journal->next_id && part->part + 1 == part->parts;
}

static void start_over(struct journal *journal)
{
    for (struct chain *chain = journal->chains; chain != NULL; chain = chain->hh.next) {
        chain_clear(chain);
    }
    journal->next_offset = 0;
    journal->is_current = false;
}

/* Where compaction has been ahead of the reader, a link that lost may have outlived the one that
 * beat it. The snapshot that settles this lies further on, so nothing is believed until then. */
static void take(void *context, const Reslot__Envelope *message)
{
    struct journal *journal = context;
    if (message->offset < journal->next_offset) {
        start_over(journal); /* the topic was made anew */
    }
    if (message->offset > journal->next_offset || message->key.len == 0) {
        journal->has_skipped = true;
        journal->is_current = false;
    }
    journal->next_offset = message->offset + 1;
    struct arena arena = {0};
    if (message->value.len == 0) {
        take_tombstone(journal, arena_copy(&arena, message->key.data, message->key.len));
    } else {
        take_part(journal, wire_unpack(&arena, &stored__link_part__descriptor, message->value),
                  message->offset);
    }
    arena_free(&arena);
}

bool journal_follow(struct journal *journal, int wait_ms)
{
    int64_t offset = journal->next_offset;
    journal->kafka.journal_read(journal->kafka.context, offset, wait_ms, take, journal);
    return journal->next_offset != offset;
}

bool journal_catch_up(struct journal *journal, struct error *error)
{
    journal->is_current = false;
    do {
        int64_t end = 0;
        journal->has_skipped = false;
        if (!journal->kafka.journal_end(journal->kafka.context, &end, error)) {
            return false;
        }
        if (end < journal->next_offset) {
            start_over(journal);
        }
        while (journal->next_offset < end) {
            if (!journal_follow(journal, journal->kafka.patience_ms)) {
                return error_set(error, "Kafka does not deliver the journal");
            }
        }
    } while (journal->has_skipped);
    journal->is_current = true;
    return true;
}

bool journal_fetch_content(struct journal *journal, struct error *error)
{
    bool lacks_some = false;
    for (struct chain *chain = journal->chains; chain != NULL; chain = chain->hh.next) {
        lacks_some |= chain->wants_content && !chain->keeps_content;
        chain->keeps_content = chain->wants_content;
    }
    if (lacks_some) {
        start_over(journal);
    }
    return journal_catch_up(journal, error);
}

void journal_release_content(struct journal *journal)
{
    for (struct chain *chain = journal->chains; chain != NULL; chain = chain->hh.next) {
        if (chain->keeps_content) {
            chain_release_content(chain);
        }
    }
}
