#include "services/web/pages.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/memory.h"

extern const char page_base_css[], page_map_css[], page_live_css[], page_plan_css[];
extern const char page_elements_js[], page_shelf_js[], page_layout_js[], page_painter_js[],
    page_map_js[], page_strip_js[], page_explorer_js[], page_racks_js[], page_details_js[];
extern const char page_feed_js[], page_zones_js[], page_zone_js[], page_live_js[], page_plan_js[];

#define DRAWING_SCRIPTS                                                                            \
    page_elements_js, page_shelf_js, page_layout_js, page_painter_js, page_racks_js, page_map_js,  \
        page_strip_js, page_explorer_js, page_details_js

const char *const pages_live_styles[] = {page_base_css, page_map_css, page_live_css, NULL};
const char *const pages_plan_styles[] = {page_base_css, page_map_css, page_plan_css, NULL};
const char *const pages_live_scripts[] = {DRAWING_SCRIPTS, page_feed_js, page_zones_js,
                                          page_zone_js,    page_live_js, NULL};
const char *const pages_plan_scripts[] = {DRAWING_SCRIPTS, page_plan_js, NULL};

char *pages_join(const char *const *files)
{
    size_t size = 1;
    for (const char *const *file = files; *file != NULL; file++) {
        size += strlen(*file);
    }
    char *text = memory_alloc(size, 1);
    for (char *end = text; *files != NULL; files++) {
        end = stpcpy(end, *files);
    }
    return text;
}

static void write_blank(FILE *out, const struct blank *blank, const void *context)
{
    for (const char *at = blank->text; at != NULL && *at != '\0'; at++) {
        if (strchr("&<>\"'", *at) != NULL) {
            fprintf(out, "&#%d;", *at);
        } else {
            putc(*at, out);
        }
    }
    for (const char *const *file = blank->files; file != NULL && *file != NULL; file++) {
        fputs(*file, out);
    }
    if (blank->write != NULL) {
        blank->write(out, context);
    }
}

void pages_fill(FILE *out, const char *template, const struct blank *blanks, size_t count,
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
        assert(strncmp(name + length, "}}", strlen("}}")) == 0);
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

void pages_write_json(FILE *out, json_t *value)
{
    if (json_dump_callback(value, write_json_part, out, JSON_COMPACT) != 0) {
        memory_exhausted();
    }
    json_decref(value);
}
