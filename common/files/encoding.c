#include "common/files/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uchardet.h>

#include "common/base/memory.h"
#include "common/files/code_page.h"
#include "common/text/text.h"

#define UTF8 "UTF-8"
#define KOREAN "CP949"
#define CHINESE "GBK"
#define WESTERN "WINDOWS-1252"
#define SAVE_AS_CSV "open it in the spreadsheet and use Save As, \"CSV UTF-8\""
#define SIGNATURE(bytes) bytes, sizeof(bytes) - 1

enum {
    SAMPLE_BYTES = 4096,
    LONGEST_CHARACTER_BYTES = 16, /* of what iconv writes in one step */
};

struct signature {
    const char *bytes;
    size_t size;
    const char *meaning;
};

static const struct signature byte_order_marks[] = {
    {SIGNATURE("\xEF\xBB\xBF"), UTF8},       {SIGNATURE("\xFF\xFE\0\0"), "UTF-32LE"},
    {SIGNATURE("\0\0\xFE\xFF"), "UTF-32BE"}, {SIGNATURE("\xFF\xFE"), "UTF-16LE"},
    {SIGNATURE("\xFE\xFF"), "UTF-16BE"},
};

static const struct signature other_formats[] = {
    {SIGNATURE("PK\x03\x04"), "a workbook or a zip file, not text"},
    {SIGNATURE("\xD0\xCF\x11\xE0\xA1\xB1"),
     "an old Excel workbook (.xls), or one with a password, not CSV or .xlsx; " SAVE_AS_CSV},
    {SIGNATURE("<?xml"), "XML, not CSV; " SAVE_AS_CSV},
    {SIGNATURE("<html"), "a web page, not CSV; " SAVE_AS_CSV},
    {SIGNATURE("<!DOCTYPE"), "a web page, not CSV; " SAVE_AS_CSV},
    {SIGNATURE("%PDF-"), "a PDF, not CSV; export the table as CSV"},
    {SIGNATURE("\x1F\x8B"), "compressed with gzip; unpack it first"},
};

static const struct signature *find_signature(const struct source *source,
                                              const struct signature *signatures, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (source->size >= signatures[i].size &&
            memcmp(source->bytes, signatures[i].bytes, signatures[i].size) == 0) {
            return &signatures[i];
        }
    }
    return NULL;
}

/* In UTF-16, every other byte of the header's letters and of the separators is zero. */
static const char *find_unmarked_utf16(const struct source *source)
{
    size_t size = source->size < SAMPLE_BYTES ? source->size : SAMPLE_BYTES;
    size_t zeros[2] = {0};
    for (size_t at = 0; at < size; at++) {
        zeros[at % 2] += source->bytes[at] == '\0';
    }
    if (zeros[1] > size / 8 + zeros[0] * 2) {
        return "UTF-16LE";
    }
    return zeros[0] > size / 8 + zeros[1] * 2 ? "UTF-16BE" : NULL;
}

static bool open_converter(const char *encoding, iconv_t *converter)
{
    *converter = iconv_open(UTF8, encoding);
    return (intptr_t)*converter != -1;
}

bool encoding_is_known(const char *encoding)
{
    iconv_t converter;
    return *encoding != '\0' && open_converter(encoding, &converter) && iconv_close(converter) == 0;
}

/* After a failure, `text` holds what came before the fault. The caller frees it either way. */
static bool convert(char *bytes, size_t size, const char *encoding, struct source *text)
{
    iconv_t converter;
    if (!open_converter(encoding, &converter)) {
        return false;
    }
    size_t capacity = 0;
    bool full = true;
    while (full) {
        text->bytes =
            memory_grow(text->bytes, &capacity, text->size + size + LONGEST_CHARACTER_BYTES, 1);
        char *end = text->bytes + text->size;
        size_t room = capacity - text->size;
        full = iconv(converter, &bytes, &size, &end, &room) == (size_t)-1 && errno == E2BIG;
        text->size = capacity - room;
    }
    iconv_close(converter);
    return size == 0;
}

static bool decode_as(struct source *source, size_t mark_size, const char *encoding,
                      struct error *error)
{
    struct source text = {.name = source->name};
    if (!convert(source->bytes + mark_size, source->size - mark_size, encoding, &text)) {
        int32_t line = source_line_at(&text, text.size);
        source_free(&text);
        (void)error_set(error,
                        "the text is not valid %s; save the file again as \"CSV UTF-8\", or name "
                        "its encoding with --encoding",
                        encoding);
        return source_blame(source->name, line, error);
    }
    source_free(source);
    *source = text;
    return true;
}

