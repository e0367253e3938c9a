#include "common/files/xlsx/workbook.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "common/base/limits.h"
#include "common/base/names.h"
#include "common/text/text.h"

struct relationship {
    const char *kind; /* the last word of its type, which the strict format shares */
    const char *part;
};

struct workbook_reader {
    struct workbook *workbook;
    struct arena *arena;

    /* Of the latest part whose relationships were read */
    const char *folder;
    struct names relationship_ids;
    struct relationship *relationships;

    struct rich_text text;
    struct names format_ids;
    struct number_format *formats;
};

/* The character that a _xHHHH_ at the start of the text stands for, or 0. */
static int32_t read_escape(const char *text)
{
    if (text[0] != '_' || text[1] != 'x' || strspn(text + 2, "0123456789ABCDEFabcdef") != 4 ||
        text[6] != '_') {
        return 0;
    }
    int32_t character = (int32_t)strtol(text + 2, NULL, 16);
    return utf8proc_codepoint_valid(character) ? character : 0;
}

void rich_text_append(struct rich_text *text, const struct xml_element *element)
{
    if (strcmp(element->parent, "rPh") == 0) {
        return; /* how Japanese is pronounced, which is no part of the text */
    }
    text->bytes =
        memory_grow(text->bytes, &text->capacity, text->size + strlen(element->text) + 1, 1);
    for (const char *at = element->text; *at != '\0';) {
        int32_t character = read_escape(at);
        if (character == 0) {
            text->bytes[text->size++] = *at++;
        } else {
            text->size += (size_t)utf8proc_encode_char(character, (utf8proc_uint8_t *)text->bytes +
                                                                      text->size);
            at += strlen("_xHHHH_");
        }
    }
}

const char *rich_text_take(struct rich_text *text, struct arena *arena)
{
    const char *bytes = text->bytes;
    size_t size = text->size;
    text->size = 0;
    text_trim(&bytes, &size);
    return size == 0 ? "" : arena_copy(arena, bytes, size);
}

static bool take_relationship(void *context, const struct xml_element *element, struct error *error)
{
    struct workbook_reader *reader = context;
    int32_t known = reader->relationship_ids.count;
    if (!xml_is(element, "Relationships", "Relationship") ||
        names_add(&reader->relationship_ids, xml_attribute(element, "Id")) < known) {
        return true;
    }
    const char *kind = strrchr(xml_attribute(element, "Type"), '/');
    const char *target = xml_attribute(element, "Target");
    const char *folder = reader->folder;
    if (*target == '/' || strncmp(target, "../", 3) == 0) {
        folder = "";
        target = strchr(target, '/') + 1;
    }
    target += strncmp(target, "./", 2) == 0 ? 2 : 0;
    reader->relationships = arena_extend(reader->arena, reader->relationships, (size_t)known,
                                         sizeof *reader->relationships);
    reader->relationships[known] =
        (struct relationship){arena_copy_text(reader->arena, kind == NULL ? "" : kind + 1),
                              arena_format(reader->arena, "%s%s", folder, target)};
    return package_spend(&reader->workbook->package, strlen(folder), error);
}

/* Those of xl/workbook.xml are in xl/_rels/workbook.xml.rels, and the package's own part is "". */
static bool read_relationships(struct workbook_reader *reader, const char *part,
                               struct error *error)
{
    const char *slash = strrchr(part, '/');
    const char *name = slash == NULL ? part : slash + 1;
    reader->folder = arena_copy(reader->arena, part, (size_t)(name - part));
    reader->relationships = NULL;
    names_free(&reader->relationship_ids);
    const char *list = arena_format(reader->arena, "%s_rels/%s.rels", reader->folder, name);
    struct package *package = &reader->workbook->package;
    return !package_has(package, list) ||
           package_walk(package, list,
                        &(struct xml_walk){.start = take_relationship, .context = reader}, error);
}

static const char *find_part(const struct workbook_reader *reader, const char *kind)
{
    for (int32_t i = 0; i < reader->relationship_ids.count; i++) {
        const struct relationship *relationship = &reader->relationships[i];
        if (strcmp(relationship->kind, kind) == 0) {
            return package_has(&reader->workbook->package, relationship->part) ? relationship->part
                                                                               : NULL;
        }
    }
    return NULL;
}

