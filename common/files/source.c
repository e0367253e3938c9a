#include "common/files/source.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/base/limits.h"
#include "common/base/memory.h"

enum {
    READ_BYTES = 65536,
};

static bool refuse_size(struct error *error)
{
    return error_set(error, "the file is larger than the limit of %d MiB", LIMIT_FILE_BYTES >> 20);
}

static bool read_all(struct source *source, FILE *file, struct error *error)
{
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_size > LIMIT_FILE_BYTES) {
        return refuse_size(error);
    }
    size_t capacity = 0;
    do {
        source->bytes = memory_grow(source->bytes, &capacity, source->size + READ_BYTES, 1);
        source->size += fread(source->bytes + source->size, 1, READ_BYTES, file);
        if (ferror(file)) {
            return error_set(error, "%s", strerror(errno));
        }
        if (source->size > LIMIT_FILE_BYTES) {
            return refuse_size(error);
        }
    } while (!feof(file));
    return true;
}

bool source_read(struct source *source, const char *path, struct error *error)
{
    bool piped = strcmp(path, "-") == 0;
    *source = (struct source){.name = piped ? "standard input" : path};
    FILE *file = piped ? stdin : fopen(path, "rb");
    if (file == NULL) {
        return error_set(error, "%s: %s", path, strerror(errno));
    }
    bool done = read_all(source, file, error) || error_prefix(error, "%s", source->name);
    if (!piped) {
        fclose(file);
    }
    if (!done) {
        source_free(source);
    }
    return done;
}

void source_free(struct source *source)
{
    free(source->bytes);
    source->bytes = NULL;
    source->size = 0;
}

int32_t source_line_at(const struct source *source, size_t offset)
{
    int32_t line = 1;
    for (size_t at = 0; at < offset; at++) {
        bool after_return = at > 0 && source->bytes[at - 1] == '\r';
        line += source->bytes[at] == '\r' || (source->bytes[at] == '\n' && !after_return);
    }
    return line;
}

bool source_blame(const char *name, int32_t line, struct error *error)
{
    return error_prefix(error, "%s, line %d", name, line);
}