/* Adds how the field around `offset` would read, if it is valid in that encoding. */
static void describe_reading(FILE *out, const struct source *source, size_t offset,
                             const char *encoding)
{
    static const char field_ends[] = ",;\t\r\n";
    size_t start = offset;
    size_t end = offset;
    while (start > 0 && strchr(field_ends, source->bytes[start - 1]) == NULL) {
        start--;
    }
    while (end < source->size && strchr(field_ends, source->bytes[end]) == NULL) {
        end++;
    }
    struct source text = {0};
    char excerpt[TEXT_EXCERPT_SIZE];
    if (convert(source->bytes + start, end - start, encoding, &text)) {
        fprintf(out, "\n  --encoding %-13s reads '%s'", encoding,
                text_excerpt(text.bytes, text.size, excerpt));
    }
    source_free(&text);
}

/* The detector is too often wrong on short text to be followed, but it makes a fair suggestion. */
static void describe_detected_reading(FILE *out, const struct source *source, size_t offset)
{
    size_t size = source->size - offset;
    uchardet_t detector = uchardet_new();
    uchardet_handle_data(detector, source->bytes + offset,
                         size < SAMPLE_BYTES ? size : SAMPLE_BYTES);
    uchardet_data_end(detector);
    const char *encoding = uchardet_get_charset(detector);
    if (*encoding != '\0' && strstr(UTF8 " " WESTERN " UHC EUC-KR GB18030", encoding) == NULL) {
        describe_reading(out, source, offset, encoding);
    }
    uchardet_delete(detector);
}

static bool describe_doubt(const struct source *source, size_t offset, const char *meanwhile,
                           struct error *error)
{
    char *readings = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&readings, &size);
    describe_reading(out, source, offset, UTF8);
    describe_reading(out, source, offset, KOREAN);
    describe_reading(out, source, offset, CHINESE);
    describe_reading(out, source, offset, WESTERN);
    describe_detected_reading(out, source, offset);
    fclose(out);
    (void)error_set(error,
                    "the encoding is ambiguous%s; save the file as \"CSV UTF-8\", or name its "
                    "encoding with --encoding%s",
                    meanwhile, readings);
    free(readings);
    return source_blame(source->name, source_line_at(source, offset), error);
}

static bool decode_unmarked(struct source *source, const struct file_options *options,
                            struct error *error)
{
    const char *encoding = options == NULL ? NULL : options->encoding;
    size_t telling = 0;
    enum code_page guess = code_page_guess(source->bytes, source->size, &telling);
    if (guess == CODE_PAGE_UTF8 || (guess == CODE_PAGE_PROBABLY_UTF8 && encoding == NULL)) {
        return true;
    }
    if (encoding != NULL) {
        return decode_as(source, 0, encoding, error);
    }
    if (guess == CODE_PAGE_PROBABLY_KOREAN && options != NULL) {
        (void)describe_doubt(source, telling, ", and is taken for Korean", error);
        options_warn(options, error);
    }
    switch (guess) {
    case CODE_PAGE_PROBABLY_KOREAN:
    case CODE_PAGE_KOREAN:
        return decode_as(source, 0, KOREAN, error);
    case CODE_PAGE_WESTERN:
        return decode_as(source, 0, WESTERN, error);
    case CODE_PAGE_BROKEN_UTF8:
        return decode_as(source, 0, UTF8, error);
    default:
        return describe_doubt(source, telling, "", error);
    }
}

bool encoding_decode(struct source *source, const struct file_options *options, struct error *error)
{
    const struct signature *format = find_signature(source, other_formats, COUNT_OF(other_formats));
    if (format != NULL) {
        return error_set(error, "%s: this is %s", source->name, format->meaning);
    }
    const struct signature *mark =
        find_signature(source, byte_order_marks, COUNT_OF(byte_order_marks));
    if (mark != NULL) {
        return decode_as(source, mark->size, mark->meaning, error);
    }
    const char *utf16 = find_unmarked_utf16(source);
    if (utf16 != NULL) {
        return decode_as(source, 0, utf16, error);
    }
    return decode_unmarked(source, options, error);
}
