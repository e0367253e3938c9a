#include "common/redis/reply.h"

#include <stdio.h>
#include <string.h>

enum {
    CRC16_POLYNOMIAL = 0x1021, /* XMODEM, as the cluster specification says */
};

int redis_slot_of(ProtobufCBinaryData key)
{
    const uint8_t *start = key.data;
    const uint8_t *end = key.data + key.len;
    const uint8_t *open = memchr(start, '{', key.len);
    const uint8_t *close = open != NULL ? memchr(open, '}', (size_t)(end - open)) : NULL;
    if (close != NULL && close > open + 1) {
        start = open + 1;
        end = close;
    }
    unsigned crc = 0;
    for (const uint8_t *byte = start; byte < end; byte++) {
        crc ^= (unsigned)*byte << 8;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc << 1) ^ ((crc & 0x8000) != 0 ? CRC16_POLYNOMIAL : 0);
        }
    }
    return (int)(crc % REDIS_SLOT_COUNT);
}

bool redis_error_is(const char *text, const char *code)
{
    size_t size = strcspn(text, " ");
    return size == strlen(code) && memcmp(text, code, size) == 0;
}

enum redis_result redis_error_result(const char *text)
{
    static const char *const passing_codes[] = {
        "OOM",        "LOADING", "READONLY", "BUSY", "TRYAGAIN", "CLUSTERDOWN",
        "MASTERDOWN", "MISCONF", "MOVED",    "ASK",  "NOSCRIPT", "NOREPLICAS",
    };
    /* These come under the general code ERR. */
    static const char *const passing_phrases[] = {
        "max number of clients", "non local key",       "cluster is down",
        "OOM command",           "hash slot migration", "Script killed",
    };
    for (size_t i = 0; i < COUNT_OF(passing_codes); i++) {
        if (redis_error_is(text, passing_codes[i])) {
            return REDIS_CALL_RETRY;
        }
    }
    for (size_t i = 0; i < COUNT_OF(passing_phrases); i++) {
        if (strstr(text, passing_phrases[i]) != NULL) {
            return REDIS_CALL_RETRY;
        }
    }
    return REDIS_CALL_FATAL;
}

bool redis_error_address(const char *text, struct address *address)
{
    /* An IPv6 host has no brackets here, so the port follows the last colon. */
    const char *space = strrchr(text, ' ');
    const char *colon = strrchr(text, ':');
    if (space == NULL || colon == NULL || colon < space || colon - space > ADDRESS_HOST_SIZE ||
        !address_parse(colon, strlen(colon), address)) {
        return false;
    }
    snprintf(address->host, sizeof address->host, "%.*s", (int)(colon - space - 1), space + 1);
    return true;
}
