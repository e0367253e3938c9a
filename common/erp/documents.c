/* A mapping is meant for a message if it matches the message itself, or something at one of its
 * `within` paths. From then on every item of the lists on those paths must be accounted for: a
 * mapping reads it, a mapping skips it, or the message is refused. */
#include "common/erp/documents.h"

/* Mappings may share a list, and an item has the highest handling that any of them gives it. */
enum handling {
    HANDLING_IRRELEVANT,
    HANDLING_UNMATCHED,
    HANDLING_PASSED_OVER, /* a document, at a position that the path does not name */
    HANDLING_SKIPPED,
    HANDLING_READ,
};

struct sighting {
    struct erp_document document;
    enum handling handling;
};

struct locator {
    struct query *query;
    const struct mappings *mappings;
    enum mapping_kind kind;
    struct names addresses; /* of the sightings' values, under their positions */
    struct sighting *sightings;
};

static bool has(struct query *query, const struct found *found, const json_t *paths)
{
    return query_first(query, found, paths).value != NULL;
}

static enum handling handling_of(struct query *query, const struct mapping *mapping,
                                 const struct found *found)
{
    bool matches = json_is_object(found->value) &&
                   (mapping->match != NULL ? query_holds(query, found, mapping->match)
                                           : has(query, found, mapping->id));
    if ((matches || found->is_listed) && query_holds_any(query, found, mapping->skip)) {
        return HANDLING_SKIPPED;
    }
    if (found->is_unread) {
        /* A position may also tell a document from, say, a header beside it. */
        return matches || has(query, found, mapping->id) || has(query, found, mapping->lines)
                   ? HANDLING_PASSED_OVER
                   : HANDLING_IRRELEVANT;
    }
    if (matches) {
        return HANDLING_READ;
    }
    return found->is_listed ? HANDLING_UNMATCHED : HANDLING_IRRELEVANT;
}

static void note(struct locator *locator, struct sighting sighting)
{
    struct arena *arena = locator->query->arena;
    const struct found *found = &sighting.document.found;
    const void *address = found->value != NULL ? (const void *)found->value : found->place;
    int32_t count = locator->addresses.count;
    int32_t at = names_add(&locator->addresses, arena_format(arena, "%p", address));
    if (at == count) {
        locator->sightings =
            arena_extend(arena, locator->sightings, (size_t)count, sizeof sighting);
    }
    if (at == count || sighting.handling > locator->sightings[at].handling) {
        locator->sightings[at] = sighting;
    }
}

static bool look_within(struct locator *locator, const struct mapping *mapping,
                        const struct found *message)
{
    struct found_list list = query_each(locator->query, message, mapping->within);
    enum handling *handlings = arena_alloc(locator->query->arena, list.count, sizeof *handlings);
    bool is_meant = false;
    for (size_t i = 0; i < list.count; i++) {
        handlings[i] = handling_of(locator->query, mapping, &list.items[i]);
        is_meant = is_meant || handlings[i] >= HANDLING_SKIPPED;
    }
    for (size_t i = 0; is_meant && i < list.count; i++) {
        note(locator, (struct sighting){{mapping, list.items[i]}, handlings[i]});
    }
    return is_meant;
}

/* Whether any mapping is meant for the message. */
static bool look_at(struct locator *locator, const struct found *message)
{
    struct found whole = *message;
    whole.is_listed = false;
    bool is_meant = false;
    for (size_t i = 0; i < locator->mappings->count; i++) {
        const struct mapping *mapping = locator->mappings->items[i];
        if (mapping->kind != locator->kind) {
            continue;
        }
        is_meant = look_within(locator, mapping, message) || is_meant;
        enum handling handling =
            is_meant ? HANDLING_IRRELEVANT : handling_of(locator->query, mapping, &whole);
        if (handling != HANDLING_IRRELEVANT) {
            note(locator, (struct sighting){{mapping, *message}, handling});
            return true;
        }
    }
    return is_meant;
}

/* Each item of a message that is a list counts as a message. */
static bool look_at_items(struct locator *locator, const struct found *message)
{
    struct found_list items = query_items(locator->query, message);
    bool is_meant = false;
    for (size_t i = 0; i < items.count; i++) {
        if (look_at(locator, &items.items[i])) {
            is_meant = true;
        } else {
            note(locator, (struct sighting){{NULL, items.items[i]}, HANDLING_UNMATCHED});
        }
    }
    return is_meant;
}

/* Debezium's "after" and "before" are two images of one document, and the first named counts. */
static bool is_second_image(struct query *query, const struct erp_documents *documents,
                            const struct erp_document *document)
{
    if (document->found.is_listed || documents->count == 0) {
        return false;
    }
    const struct erp_document *last = &documents->items[documents->count - 1];
    return !last->found.is_listed && last->found.outer == document->found.outer &&
           json_equal(query_first(query, &last->found, last->mapping->id).value,
                      query_first(query, &document->found, document->mapping->id).value);
}

static const char *explain_unread(struct query *query, const struct sighting *sighting)
{
    struct error error;
    (void)place_error(sighting->document.found.place, &error, "%s",
                      sighting->handling == HANDLING_UNMATCHED
                          ? "matches no mapping; to leave it out, name it in the setting 'skip'"
                          : "would go unread; write * for the position in the setting 'within'");
    return arena_copy_text(query->arena, error.message);
}

static void gather(struct query *query, struct erp_documents *documents,
                   const struct sighting *sighting)
{
    bool is_unread =
        sighting->handling == HANDLING_UNMATCHED || sighting->handling == HANDLING_PASSED_OVER;
    if (is_unread && documents->unread == NULL) {
        documents->unread = explain_unread(query, sighting);
    }
    documents->skipped += sighting->handling == HANDLING_SKIPPED;
    struct erp_document document = sighting->document;
    if ((sighting->handling == HANDLING_READ || sighting->handling == HANDLING_PASSED_OVER) &&
        !is_second_image(query, documents, &document)) {
        /* A cause names the document by its id, so a mere wrapper need not be in its places. */
        document.found.place = document.found.is_listed ? document.found.place : NULL;
        documents->items =
            arena_extend(query->arena, documents->items, documents->count, sizeof document);
        documents->items[documents->count++] = document;
    }
}

struct erp_documents documents_find(struct query *query, const struct mappings *mappings,
                                    enum mapping_kind kind, const json_t *message)
{
    struct locator locator = {.query = query, .mappings = mappings, .kind = kind};
    struct found *root = arena_alloc(query->arena, 1, sizeof *root);
    root->value = message;
    bool is_meant =
        look_at(&locator, root) || (json_is_array(message) && look_at_items(&locator, root));
    struct erp_documents documents = {0};
    for (int32_t i = 0; is_meant && i < locator.addresses.count; i++) {
        gather(query, &documents, &locator.sightings[i]);
    }
    names_free(&locator.addresses);
    return documents;
}
