/* The stated limits on input. docs/using/limits.md lists them for users. */
#ifndef COMMON_BASE_LIMITS_H
#define COMMON_BASE_LIMITS_H

enum {
    LIMIT_MESSAGE_BYTES = 400000,  /* an event holds the input twice and must fit Kafka's 1 MB */
    LIMIT_DOCUMENT_BYTES = 980000, /* a message that a mapping reads: its receipts are small */
    LIMIT_MESSAGE_INPUTS = 10000,  /* receipts or picks */
    LIMIT_NESTING = 32,
    LIMIT_FILE_BYTES = 256 << 20,
    LIMIT_UNPACKED_BYTES = 256 << 20, /* of what is read from a workbook */
    LIMIT_WORKSHEETS = 1000,
    LIMIT_ROW_BYTES = 1 << 20, /* of a file */
    LIMIT_NAME_BYTES = 256,    /* a zone, brand, cell label or id */
    LIMIT_METRES = 1000000,    /* a cell's x or y, on either side of 0 */
    LIMIT_RECEIPT_LINES = 10000,
    LIMIT_RECEIPT_BOXES = 100000,
    LIMIT_RECEIPT_ZONES = 64, /* that one message names */
    LIMIT_ZONE_CELLS = 2000000,
    LIMIT_ZONE_BRANDS = 200000,
    LIMIT_ZONE_RECEIPTS = 10000,  /* unfinished ones */
    LIMIT_ZONE_MOVES = 500000,    /* moves not yet done, and boxes that wait for one */
    LIMIT_ZONE_CANCELLED = 10000, /* cancelled moves kept for a late confirmation */
    LIMIT_ZONE_DEFERRED = 1000,   /* inputs that wait for one they overtook */
};

#endif
