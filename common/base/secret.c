#include "common/base/secret.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

char *secret_read(struct arena *arena, const char *path, size_t most_bytes, struct error *error)
{
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        error_set(error, "%s", strerror(errno));
        return NULL;
    }
    char *text = arena_alloc(arena, most_bytes + 2, 1);
    size_t size = fread(text, 1, most_bytes + 1, file);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause != 0) {
        error_set(error, "%s", strerror(cause));
        return NULL;
    }
    if (size > most_bytes || strlen(text) < size) {
        error_set(error, "it is not UTF-8 text of at most %zu bytes", most_bytes);
        return NULL;
    }
    size_t mark_size = strlen(BYTE_ORDER_MARK);
    return strncmp(text, BYTE_ORDER_MARK, mark_size) == 0 ? text + mark_size : text;
}
