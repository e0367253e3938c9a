#include "services/ingest/mappings.h"

#include <stdlib.h>
#include <string.h>

#include "common/files/encoding.h"
#include "services/ingest/mapping.h"

static char *path_beside(const char *file, const char *path)
{
    const char *slash = strrchr(file, '/');
    if (path[0] == '/') {
        return memory_copy_text(path);
    }
    return slash == NULL ? memory_format("./%s", path)
                         : memory_format("%.*s/%s", (int)(slash - file), file, path);
}

static bool load_items(struct mapping *mapping, const char *mapping_path, struct error *error)
{
    if (mapping->encoding != NULL && !encoding_is_known(mapping->encoding)) {
        return error_set(error, "encoding '%s' is unknown; 'iconv -l' lists the names",
                         mapping->encoding);
    }
    char *path = path_beside(mapping_path, mapping->item_table);
    struct source source;
    bool done = source_read(&source, path, error) &&
                items_parse(&mapping->items, &source, mapping->encoding, error);
    source_free(&source);
    free(path);
    if (!done && strstr(error->message, "--encoding") != NULL) {
        return error_prefix(error, "item_table (the setting 'encoding' stands for --encoding)");
    }
    return done;
}

static struct mapping *load(const char *path, struct error *error)
{
    struct source source;
    if (!source_read(&source, path, error)) {
        return NULL;
    }
    if (!encoding_decode(&source, "UTF-8", error)) {
        (void)error_set(error, "%s: a mapping is JSON text; save it as UTF-8", path);
        source_free(&source);
        return NULL;
    }
    struct mapping *mapping = mapping_parse(source.bytes, source.size, error);
    source_free(&source);
    if (mapping == NULL || (mapping->item_table != NULL && !load_items(mapping, path, error))) {
        (void)error_prefix(error, "%s", path);
        mapping_destroy(mapping);
        return NULL;
    }
    return mapping;
}

bool mappings_load(struct ingest *ingest, const char *const *paths, size_t count,
                   struct error *error)
{
    *ingest = (struct ingest){.mappings = memory_alloc(count + 1, sizeof *ingest->mappings)};
    for (size_t i = 0; i < count; i++) {
        struct mapping *mapping = load(paths[i], error);
        if (mapping == NULL) {
            mappings_free(ingest);
            return false;
        }
        ingest->mappings[ingest->mapping_count++] = mapping;
    }
    ingest->mappings[ingest->mapping_count++] = mapping_erpnext();
    return true;
}

void mappings_free(struct ingest *ingest)
{
    for (size_t i = 0; i < ingest->mapping_count; i++) {
        mapping_destroy(ingest->mappings[i]);
    }
    free(ingest->mappings);
    *ingest = (struct ingest){0};
}
