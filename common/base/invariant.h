/* Checks that stay on in every build. A process may be killed at any instant without loss, so one
 * that finds its own state broken stops before it can store or publish it. Bad input is never an
 * invariant, and libreslot returns an error instead. */
#ifndef COMMON_BASE_INVARIANT_H
#define COMMON_BASE_INVARIANT_H

#define INVARIANT(condition)                                                                       \
    ((condition) ? (void)0 : invariant_broken(#condition, __FILE__, __LINE__))

_Noreturn void invariant_broken(const char *condition, const char *file, int line);

#endif
