#include "common/wire/place.h"

void place_prefix(const struct place *place, struct error *error)
{
    if (place == NULL) {
        struct error rest = *error;
        error_set(error, "the message %s", rest.message);
    }
    for (const char *joint = " "; place != NULL; place = place->within, joint = ".") {
        struct error rest = *error;
        if (place->item == 0) {
            error_set(error, "%s%s%s", place->name, joint, rest.message);
        } else {
            error_set(error, "%s[%zu]%s%s", place->name, place->item, joint, rest.message);
        }
    }
}
