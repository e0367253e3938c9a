#include "common/erp/gs1.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/text/text.h"

enum {
    GTIN_DIGITS = 14,
    SSCC_DIGITS = 18,
};

/* Weights of 3 and 1 take turns, from the right. */
static char check_digit(const char *digits, size_t count)
{
    int sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (digits[count - 1 - i] - '0') * (i % 2 == 0 ? 3 : 1);
    }
    return (char)('0' + (10 - sum % 10) % 10);
}

/* A URN has COMPANY.REFERENCE, where the reference starts with the key's first digit, and it leaves
 * out the check digit. */
static char *key_of_urn(struct arena *arena, const char *uri, const char *scheme, size_t digits)
{
    if (strncmp(uri, scheme, strlen(scheme)) != 0) {
        return NULL;
    }
    const char *company = uri + strlen(scheme);
    size_t company_size = text_digits(company);
    const char *reference = company + company_size + (company[company_size] == '.');
    size_t reference_size = text_digits(reference);
    if (reference_size == 0 || company_size + reference_size != digits - 1) {
        return NULL;
    }
    char *key = arena_format(arena, "%c%.*s%.*s0", *reference, (int)company_size, company,
                             (int)reference_size - 1, reference + 1);
    key[digits - 1] = check_digit(key, digits - 1);
    return key;
}

static char *key_of_link(struct arena *arena, const char *uri, const char *identifier,
                         size_t digits)
{
    for (const char *at = strstr(uri, identifier); at != NULL; at = strstr(at + 1, identifier)) {
        if (text_digits(at + strlen(identifier)) == digits) {
            return arena_copy(arena, at + strlen(identifier), digits);
        }
    }
    return NULL;
}

/* An escape that stands for no printable character stays as it is. */
static char *barcode_of(struct arena *arena, const char *gtin, const char *serial)
{
    char *barcode = arena_format(arena, "01%s21%.*s", gtin, (int)strcspn(serial, "/?"), serial);
    char *out = barcode;
    for (const char *in = barcode; *in != '\0'; in++) {
        bool is_escape =
            *in == '%' && isxdigit((unsigned char)in[1]) && isxdigit((unsigned char)in[2]);
        long code = is_escape ? strtol((char[]){in[1], in[2], '\0'}, NULL, 16) : 0;
        bool is_printable = code > ' ' && code <= '~';
        *out++ = (char)(is_printable ? code : *in);
        in += is_printable ? 2 : 0;
    }
    *out = '\0';
    return barcode;
}

static struct gs1_key parse_link(struct arena *arena, const char *uri)
{
    char *gtin = key_of_link(arena, uri, "/01/", GTIN_DIGITS);
    if (gtin == NULL) {
        return (struct gs1_key){NULL, key_of_link(arena, uri, "/00/", SSCC_DIGITS)};
    }
    const char *serial = strstr(strstr(uri, gtin), "/21/");
    return (struct gs1_key){gtin, serial == NULL ? NULL : barcode_of(arena, gtin, serial + 4)};
}

struct gs1_key gs1_parse(struct arena *arena, const char *uri)
{
    if (strncmp(uri, "http", 4) == 0) {
        return parse_link(arena, uri);
    }
    char *gtin = key_of_urn(arena, uri, "urn:epc:id:sgtin:", GTIN_DIGITS);
    if (gtin != NULL) {
        const char *serial = strchr(strchr(uri, '.') + 1, '.');
        return (struct gs1_key){gtin, serial == NULL ? NULL : barcode_of(arena, gtin, serial + 1)};
    }
    gtin = key_of_urn(arena, uri, "urn:epc:class:lgtin:", GTIN_DIGITS);
    gtin = gtin != NULL ? gtin : key_of_urn(arena, uri, "urn:epc:idpat:sgtin:", GTIN_DIGITS);
    return (struct gs1_key){gtin, key_of_urn(arena, uri, "urn:epc:id:sscc:", SSCC_DIGITS)};
}
