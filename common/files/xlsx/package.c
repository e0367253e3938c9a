#include "common/files/xlsx/package.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/text/text.h"

enum {
    CHUNK_BYTES = 65536,
    NAME_SIZE = 32, /* longer than any name that is looked for */
};

struct xml_parse {
    XML_Parser parser;
    const struct xml_walk *walk;
    struct error *error;
    bool is_stopped;
    bool has_failed;
    size_t quiet_bytes; /* since the latest tag */
    int depth;
    char names[LIMIT_NESTING + 1][NAME_SIZE];
    char *text;
    size_t text_size;
    size_t text_capacity;
};

bool package_is_zip(const struct source *source)
{
    return source->size >= 4 && memcmp(source->bytes, "PK\x03\x04", 4) == 0;
}

bool package_open(struct package *package, const struct source *source, struct error *error)
{
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *bytes = zip_source_buffer_create(source->bytes, source->size, 0, &cause);
    *package = (struct package){.zip = zip_open_from_source(bytes, ZIP_RDONLY, &cause)};
    if (package->zip == NULL) {
        zip_source_free(bytes);
    }
    zip_error_fini(&cause);
    return package->zip != NULL || error_set(error, "it is damaged or cut short");
}

void package_close(struct package *package)
{
    if (package->zip != NULL) {
        zip_discard(package->zip);
    }
}

bool package_has(const struct package *package, const char *part)
{
    return zip_name_locate(package->zip, part, ZIP_FL_NOCASE) >= 0;
}

static bool refuse_size(struct error *error)
{
    return error_set(error, "unpacked, it is larger than the limit of %d MiB",
                     LIMIT_UNPACKED_BYTES >> 20);
}

bool package_spend(struct package *package, size_t bytes, struct error *error)
{
    package->spent_bytes += (int64_t)bytes;
    return package->spent_bytes <= LIMIT_UNPACKED_BYTES || refuse_size(error);
}

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon == NULL ? name : colon + 1;
}

const char *xml_attribute(const struct xml_element *element, const char *name)
{
    for (const char **pair = element->attributes; *pair != NULL; pair += 2) {
        if (strcmp(without_prefix(pair[0]), name) == 0) {
            return pair[1];
        }
    }
    return "";
}

int32_t xml_number(const char *text, int32_t most)
{
    int64_t number = 0;
    return text_to_integer(text, 0, most, &number) ? (int32_t)number : -1;
}

bool xml_is(const struct xml_element *element, const char *parent, const char *name)
{
    return strcmp(element->name, name) == 0 && strcmp(element->parent, parent) == 0;
}

static void go_on_if(struct xml_parse *parse, bool is_well)
{
    const bool *has_enough = parse->walk->has_enough;
    parse->has_failed = !is_well;
    parse->is_stopped = !is_well || (has_enough != NULL && *has_enough);
    parse->quiet_bytes = 0;
    parse->text_size = 0;
    if (parse->is_stopped) {
        XML_StopParser(parse->parser, XML_FALSE);
    }
}

static void start_element(void *context, const char *name, const char **attributes)
{
    struct xml_parse *parse = context;
    if (parse->depth == LIMIT_NESTING) {
        go_on_if(parse, error_set(parse->error, "its XML is nested deeper than the limit of %d",
                                  LIMIT_NESTING));
        return;
    }
    struct xml_element element = {without_prefix(name), parse->names[parse->depth], attributes, ""};
    memccpy(parse->names[++parse->depth], element.name, '\0', NAME_SIZE - 1);
    go_on_if(parse, parse->walk->start == NULL ||
                        parse->walk->start(parse->walk->context, &element, parse->error));
}

static void end_element(void *context, const char *name)
{
    struct xml_parse *parse = context;
    if (parse->is_stopped) {
        return; /* expat ends an empty element even so */
    }
    struct xml_element element = {without_prefix(name), parse->names[--parse->depth], NULL,
                                  parse->text_size == 0 ? "" : parse->text};
    go_on_if(parse, parse->walk->end == NULL ||
                        parse->walk->end(parse->walk->context, &element, parse->error));
}

static void take_text(void *context, const char *text, int size)
{
    struct xml_parse *parse = context;
    parse->text =
        memory_grow(parse->text, &parse->text_capacity, parse->text_size + (size_t)size + 1, 1);
    *(char *)mempcpy(parse->text + parse->text_size, text, (size_t)size) = '\0';
    parse->text_size += (size_t)size;
}

/* The format forbids one, and its entities could make a small part huge. */
static void refuse_doctype(void *context, const char *name, const char *system_id,
                           const char *public_id, int has_subset)
{
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    struct xml_parse *parse = context;
    go_on_if(parse, error_set(parse->error, "its XML has a document type declaration"));
}

static bool refuse_part(const char *part, const char *cause, struct error *error)
{
    char excerpt[TEXT_EXCERPT_SIZE];
    return error_set(error, "its part '%s' is damaged (%s)",
                     text_excerpt(part, strlen(part), excerpt), cause);
}

static bool parse_part(struct package *package, const char *part, zip_file_t *file,
                       struct xml_parse *parse)
{
    char chunk[CHUNK_BYTES];
    for (zip_int64_t size = 1; size > 0 && !parse->is_stopped;) {
        size = zip_fread(file, chunk, sizeof chunk);
        if (size < 0) {
            return refuse_part(part, zip_file_strerror(file), parse->error);
        }
        if (!package_spend(package, (size_t)size, parse->error)) {
            return false;
        }
        parse->quiet_bytes += (size_t)size;
        if (parse->quiet_bytes > LIMIT_ROW_BYTES) {
            return error_set(parse->error, "a value is longer than the limit of %d bytes",
                             LIMIT_ROW_BYTES);
        }
        if (XML_Parse(parse->parser, chunk, (int)size, size == 0) != XML_STATUS_OK &&
            !parse->is_stopped) {
            return refuse_part(part, XML_ErrorString(XML_GetErrorCode(parse->parser)),
                               parse->error);
        }
    }
    return !parse->has_failed;
}

bool package_walk(struct package *package, const char *part, const struct xml_walk *walk,
                  struct error *error)
{
    /* The stated size gives a quick refusal. It may lie, so the bytes are counted too. */
    zip_stat_t stated;
    if (walk->has_enough == NULL && zip_stat(package->zip, part, ZIP_FL_NOCASE, &stated) == 0 &&
        stated.size > (zip_uint64_t)(LIMIT_UNPACKED_BYTES - package->spent_bytes)) {
        return refuse_size(error);
    }
    zip_file_t *file = zip_fopen(package->zip, part, ZIP_FL_NOCASE);
    if (file == NULL) {
        return refuse_part(part, zip_strerror(package->zip), error);
    }
    struct xml_parse parse = {.parser = XML_ParserCreate(NULL), .walk = walk, .error = error};
    if (parse.parser == NULL) {
        memory_exhausted();
    }
    XML_SetUserData(parse.parser, &parse);
    XML_SetElementHandler(parse.parser, start_element, end_element);
    XML_SetCharacterDataHandler(parse.parser, take_text);
    XML_SetStartDoctypeDeclHandler(parse.parser, refuse_doctype);
    bool done = parse_part(package, part, file, &parse);
    XML_ParserFree(parse.parser);
    free(parse.text);
    zip_fclose(file);
    return done;
}
