#include "common/page/template.h"

#include <string.h>

#include "common/base/invariant.h"
#include "common/base/memory.h"

static void write_blank(FILE *out, const struct blank *blank, const void *context)
{
    for (const char *at = blank->text; at != NULL && *at != '\0'; at++) {
        if (strchr("&<>\"'", *at) != NULL) {
            fprintf(out, "&#%d;", *at);
        } else {
            putc(*at, out);
        }
    }
    if (blank->file != NULL) {
        fputs(blank->file, out);
    }
    if (blank->write != NULL) {
        blank->write(out, context);
    }
}

void template_fill(FILE *out, const char *template, const struct blank *blanks, size_t count,
                   const void *context)
{
    for (const char *mark = strstr(template, "{{"); mark != NULL; mark = strstr(template, "{{")) {
        fwrite(template, 1, (size_t)(mark - template), out);
        const char *name = mark + strlen("{{");
        size_t length = strcspn(name, "}");
        for (size_t i = 0; i < count; i++) {
            if (strncmp(blanks[i].name, name, length) == 0 && blanks[i].name[length] == '\0') {
                write_blank(out, &blanks[i], context);
            }
        }
        INVARIANT(strncmp(name + length, "}}", strlen("}}")) == 0);
        template = name + length + strlen("}}");
    }
    fputs(template, out);
}

/* In JSON a '<' can only stand inside a string, where its escape means the same. */
static int write_json_part(const char *part, size_t size, void *out)
{
    for (size_t i = 0; i < size; i++) {
        if (part[i] == '<') {
            fputs("\\u003c", out);
        } else {
            putc(part[i], out);
        }
    }
    return 0;
}

void template_write_json(FILE *out, json_t *value)
{
    if (json_dump_callback(value, write_json_part, out, JSON_COMPACT) != 0) {
        memory_exhausted();
    }
    json_decref(value);
}
