#include "services/cli/scanner/keyboard.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static bool ends_scan(char byte)
{
    return byte == '\n' || byte == '\r' || byte == '\t';
}

static void fill(struct keyboard *keyboard, int64_t now_ms)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    while (!keyboard->ended && keyboard->size < sizeof keyboard->bytes && poll(&input, 1, 0) > 0) {
        ssize_t got = read(STDIN_FILENO, keyboard->bytes + keyboard->size,
                           sizeof keyboard->bytes - keyboard->size);
        keyboard->size += got > 0 ? (size_t)got : 0;
        keyboard->read_ms = got > 0 ? now_ms : keyboard->read_ms;
        keyboard->ended = got == 0 || (got < 0 && errno != EINTR && errno != EAGAIN);
    }
}

static void cut(struct keyboard *keyboard, size_t size)
{
    while (size < keyboard->size && ends_scan(keyboard->bytes[size])) {
        size++;
    }
    keyboard->size -= size;
    memmove(keyboard->bytes, keyboard->bytes + size, keyboard->size);
}

void keyboard_drop(struct keyboard *keyboard, size_t size, int64_t now_ms)
{
    memcpy(keyboard->last, keyboard->bytes, size);
    keyboard->last[size] = '\0';
    keyboard->answered_ms = now_ms;
    cut(keyboard, size);
}

size_t keyboard_peek(struct keyboard *keyboard, int64_t now_ms)
{
    fill(keyboard, now_ms);
    cut(keyboard, 0);
    size_t size = 0;
    while (size < keyboard->size && !ends_scan(keyboard->bytes[size])) {
        size++;
    }
    return size < keyboard->size || keyboard->ended || size == sizeof keyboard->bytes ? size : 0;
}
