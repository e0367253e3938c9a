#include "services/gateway/assets.h"

#include <inttypes.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/hash.h"
#include "common/page/template.h"

extern const char handheld_html[], handheld_styles[], handheld_scripts[], handheld_worker[],
    gateway_openapi[];

static void respond(struct http_request *request, const char *type, const char *text,
                    const char *caching)
{
    const char *tag = arena_format(&request->arena, "\"%" PRIx64 "\"",
                                   hash_bytes(HASH_START, text, strlen(text)));
    const char *known = http_header(request, "If-None-Match");
    bool is_known = known != NULL && strstr(known, tag) != NULL;
    http_respond(request, is_known ? HTTP_NOT_MODIFIED : HTTP_OK, type, text);
    http_set_header(request, "Cache-Control", caching);
    http_set_header(request, "ETag", tag);
}

/* In base 64, as a content security policy names an inline script or style sheet. */
static const char *digest_of(struct arena *arena, const char *text)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    unsigned char *encoded = arena_alloc(arena, 2, sizeof digest);
    SHA256((const unsigned char *)text, strlen(text), digest);
    EVP_EncodeBlock(encoded, digest, sizeof digest);
    return (const char *)encoded;
}

/* The page is one file that a browser may keep for a week, so that it opens without the network
 * and never mixes the scripts of two releases. Whenever it runs, it fetches itself anew. */
static void respond_with_page(struct http_request *request)
{
    const struct blank blanks[] = {{"styles", .file = handheld_styles},
                                   {"scripts", .file = handheld_scripts}};
    char *page = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&page, &size);
    template_fill(out, handheld_html, blanks, COUNT_OF(blanks), NULL);
    fclose(out);
    respond(request, "text/html; charset=utf-8", page, "private, max-age=604800");
    free(page);
    struct arena *arena = &request->arena;
    http_set_header(
        request, "Content-Security-Policy",
        arena_format(arena,
                     "default-src 'none'; script-src 'sha256-%s'; style-src 'sha256-%s'; "
                     "img-src 'self'; connect-src 'self'; worker-src 'self'; base-uri 'none'; "
                     "form-action 'none'; frame-ancestors 'none'",
                     digest_of(arena, handheld_scripts), digest_of(arena, handheld_styles)));
}

bool assets_answer(struct http_request *request)
{
    const char *path = request->path;
    if (strcmp(path, "/") == 0) {
        respond_with_page(request);
    } else if (strcmp(path, "/sw.js") == 0) {
        respond(request, "text/javascript; charset=utf-8", handheld_worker, "no-cache");
    } else if (strcmp(path, "/icon.svg") == 0) {
        respond(request, "image/svg+xml", page_icon, "no-cache");
    } else if (strcmp(path, "/openapi.json") == 0) {
        respond(request, "application/json", gateway_openapi, "no-cache");
    } else {
        return false;
    }
    return true;
}
