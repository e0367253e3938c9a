#include "common/store/chain.h"

#include <stdlib.h>

#include "common/base/invariant.h"

enum {
    /* A snapshot is due when the chain is this many times its largest link. */
    GROWTH_PER_SNAPSHOT = 4,
};

struct position position_of(const Stored__Head *head)
{
    return head == NULL ? (struct position){0}
                        : (struct position){head->generation, head->version, head->stamp};
}

bool position_is_before(struct position one, struct position other)
{
    return one.generation != other.generation ? one.generation < other.generation
                                              : one.version < other.version;
}

static void raise_to(struct position *position, struct position other)
{
    if (position_is_before(*position, other)) {
        *position = other;
    }
}

static bool is_snapshot(const struct link *link)
{
    return link->parent == link->position.stamp;
}

static void free_content(struct link *link)
{
    for (uint32_t i = 0; i < link->part_count; i++) {
        free(link->parts[i].content.data);
        link->parts[i].content = (ProtobufCBinaryData){0};
    }
}

static void free_link(struct link *link)
{
    free_content(link);
    free(link);
}

static void free_links(struct link **list)
{
    while (*list != NULL) {
        struct link *next = (*list)->next;
        free_link(*list);
        *list = next;
    }
}

void chain_clear(struct chain *chain)
{
    free_links(&chain->links);
    free_links(&chain->loose);
    free_links(&chain->garbage);
    chain->bytes = chain->largest_bytes = 0;
}

void chain_release_content(struct chain *chain)
{
    struct link *lists[] = {chain->links, chain->loose, chain->garbage};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (struct link *link = lists[i]; link != NULL; link = link->next) {
            free_content(link);
        }
    }
    chain->wants_content = chain->keeps_content = false;
}

struct position chain_tip(const struct chain *chain)
{
    return chain == NULL || chain->links == NULL ? (struct position){0}
                                                 : chain->links->prev->position;
}

static void extend(struct chain *chain, struct link *link)
{
    INVARIANT(link->missing_parts == 0);
    DL_DELETE(chain->loose, link);
    DL_APPEND(chain->links, link);
    chain->bytes += link->bytes;
    chain->largest_bytes = link->bytes > chain->largest_bytes ? link->bytes : chain->largest_bytes;
    raise_to(&chain->journaled, link->position);
}

/* A link may come before its parent, since several workers write them. */
static struct link *first_child(const struct chain *chain)
{
    struct position tip = chain_tip(chain);
    struct link *first = NULL;
    for (struct link *link = chain->loose; link != NULL; link = link->next) {
        if (link->parent == tip.stamp && link->missing_parts == 0 &&
            position_is_before(tip, link->position) &&
            (first == NULL || link->offset < first->offset)) {
            first = link;
        }
    }
    return first;
}

/* A snapshot is only written of a state on the chain, so it needs no parent. One that is level with
 * it is no garbage yet: two workers must not each remove the other's. */
static void restart_from(struct chain *chain, struct link *snapshot)
{
    DL_CONCAT(chain->loose, chain->links);
    chain->links = NULL;
    chain->bytes = chain->largest_bytes = 0;
    extend(chain, snapshot);
    struct link *next = NULL;
    for (struct link *link = chain->loose; link != NULL; link = next) {
        next = link->next;
        if (is_snapshot(link) ? position_is_before(link->position, snapshot->position)
                              : !position_is_before(snapshot->position, link->position)) {
            DL_DELETE(chain->loose, link);
            DL_APPEND(chain->garbage, link);
            free_content(link);
        }
    }
}

static bool is_newest_snapshot(const struct chain *chain, const struct link *link)
{
    const struct link *start = chain->links;
    return is_snapshot(link) && (start == NULL || !is_snapshot(start) ||
                                 position_is_before(start->position, link->position));
}

