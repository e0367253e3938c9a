/* The container of an .xlsx file (ECMA-376 part 2): a zip archive of XML parts. Parts are parsed as
 * they are unpacked, and all that comes of them counts against LIMIT_UNPACKED_BYTES. */
#ifndef COMMON_FILES_XLSX_PACKAGE_H
#define COMMON_FILES_XLSX_PACKAGE_H

#include <zip.h>

#include "common/files/source.h"

struct package {
    zip_t *zip;
    int64_t spent_bytes;
};

/* Names are without their prefix, since writers differ in them. */
struct xml_element {
    const char *name;
    const char *parent;      /* "" for the root */
    const char **attributes; /* at its start */
    const char *text;        /* at its end, if it holds no element */
};

typedef bool xml_visitor(void *context, const struct xml_element *element, struct error *error);

struct xml_walk {
    xml_visitor *start; /* either may be NULL */
    xml_visitor *end;
    void *context;
    const bool *has_enough; /* a visitor sets it to leave the rest unread; or NULL */
};

bool package_is_zip(const struct source *source);

/* It borrows the source's bytes. Close it after a failure too. */
bool package_open(struct package *package, const struct source *source, struct error *error);
void package_close(struct package *package);

bool package_has(const struct package *package, const char *part);
bool package_walk(struct package *package, const char *part, const struct xml_walk *walk,
                  struct error *error);

/* For what the XML does not spell out, such as each use of a shared string. */
bool package_spend(struct package *package, size_t bytes, struct error *error);

/* "" if the element does not have it. */
const char *xml_attribute(const struct xml_element *element, const char *name);

/* An attribute or text that is a number from 0 to `most`; otherwise -1. */
int32_t xml_number(const char *text, int32_t most);

/* Whether the element is this one, directly inside that one. */
bool xml_is(const struct xml_element *element, const char *parent, const char *name);

#endif
