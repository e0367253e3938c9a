/* The reader of workbooks. A change to a zip file seldom survives its checksums, so the input is
 * the XML of the parts, with a form feed between them, and is zipped here. Whatever the XML, a
 * refusal is printable and names the file. */
#include <string.h>
#include <zip.h>

#include "common/files/shelf_file.h"
#include "common/text/text.h"
#include "tests/fuzz/fuzz.h"

#define NAME "fuzz.xlsx"

static struct source zip_parts(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"sheet.xml", "strings.xml",         "styles.xml",
                                        "book.xml",  "_rels/book.xml.rels", "_rels/.rels"};
    zip_source_t *archive = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = zip_open_from_source(archive, ZIP_TRUNCATE, NULL);
    for (size_t i = 0, at = 0; i < COUNT_OF(names) && at <= size; i++) {
        const uint8_t *end = memchr(data + at, '\f', size - at);
        size_t part_size = end == NULL ? size - at : (size_t)(end - data) - at;
        zip_file_add(zip, names[i], zip_source_buffer(zip, data + at, part_size, 0), 0);
        zip_set_file_compression(zip, i, ZIP_CM_STORE, 0);
        at += part_size + 1;
    }
    zip_source_keep(archive);
    zip_stat_t stated;
    require(zip_close(zip) == 0 && zip_source_stat(archive, &stated) == 0 &&
            zip_source_open(archive) == 0);
    struct source source = {NAME, memory_alloc(stated.size, 1), stated.size};
    require(zip_source_read(archive, source.bytes, source.size) == (zip_int64_t)source.size);
    zip_source_free(archive);
    return source;
}

static void check_message(const char *message)
{
    require(strncmp(message, NAME, strlen(NAME)) == 0);
    require(text_is_utf8(message, strlen(message)) && strchr(message, '\x1B') == NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct source source = zip_parts(data, size);
    struct file_options options = {.copies_shelf = true, .warn = check_message};
    struct shelf_file file;
    struct error error;
    if (shelf_file_parse(&file, &source, &options, &error)) {
        require(shelf_cell_count(&file.shelf) > 0 &&
                file.copy.row_count >= (size_t)shelf_cell_count(&file.shelf));
        shelf_file_free(&file);
    } else {
        check_message(error.message);
    }
    arena_free(&options.arena);
    source_free(&source);
    return 0;
}