/* A link, its parts and its trail are one allocation. */
static struct link *link_of(struct chain *chain, const Stored__LinkPart *part)
{
    for (struct link *link = part->parts > 1 ? chain->loose : NULL; link != NULL;
         link = link->next) {
        if (link->id == part->id && link->part_count == part->parts) {
            return link;
        }
    }
    struct link *link = memory_alloc(1, sizeof *link + part->parts * sizeof *link->parts +
                                            part->n_trail * sizeof *link->trail);
    link->id = part->id;
    link->position = (struct position){part->generation, part->version, part->stamp};
    link->parent = part->parent;
    link->part_count = link->missing_parts = part->parts;
    link->parts = (struct link_part *)(link + 1);
    link->trail = (uint64_t *)(link->parts + part->parts);
    for (; link->trail_count < part->n_trail; link->trail_count++) {
        link->trail[link->trail_count] = part->trail[link->trail_count];
    }
    DL_APPEND(chain->loose, link);
    return link;
}

void chain_add(struct chain *chain, const Stored__LinkPart *part, int64_t offset)
{
    INVARIANT(part->part < part->parts);
    struct link *link = link_of(chain, part);
    struct link_part *place = &link->parts[part->part];
    if (place->has_come) {
        return;
    }
    place->has_come = true;
    if (chain->keeps_content) {
        place->content.len = part->content.len;
        place->content.data = memory_copy(part->content.data, part->content.len);
    }
    link->bytes += part->content.len;
    link->offset = offset;
    raise_to(&chain->furthest, link->position);
    raise_to(&chain->journaled,
             (struct position){part->journaled_generation, part->journaled_version, 0});
    if (--link->missing_parts == 0 && is_newest_snapshot(chain, link)) {
        restart_from(chain, link);
    }
    while ((link = first_child(chain)) != NULL) {
        extend(chain, link);
    }
}

void chain_forget(struct chain *chain, uint64_t id)
{
    struct link *link = NULL;
    DL_SEARCH_SCALAR(chain->garbage, link, id, id);
    if (link != NULL) {
        DL_DELETE(chain->garbage, link);
        free_link(link);
    }
}

bool chain_is_broken(const struct chain *chain)
{
    return chain != NULL && position_is_before(chain_tip(chain), chain->journaled);
}

static bool leads_through(const struct link *link, uint64_t stamp)
{
    bool found = link->position.stamp == stamp;
    for (size_t i = 0; i < link->trail_count; i++) {
        found |= link->trail[i] == stamp;
    }
    return found;
}

enum inclusion chain_inclusion(const struct chain *chain, struct position position)
{
    if (position_is_before(chain_tip(chain), position)) {
        return CHAIN_UNDECIDED;
    }
    const struct link *link = chain == NULL || chain->links == NULL ? NULL : chain->links->prev;
    for (; link != NULL && !position_is_before(link->position, position);
         link = link == chain->links ? NULL : link->prev) {
        if (leads_through(link, position.stamp)) {
            return CHAIN_INCLUDES;
        }
    }
    return link == NULL && chain != NULL && chain->links != NULL && is_snapshot(chain->links) &&
                   position_is_before(position, chain->links->position)
               ? CHAIN_FORGOT
               : CHAIN_EXCLUDES;
}

bool chain_is_ahead_of(const struct chain *chain, const Stored__Head *head)
{
    struct position position = position_of(head);
    if (chain_is_broken(chain)) {
        return position_is_before(position, chain->furthest);
    }
    struct position tip = chain_tip(chain);
    return position.stamp != tip.stamp && !position_is_before(tip, position);
}

bool chain_wants_snapshot(const struct chain *chain, size_t least_bytes)
{
    if (chain == NULL || chain->links == NULL || chain->links->next == NULL) {
        return false;
    }
    for (const struct link *link = chain->loose; link != NULL; link = link->next) {
        if (!position_is_before(chain_tip(chain), link->position) && !is_snapshot(link)) {
            return true;
        }
    }
    return chain->bytes > least_bytes && chain->bytes > GROWTH_PER_SNAPSHOT * chain->largest_bytes;
}
