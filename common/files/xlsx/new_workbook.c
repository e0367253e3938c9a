#include "common/files/xlsx/new_workbook.h"

#include <stdlib.h>
#include <string.h>

#include "common/base/limits.h"
#include "common/files/xlsx/worksheet.h"

#define MAIN_NAMESPACE "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\""

enum {
    LETTERS = 26,
    CHUNK_BYTES = 65536,
};

extern const char xlsx_content_types[], xlsx_package_rels[], xlsx_workbook_rels[], xlsx_styles[];

static void write_escaped(FILE *out, const char *text)
{
    for (const char *at = text; *at != '\0'; at++) {
        if (strchr("<>&\"\r", *at) != NULL) {
            fprintf(out, "&#%d;", *at);
        } else if (((unsigned char)*at < ' ' && *at != '\n' && *at != '\t') ||
                   strncmp(at, "_x", 2) == 0) {
            fprintf(out, "_x%04X_", (unsigned)*at);
        } else if (strncmp(at, "\xEF\xBF\xBE", 3) == 0 || strncmp(at, "\xEF\xBF\xBF", 3) == 0) {
            at += 2; /* XML cannot hold these two characters either */
            fputs(*at == '\xBE' ? "_xFFFE_" : "_xFFFF_", out);
        } else {
            putc(*at, out);
        }
    }
}

static void write_column_letters(FILE *out, size_t column)
{
    if (column >= LETTERS) {
        write_column_letters(out, column / LETTERS - 1);
    }
    putc('A' + (int)(column % LETTERS), out);
}

void new_workbook_start(struct new_workbook *workbook)
{
    *workbook = (struct new_workbook){0};
    workbook->rows = memory_stream(&workbook->bytes, &workbook->size);
    fputs("<worksheet " MAIN_NAMESPACE
          "><sheetFormatPr defaultColWidth=\"16\" defaultRowHeight=\"15\"/><sheetData>",
          workbook->rows);
}

void new_workbook_add_row(struct new_workbook *workbook, const char *const *fields,
                          const bool *is_number, size_t count)
{
    FILE *out = workbook->rows;
    fprintf(out, "<row r=\"%d\">", ++workbook->row_count);
    for (size_t i = 0; i < count; i++) {
        if (*fields[i] == '\0') {
            continue;
        }
        fputs("<c r=\"", out);
        write_column_letters(out, i);
        fprintf(out, "%d\"%s", workbook->row_count,
                is_number[i] ? "><v>" : " s=\"1\" t=\"inlineStr\"><is><t>");
        write_escaped(out, fields[i]);
        fputs(is_number[i] ? "</v></c>" : "</t></is></c>", out);
    }
    fputs("</row>", out);
}

/* The caller frees it. */
static char *describe_workbook(const char *tab_name)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = memory_stream(&text, &size);
    fputs("<workbook " MAIN_NAMESPACE " xmlns:r=\"http://schemas.openxmlformats.org/officeDocument/"
          "2006/relationships\"><sheets><sheet name=\"",
          out);
    write_escaped(out, tab_name);
    fputs("\" sheetId=\"1\" r:id=\"sheet\"/></sheets></workbook>", out);
    fclose(out);
    return text;
}

/* The archive is in memory, so nothing but memory can fail. */
static void write_archive(const char *main, const char *worksheet, FILE *out)
{
    const char *const parts[][2] = {
        {"[Content_Types].xml", xlsx_content_types},
        {"_rels/.rels", xlsx_package_rels},
        {"xl/workbook.xml", main},
        {"xl/_rels/workbook.xml.rels", xlsx_workbook_rels},
        {"xl/styles.xml", xlsx_styles},
        {"xl/worksheets/sheet1.xml", worksheet},
    };
    zip_source_t *archive = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = zip_open_from_source(archive, ZIP_TRUNCATE, NULL);
    bool done = zip != NULL;
    for (size_t i = 0; done && i < COUNT_OF(parts); i++) {
        done = zip_file_add(zip, parts[i][0],
                            zip_source_buffer(zip, parts[i][1], strlen(parts[i][1]), 0), 0) >= 0;
    }
    if (done) {
        zip_source_keep(archive);
    }
    if (!done || zip_close(zip) != 0 || zip_source_open(archive) != 0) {
        memory_exhausted();
    }
    char chunk[CHUNK_BYTES];
    for (zip_int64_t size; (size = zip_source_read(archive, chunk, sizeof chunk)) > 0;) {
        fwrite(chunk, 1, (size_t)size, out);
    }
    zip_source_free(archive);
}

bool new_workbook_finish(struct new_workbook *workbook, const char *tab_name, FILE *out,
                         struct error *error)
{
    fputs("</sheetData></worksheet>", workbook->rows);
    fclose(workbook->rows);
    bool fits =
        workbook->row_count <= WORKSHEET_MOST_ROWS && workbook->size <= LIMIT_UNPACKED_BYTES / 2;
    if (fits) {
        char *main = describe_workbook(tab_name);
        write_archive(main, workbook->bytes, out);
        free(main);
    }
    free(workbook->bytes);
    return fits || error_set(error, "%d rows are too many for a workbook; write a .csv",
                             workbook->row_count);
}
