/* Standard input, a scan at a time, without blocking. Readers end a scan with CR, LF or a tab. */
#ifndef SERVICES_CLI_SCANNER_KEYBOARD_H
#define SERVICES_CLI_SCANNER_KEYBOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    KEYBOARD_BYTES = 4096,
};

/* Zeroed, it is ready. */
struct keyboard {
    char bytes[KEYBOARD_BYTES]; /* the next scan is at the start */
    size_t size;
    bool ended;
    int64_t read_ms;               /* when bytes last came */
    char last[KEYBOARD_BYTES + 1]; /* the scan before */
    int64_t answered_ms;           /* when that was dropped */
};

/* Reads what is there, and returns the size of the next scan; 0 if none is whole yet. */
size_t keyboard_peek(struct keyboard *keyboard, int64_t now_ms);

/* Drops the scan whose size keyboard_peek gave. */
void keyboard_drop(struct keyboard *keyboard, size_t size, int64_t now_ms);

#endif