static bool take_tab(void *context, const struct xml_element *element, struct error *error)
{
    struct workbook_reader *reader = context;
    struct workbook *workbook = reader->workbook;
    if (xml_is(element, "workbook", "workbookPr")) {
        const char *from_1904 = xml_attribute(element, "date1904");
        workbook->counts_from_1904 = strcmp(from_1904, "1") == 0 || strcmp(from_1904, "true") == 0;
    }
    int32_t id = xml_is(element, "sheets", "sheet")
                     ? names_find(&reader->relationship_ids, xml_attribute(element, "id"))
                     : NAMES_ABSENT;
    if (id == NAMES_ABSENT || strcmp(reader->relationships[id].kind, "worksheet") != 0) {
        return true;
    }
    if (workbook->tab_count == LIMIT_WORKSHEETS) {
        return error_set(error, "it has more sheets than the limit of %d", LIMIT_WORKSHEETS);
    }
    const char *name = xml_attribute(element, "name");
    name = text_clean_name(reader->arena, "the sheet", name, strlen(name), error);
    workbook->tabs =
        arena_extend(reader->arena, workbook->tabs, workbook->tab_count, sizeof *workbook->tabs);
    workbook->tabs[workbook->tab_count++] =
        (struct workbook_tab){name, reader->relationships[id].part,
                              strcasestr(xml_attribute(element, "state"), "hidden") != NULL};
    return name != NULL;
}

static bool take_string(void *context, const struct xml_element *element, struct error *error)
{
    struct workbook_reader *reader = context;
    struct workbook *workbook = reader->workbook;
    if (strcmp(element->name, "t") == 0) {
        rich_text_append(&reader->text, element);
    } else if (xml_is(element, "sst", "si")) {
        workbook->strings = arena_extend(reader->arena, workbook->strings, workbook->string_count,
                                         sizeof *workbook->strings);
        workbook->strings[workbook->string_count++] = rich_text_take(&reader->text, reader->arena);
        return package_spend(&workbook->package, sizeof *workbook->strings, error);
    }
    return true;
}

static bool take_style(void *context, const struct xml_element *element, struct error *error)
{
    struct workbook_reader *reader = context;
    struct workbook *workbook = reader->workbook;
    const char *id = xml_attribute(element, "numFmtId");
    int32_t known = reader->format_ids.count;
    if (xml_is(element, "numFmts", "numFmt") && names_add(&reader->format_ids, id) == known) {
        reader->formats =
            arena_extend(reader->arena, reader->formats, (size_t)known, sizeof *reader->formats);
        reader->formats[known] =
            number_format_parse(reader->arena, xml_attribute(element, "formatCode"));
    } else if (xml_is(element, "cellXfs", "xf")) {
        int32_t own = names_find(&reader->format_ids, id);
        workbook->styles = arena_extend(reader->arena, workbook->styles, workbook->style_count,
                                        sizeof *workbook->styles);
        workbook->styles[workbook->style_count++] =
            own != NAMES_ABSENT ? reader->formats[own]
                                : number_format_built_in(xml_number(id, INT32_MAX));
    }
    return package_spend(&workbook->package, sizeof *workbook->styles, error);
}

static bool read_parts(struct workbook_reader *reader, struct error *error)
{
    struct package *package = &reader->workbook->package;
    if (!read_relationships(reader, "", error)) {
        return false;
    }
    const char *main = find_part(reader, "officeDocument");
    if (main == NULL || strstr(main, ".bin") != NULL) {
        return error_set(error, "it is no .xlsx");
    }
    if (!read_relationships(reader, main, error) ||
        !package_walk(package, main, &(struct xml_walk){.start = take_tab, .context = reader},
                      error)) {
        return false;
    }
    if (reader->workbook->tab_count == 0) {
        return error_set(error, "it has no worksheet");
    }
    const char *strings = find_part(reader, "sharedStrings");
    const char *styles = find_part(reader, "styles");
    return (strings == NULL ||
            package_walk(package, strings,
                         &(struct xml_walk){.end = take_string, .context = reader}, error)) &&
           (styles == NULL ||
            package_walk(package, styles,
                         &(struct xml_walk){.start = take_style, .context = reader}, error));
}

bool workbook_open(struct workbook *workbook, const struct source *source, struct error *error)
{
    *workbook = (struct workbook){0};
    struct workbook_reader reader = {.workbook = workbook, .arena = &workbook->arena};
    bool done = package_open(&workbook->package, source, error) && read_parts(&reader, error);
    names_free(&reader.relationship_ids);
    names_free(&reader.format_ids);
    free(reader.text.bytes);
    return done;
}

void workbook_close(struct workbook *workbook)
{
    package_close(&workbook->package);
    arena_free(&workbook->arena);
}
