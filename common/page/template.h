/* Filling in an HTML template that the build has embedded. */
#ifndef COMMON_PAGE_TEMPLATE_H
#define COMMON_PAGE_TEMPLATE_H

#include <jansson.h>
#include <stdio.h>

extern const char page_icon[]; /* SVG */

/* What stands for {{name}} in a template. Set one of the three. */
struct blank {
    const char *name;
    const char *text; /* escaped, so it stays text */
    const char *file; /* an embedded script or style sheet, as it is */
    void (*write)(FILE *out, const void *context);
};

/* A blank with none of the three set is left empty. */
void template_fill(FILE *out, const char *template, const struct blank *blanks, size_t count,
                   const void *context);

/* Writes JSON that cannot end the script element around it, and releases it. */
void template_write_json(FILE *out, json_t *value);

#endif
