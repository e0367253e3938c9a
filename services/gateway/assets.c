#include "services/gateway/assets.h"

#include <inttypes.h>
#include <string.h>

#include "common/base/hash.h"

static const char *type_of(const char *path)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},         {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},     {".svg", "image/svg+xml"},
        {".webmanifest", "application/manifest+json"}, {".json", "application/json"},
    };
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension != NULL && i < COUNT_OF(types); i++) {
        if (strcmp(extension, types[i][0]) == 0) {
            return types[i][1];
        }
    }
    return "text/plain; charset=utf-8";
}

bool assets_answer(struct http_request *request)
{
    const char *path = strcmp(request->path, "/") == 0 ? "/handheld.html" : request->path;
    const struct asset *asset = assets;
    while (asset->path != NULL && strcmp(asset->path, path) != 0) {
        asset++;
    }
    if (asset->path == NULL) {
        return false;
    }
    const char *tag = arena_format(&request->arena, "\"%" PRIx64 "\"",
                                   hash_bytes(HASH_START, asset->text, strlen(asset->text)));
    const char *known = http_header(request, "If-None-Match");
    bool is_known = known != NULL && strstr(known, tag) != NULL;
    http_respond(request, is_known ? HTTP_NOT_MODIFIED : HTTP_OK, type_of(path), asset->text);
    http_set_header(request, "Cache-Control", "no-cache");
    http_set_header(request, "ETag", tag);
    return true;
}
