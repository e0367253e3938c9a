/* A failure, as a sentence for the user that names the cause and the place. */
#ifndef COMMON_BASE_ERROR_H
#define COMMON_BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at, arguments_at)                                                       \
    __attribute__((format(printf, format_at, arguments_at)))

struct error {
    char message[1024];
};

/* Both return false, so that a function can end with `return error_set(...)`. A message that is
 * too long is cut between two characters. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "PLACE: " before the message that is there. */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* The analyser does not look into variadic functions, so tell it what they return. */
#ifdef __clang_analyzer__
#define error_set(...) ((error_set)(__VA_ARGS__), false)
#define error_prefix(...) ((error_prefix)(__VA_ARGS__), false)
#endif

#endif
