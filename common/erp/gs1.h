/* GS1's identifiers as EPCIS writes them, which is as EPC URNs or as Digital Links, turned into the
 * digits that item lists and barcodes hold.
 *
 *     urn:epc:id:sgtin:0614141.712345.17    GTIN 70614141123451, barcode 01706141411234512117
 *     https://id.gs1.org/01/70614141123451/21/17                           the same
 *     urn:epc:id:sscc:0614141.1234567890                         barcode 106141412345678908 */
#ifndef COMMON_ERP_GS1_H
#define COMMON_ERP_GS1_H

#include "common/base/arena.h"

/* Both are NULL for any other text. */
struct gs1_key {
    char *gtin;    /* 14 digits; NULL for an SSCC */
    char *barcode; /* of one thing: the SSCC, or the GTIN and serial number; NULL for a class */
};

struct gs1_key gs1_parse(struct arena *arena, const char *uri);

#endif
