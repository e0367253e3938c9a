#include "services/cli/shared/token.h"

#include <stdlib.h>
#include <string.h>

#include "common/files/encoding.h"
#include "common/text/text.h"

static const char *trimmed(struct arena *arena, const char *bytes, size_t size)
{
    text_trim(&bytes, &size);
    return arena_copy(arena, bytes, size);
}

bool token_read_secret(struct arena *arena, const char *path, const char *variable,
                       const char **secret, struct error *error)
{
    if (path == NULL) {
        const char *value = getenv(variable);
        *secret = value == NULL ? NULL : trimmed(arena, value, strlen(value));
        return true;
    }
    struct source file;
    if (!source_read(&file, path, error)) {
        return false;
    }
    struct error unsaid; /* it may quote the file */
    *secret = encoding_decode(&file, NULL, &unsaid) ? trimmed(arena, file.bytes, file.size) : NULL;
    source_free(&file);
    return *secret != NULL || error_set(error, "%s: it is not plain text", path);
}

bool token_read(struct guard *guard, int role, const char *path, const char *variable,
                struct error *error)
{
    struct arena arena = {0};
    const char *token = NULL;
    bool is_read = token_read_secret(&arena, path, variable, &token, error) &&
                   (token == NULL || guard_set_token(guard, role, token, strlen(token), error) ||
                    error_prefix(error, "%s", path == NULL ? variable : path));
    arena_free(&arena);
    return is_read;
}
