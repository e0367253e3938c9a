/* The files under page/, which the build embeds, and how they are put together. */
#ifndef SERVICES_WEB_PAGES_H
#define SERVICES_WEB_PAGES_H

#include <jansson.h>
#include <stdio.h>

extern const char page_icon_svg[];
extern const char page_live_html[];
extern const char page_plan_html[];
extern const char page_step_html[];

/* Files that are sent as one, in order; then NULL. */
extern const char *const pages_live_styles[];
extern const char *const pages_live_scripts[];
extern const char *const pages_plan_styles[];
extern const char *const pages_plan_scripts[];

/* The files joined. The caller frees the text. */
char *pages_join(const char *const *files);

/* What stands for {{name}} in a template. Set one of the three. */
struct blank {
    const char *name;
    const char *text; /* escaped, so it stays text */
    const char *const *files;
    void (*write)(FILE *out, const void *context);
};

/* A blank with none of the three set is left empty. */
void pages_fill(FILE *out, const char *template, const struct blank *blanks, size_t count,
                const void *context);

/* Writes JSON that cannot end the script element around it, and releases it. */
void pages_write_json(FILE *out, json_t *value);

#endif
