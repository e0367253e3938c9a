#include "services/gateway/rate_limit.h"

#include <stdatomic.h>
#include <string.h>

#include "common/base/hash.h"

#define SECOND_NS INT64_C(1000000000)

bool rate_limit_admits(struct rate_limit *limit, const char *address, int64_t now_ns)
{
    if (limit->per_second == 0) {
        return true;
    }
    _Atomic int64_t *bucket =
        &limit->full_at_ns[hash_bytes(HASH_START, address, strlen(address)) % RATE_BUCKETS];
    int64_t before_ns = *bucket;
    int64_t after_ns = 0;
    do {
        after_ns = (before_ns > now_ns ? before_ns : now_ns) + SECOND_NS / limit->per_second;
        if (after_ns - now_ns > RATE_BURST_SECONDS * SECOND_NS) {
            return false;
        }
    } while (!atomic_compare_exchange_weak(bucket, &before_ns, after_ns));
    return true;
}
