#include "common/files/replacement.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/base/memory.h"

static bool refuse(const char *path, struct error *error)
{
    return error_set(error, "cannot write %s: %s", path, strerror(errno));
}

static mode_t mode_of_new_file(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return DEFFILEMODE & ~mask;
}

/* `old` is NULL where there is no old file. */
static FILE *open_draft(struct replacement *replacement, const struct stat *old)
{
    char *draft_path = memory_format("%s.XXXXXX", replacement->path);
    int draft = old == NULL || access(replacement->path, W_OK) == 0 ? mkstemp(draft_path) : -1;
    if (draft < 0) {
        free(draft_path);
        return NULL;
    }
    replacement->draft_path = draft_path;
    /* Only root may give a file away, and some file systems have no permissions: neither matters.
     */
    if (old != NULL && fchown(draft, old->st_uid, old->st_gid) != 0) {
        (void)!fchown(draft, (uid_t)-1, old->st_gid);
    }
    fchmod(draft, old == NULL ? mode_of_new_file() : old->st_mode & ACCESSPERMS);
    return fdopen(draft, "wb");
}

bool replacement_draft(struct replacement *replacement, const char *path, const char *bytes,
                       size_t size, struct error *error)
{
    char *target = realpath(path, NULL);
    *replacement = (struct replacement){.path = target != NULL ? target : memory_copy_text(path)};
    struct stat old;
    bool exists = stat(path, &old) == 0;
    bool is_file = !exists || S_ISREG(old.st_mode);
    FILE *out = is_file ? open_draft(replacement, exists ? &old : NULL) : fopen(path, "wb");
    if (out == NULL) {
        return refuse(path, error);
    }
    bool done = (fwrite(bytes, 1, size, out) == size && fflush(out) == 0 &&
                 (!is_file || fsync(fileno(out)) == 0)) ||
                refuse(path, error);
    return (fclose(out) == 0 || refuse(path, error)) && done;
}

bool replacement_commit(struct replacement *replacement, struct error *error)
{
    if (replacement->draft_path != NULL &&
        rename(replacement->draft_path, replacement->path) != 0) {
        return refuse(replacement->path, error);
    }
    free(replacement->draft_path);
    replacement->draft_path = NULL;
    return true;
}

void replacement_free(struct replacement *replacement)
{
    if (replacement->draft_path != NULL) {
        unlink(replacement->draft_path);
    }
    free(replacement->draft_path);
    free(replacement->path);
    *replacement = (struct replacement){0};
}
