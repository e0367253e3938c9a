#include "common/store/image.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"

void image_add_key(struct arena *arena, Stored__Image *image, ProtobufCBinaryData name,
                   ProtobufCBinaryData value)
{
    Stored__Image__Key *key = arena_alloc(arena, 1, sizeof *key);
    stored__image__key__init(key);
    key->name = name;
    key->value = value;
    image->keys = arena_extend(arena, image->keys, image->n_keys, sizeof *image->keys);
    image->keys[image->n_keys++] = key;
}

void image_add_entry(struct arena *arena, Stored__Image *image, enum actor actor, uint64_t version,
                     ProtobufCBinaryData content)
{
    Stored__Image__OutboxEntry *entry = arena_alloc(arena, 1, sizeof *entry);
    stored__image__outbox_entry__init(entry);
    entry->actor = actor;
    entry->version = version;
    entry->content = content;
    image->outbox = arena_extend(arena, image->outbox, image->n_outbox, sizeof *image->outbox);
    image->outbox[image->n_outbox++] = entry;
}

static const Stored__Image *read_link(struct arena *arena, const struct link *link)
{
    uint8_t *bytes = memory_alloc(link->bytes + 1, 1);
    size_t size = 0;
    for (const struct link_part *part = link->parts; part < link->parts + link->part_count;
         part++) {
        memcpy(bytes + size, part->content.data, part->content.len);
        size += part->content.len;
    }
    const Stored__Image *image =
        wire_unpack(arena, &stored__image__descriptor, (ProtobufCBinaryData){size, bytes});
    free(bytes);
    return image;
}

static void drop_published(Stored__Image *image, const Stored__Image *next)
{
    size_t kept = 0;
    for (size_t i = 0; i < image->n_outbox; i++) {
        Stored__Image__OutboxEntry *entry = image->outbox[i];
        if (entry->actor >= next->n_published || entry->version > next->published[entry->actor]) {
            image->outbox[kept++] = entry;
        }
    }
    image->n_outbox = kept;
}

/* Does to the image what the commit did to Redis. */
static void fold(struct arena *arena, Stored__Image *image, const Stored__Image *next)
{
    if (next->is_whole) {
        stored__image__init(image);
        image->is_whole = true;
    }
    image->head = next->head;
    if (next->snapshot.len > 0) {
        image->labels = next->labels;
        image->snapshot = next->snapshot;
        image->n_deltas = 0;
    }
    for (size_t i = 0; i < next->n_deltas; i++) {
        image->deltas = arena_extend(arena, image->deltas, image->n_deltas, sizeof *image->deltas);
        image->deltas[image->n_deltas++] = next->deltas[i];
    }
    for (size_t i = 0; i < next->n_keys; i++) {
        image_add_key(arena, image, next->keys[i]->name, next->keys[i]->value);
    }
    drop_published(image, next);
    for (size_t i = 0; i < next->n_outbox; i++) {
        const Stored__Image__OutboxEntry *entry = next->outbox[i];
        image_add_entry(arena, image, entry->actor == 0 ? ACTOR_PLANNER : ACTOR_EXECUTOR,
                        entry->version, entry->content);
    }
}

Stored__Image *image_of_chain(struct arena *arena, const struct chain *chain)
{
    INVARIANT(chain->keeps_content);
    Stored__Image *image = arena_alloc(arena, 1, sizeof *image);
    stored__image__init(image);
    for (const struct link *link = chain->links; link != NULL; link = link->next) {
        const Stored__Image *next = read_link(arena, link);
        if (next == NULL) {
            return NULL;
        }
        fold(arena, image, next);
    }
    return image->is_whole ? image : NULL;
}
