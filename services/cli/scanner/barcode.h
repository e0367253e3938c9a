/* What a reader sent, and whether it names a label. No I/O.
 *
 * A reader types. It may frame the label with a symbology identifier (]C0) or as a GS1 element
 * string, and the computer may take its keys for those of another keyboard layout. The handheld
 * page has the same rules in barcode.js, and tests/unit/scanner/scans.json holds both to them. */
#ifndef SERVICES_CLI_SCANNER_BARCODE_H
#define SERVICES_CLI_SCANNER_BARCODE_H

#include "common/base/arena.h"
#include "common/base/names.h"

/* How a scan is like a label, closest first. Those between FRAMED and NONE are keyboard faults. */
enum likeness {
    LIKENESS_EXACT,
    LIKENESS_FRAMED,
    LIKENESS_CAPS_LOCK,
    LIKENESS_KOREAN,
    LIKENESS_GERMAN,
    LIKENESS_NONE,
};

struct barcode {
    char *text; /* as it came, without a GS */
    char *bare; /* without its framing */
    /* What the reader sent if the keyboard has that fault, with and without the framing; NULL if
     * the scan shows no sign of the fault. */
    const char *sent[LIKENESS_NONE][2];
};

/* False if the bytes can be no label. */
bool barcode_read(struct barcode *barcode, struct arena *arena, const char *bytes, size_t size,
                  struct error *error);

enum likeness barcode_likeness(const struct barcode *barcode, const char *label);

/* Whether the scan is `label` and can be none of the `known` ones. A keyboard fault is forgiven
 * only if no label that is not known can be mistaken for it either. */
bool barcode_names(const struct barcode *barcode, const char *label, const struct names *known,
                   bool has_unknown_lookalikes);

/* Whether a scan is the last one once more: a reader that is held over a label fires again. */
bool barcode_is_repeat(const char *last, const char *scan, int64_t apart_ms);

#endif
