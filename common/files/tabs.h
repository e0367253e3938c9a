/* Which sheet of a workbook to read. Among those that have the needed header, and that the command
 * has not read as another of its files, it is:
 *
 *     1. the first that the user named;
 *     2. else the first visible one that has every column, with a warning if there is a second;
 *     3. else the first visible one that can do without a column, such as a list of cells.
 */
#ifndef COMMON_FILES_TABS_H
#define COMMON_FILES_TABS_H

#include "common/files/sheet.h"

/* Where there are several, it adds the sheet to the source's name. */
bool tabs_choose(const struct sheet *sheet, struct workbook *workbook, struct source *source,
                 size_t *tab, struct error *error);

/* Adds the file's name and advice to the cause for which a workbook cannot be read. */
bool tabs_refuse(const char *name, struct error *error);

#endif
