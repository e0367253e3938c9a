#include "services/cli/scanner/cart_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/hash.h"
#include "common/files/replacement.h"

/* The names are hashed, since they may hold any character. */
static char *path_of(const char *prefix, const struct scanner *scanner)
{
    const char *names[] = {prefix, scanner->zone, scanner->device != NULL ? scanner->device : ""};
    uint64_t hash = HASH_START;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        hash = hash_bytes(hash, names[i], strlen(names[i]) + 1);
    }
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (state != NULL && state[0] != '\0') {
        return memory_format("%s/reslot/cart-%016" PRIx64, state, hash);
    }
    return memory_format("%s/.local/state/reslot/cart-%016" PRIx64, home != NULL ? home : "", hash);
}

static char *describe(const struct dialogue *dialogue)
{
    const Reslot__Move *moves[MOST_ABOARD];
    size_t count = dialogue_aboard(dialogue, moves);
    struct arena arena = {0};
    char *text = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&text, &size);
    for (size_t i = 0; i < count; i++) {
        ProtobufCBinaryData json = wire_encode(&arena, &moves[i]->base, WIRE_JSON);
        fprintf(out, "%.*s\n", (int)json.len, json.data);
    }
    fclose(out);
    arena_free(&arena);
    return text;
}

void cart_file_open(struct cart_file *file, const char *prefix, struct dialogue *dialogue)
{
    file->path = path_of(prefix, dialogue->scanner);
    FILE *in = fopen(file->path, "r");
    struct arena arena = {0};
    char *line = NULL;
    size_t capacity = 0;
    for (int number = 1; in != NULL && number <= MOST_ABOARD && getline(&line, &capacity, in) > 0;
         number++) {
        struct error error;
        const Reslot__Move *move =
            wire_decode(&arena, &reslot__move__descriptor,
                        (ProtobufCBinaryData){strlen(line), (uint8_t *)line}, &error);
        if (move != NULL) {
            dialogue_restore(dialogue, move);
        } else {
            fprintf(stderr, "A box on the cart is forgotten: %s, line %d: %s\n", file->path, number,
                    error.message);
        }
    }
    if (in != NULL) {
        fclose(in);
    }
    free(line);
    arena_free(&arena);
    file->saved = describe(dialogue);
}

static void make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
}

/* A handheld's battery may go at any instant, so the old file stays until the new one is whole. */
static bool replace(char *path, const char *text, struct error *error)
{
    if (text[0] == '\0') {
        return unlink(path) == 0 || errno == ENOENT ||
               error_set(error, "cannot remove %s: %s", path, strerror(errno));
    }
    make_folders(path);
    struct replacement replacement;
    bool done = replacement_draft(&replacement, path, text, strlen(text), error) &&
                replacement_commit(&replacement, error);
    replacement_free(&replacement);
    return done;
}

void cart_file_save(struct cart_file *file, const struct dialogue *dialogue)
{
    if (dialogue->cart <= 1 && file->saved[0] == '\0') {
        return; /* a single box is in the worker's hands, and its move is simply offered again */
    }
    char *text = describe(dialogue);
    struct error error;
    if (strcmp(text, file->saved) != 0 && !replace(file->path, text, &error)) {
        fprintf(stderr, "A restart will not know what is on the cart: %s\n", error.message);
    }
    free(file->saved);
    file->saved = text;
}

void cart_file_close(struct cart_file *file)
{
    free(file->path);
    free(file->saved);
}
