#include "common/base/invariant.h"

#include <stdio.h>
#include <stdlib.h>

void invariant_broken(const char *condition, const char *file, int line)
{
    (void)fprintf(stderr, "reslot: stopping at a broken invariant, %s:%d: %s\n", file, line,
                  condition);
    abort();
}
