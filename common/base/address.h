/* A host and a port, as people write them. */
#ifndef COMMON_BASE_ADDRESS_H
#define COMMON_BASE_ADDRESS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    ADDRESS_NO_PORT = -1,
    ADDRESS_HOST_SIZE = 256,
};

struct address {
    char host[ADDRESS_HOST_SIZE]; /* may be empty */
    int port;
};

/* Reads HOST, HOST:PORT or :PORT. An IPv6 host stands in brackets. */
bool address_parse(const char *text, size_t size, struct address *address);

#endif
