/* What a zone remembers of past inputs, so that each counts once. Redis keeps the memos for a
 * stated window; a change is given those that its inputs ask for. Zeroed, there are none. */
#ifndef COMMON_ZONE_MEMOS_H
#define COMMON_ZONE_MEMOS_H

#include "common/wire/envelope.h"

enum memo_kind {
    MEMO_RECEIPT = 'r',
    MEMO_CANCEL = 'c',
    MEMO_PICK = 'p',
};

struct memos {
    struct memo {
        const char *key;
        uint64_t digest; /* of the input's content; 0 if nothing is remembered */
        bool changed;
    } * items;
    size_t count;
};

/* Of an input that was applied. */
const char *memo_key(struct arena *arena, enum memo_kind kind, const char *id);

/* Of a Kafka message that was refused. A repeat of that very message stays refused, while one sent
 * anew is judged afresh. */
const char *memo_refusal_key(struct arena *arena, const Reslot__Envelope *origin);

/* Never 0. */
uint64_t memo_digest(struct arena *arena, const ProtobufCMessage *message);

uint64_t memos_get(const struct memos *memos, const char *key);

/* A digest of 0 forgets. The key is not copied. */
struct memo *memos_set(struct arena *arena, struct memos *memos, const char *key, uint64_t digest);

#endif
