/* The bytes of a file that a user gave. */
#ifndef COMMON_FILES_SOURCE_H
#define COMMON_FILES_SOURCE_H

#include <stddef.h>
#include <stdint.h>

#include "common/base/error.h"

struct source {
    const char *name; /* for messages; not owned */
    char *bytes;      /* owned */
    size_t size;
};

/* "-" is standard input. After a failure there is nothing to free. */
bool source_read(struct source *source, const char *path, struct error *error);
void source_free(struct source *source);

/* The line, from 1, that holds the byte at `offset`. */
int32_t source_line_at(const struct source *source, size_t offset);

/* Puts "FILE, line N: " before the message, and returns false. */
bool source_blame(const char *name, int32_t line, struct error *error);

#endif
