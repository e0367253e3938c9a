#include "common/base/address.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

static bool parse_port(const char *digits, const char *end, int *port)
{
    *port = 0;
    for (const char *digit = digits; digit < end; digit++) {
        *port = *port * 10 + (*digit - '0');
        if (!isdigit((unsigned char)*digit) || *port > UINT16_MAX) {
            return false;
        }
    }
    return digits < end;
}

bool address_parse(const char *text, size_t size, struct address *address)
{
    *address = (struct address){.port = ADDRESS_NO_PORT};
    const char *end = text + size;
    bool has_brackets = size > 0 && text[0] == '[';
    const char *host = has_brackets ? text + 1 : text;
    const char *others = has_brackets ? ".-_:%" : ".-_";
    const char *at = host;
    while (at < end && *at != '\0' && (isalnum((unsigned char)*at) || strchr(others, *at))) {
        at++;
    }
    if (at - host >= ADDRESS_HOST_SIZE) {
        return false;
    }
    memcpy(address->host, host, (size_t)(at - host));
    if (has_brackets && (at == end || *at++ != ']')) {
        return false;
    }
    return at == end || (*at == ':' && parse_port(at + 1, end, &address->port));
}
