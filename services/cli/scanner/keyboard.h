/* Standard input, a scan at a time, without blocking. Readers end a scan with CR, LF or a tab. */
#ifndef SERVICES_CLI_SCANNER_KEYBOARD_H
#define SERVICES_CLI_SCANNER_KEYBOARD_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it is ready. */
struct keyboard {
    char bytes[4096]; /* the next scan is at the start */
    size_t size;
    bool ended;
};

/* Reads what is there, and returns the size of the next scan; 0 if none is whole yet. */
size_t keyboard_peek(struct keyboard *keyboard);

/* Drops the scan whose size keyboard_peek gave. */
void keyboard_drop(struct keyboard *keyboard, size_t size);

#endif
