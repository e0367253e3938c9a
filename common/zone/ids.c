#include "common/zone/ids.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/invariant.h"
#include "common/base/tables.h"

struct id {
    UT_hash_handle hh;
    int64_t place;
    int32_t mentions;
    char text[];
};

static struct id *find(const struct ids *ids, const char *id)
{
    struct id *entry = NULL;
    HASH_FIND(hh, ids->table, id, (unsigned)strlen(id), entry);
    return entry;
}

void ids_add(struct ids *ids, const char *id, int64_t place)
{
    if (id[0] == '\0') {
        return;
    }
    struct id *entry = find(ids, id);
    if (entry == NULL) {
        size_t length = strlen(id);
        entry = memory_alloc(1, sizeof *entry + length + 1);
        memcpy(entry->text, id, length + 1);
        entry->place = IDS_NO_PLACE;
        HASH_ADD_KEYPTR(hh, ids->table, entry->text, (unsigned)length, entry);
    }
    entry->mentions++;
    if (place != IDS_NO_PLACE) {
        entry->place = place;
    }
}

void ids_remove(struct ids *ids, const char *id, int64_t place)
{
    if (id[0] == '\0') {
        return;
    }
    struct id *entry = find(ids, id);
    INVARIANT(entry != NULL);
    if (--entry->mentions == 0) {
        HASH_DEL(ids->table, entry);
        free(entry);
    } else if (entry->place == place) {
        entry->place = IDS_NO_PLACE;
    }
}

bool ids_contain(const struct ids *ids, const char *id)
{
    return find(ids, id) != NULL;
}

int64_t ids_place(const struct ids *ids, const char *id)
{
    const struct id *entry = find(ids, id);
    return entry == NULL ? IDS_NO_PLACE : entry->place;
}

void ids_free(struct ids *ids)
{
    struct id *entry = ids->table;
    HASH_CLEAR(hh, ids->table);
    while (entry != NULL) {
        struct id *next = entry->hh.next;
        free(entry);
        entry = next;
    }
}
