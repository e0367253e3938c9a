/* uthash's tables and lists, running out of memory as the rest of the program does. */
#ifndef COMMON_BASE_TABLES_H
#define COMMON_BASE_TABLES_H

#include "common/base/memory.h"

#define uthash_fatal(message) memory_exhausted()
#include <uthash.h>
#include <utlist.h>

#endif
