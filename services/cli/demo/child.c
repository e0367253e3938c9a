#include "services/cli/demo/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/base/memory.h"

enum {
    NOT_STARTED = 127, /* as a shell has it */
    KILLED = 128,
};

/* -1 on failure. */
static int memory_file(const char *text)
{
    int file = memfd_create("reslot-demo", MFD_CLOEXEC);
    if (file >= 0 && pwrite(file, text, strlen(text), 0) != (ssize_t)strlen(text)) {
        close(file);
        return -1;
    }
    return file;
}

static char *read_all(int file)
{
    struct stat status;
    size_t size = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    char *text = memory_alloc(size + 1, 1);
    if (pread(file, text, size, 0) < 0) {
        text[0] = '\0';
    }
    return text;
}

/* The parent may have died before prctl, which then never signals: hence getppid. */
static _Noreturn void become(const struct child *child, const char *const *words, int input,
                             pid_t parent)
{
    setpgid(0, 0); /* Ctrl-C is for the demo, which then ends its children itself */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
        dup2(input, STDIN_FILENO) >= 0 && dup2(child->output, STDOUT_FILENO) >= 0 &&
        dup2(child->log, STDERR_FILENO) >= 0) {
        execvp(words[0], (char *const *)words);
    }
    _exit(NOT_STARTED);
}

bool child_start(struct child *child, struct child_order order, struct error *error)
{
    int input = memory_file(order.input != NULL ? order.input : "");
    *child = (struct child){.name = order.name,
                            .output = order.discards_output ? open("/dev/null", O_RDWR | O_CLOEXEC)
                                                            : memory_file(""),
                            .log = memory_file("")};
    pid_t parent = getpid();
    pid_t pid = input >= 0 && child->output >= 0 && child->log >= 0 ? fork() : -1;
    if (pid == 0) {
        become(child, order.words, input, parent);
    }
    int cause = errno;
    close(input);
    child->pid = pid > 0 ? pid : 0;
    return pid > 0 || error_set(error, "cannot start %s: %s", order.name, strerror(cause));
}

bool child_has_ended(struct child *child)
{
    int status = 0;
    if (child->pid != 0 && waitpid(child->pid, &status, WNOHANG) != 0) {
        child->pid = 0;
        child->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : KILLED + WTERMSIG(status);
    }
    return child->name != NULL && child->pid == 0;
}

char *child_output(const struct child *child)
{
    return read_all(child->output);
}

static const char *last_line(char *text)
{
    size_t size = strlen(text);
    while (size > 0 && text[size - 1] == '\n') {
        text[--size] = '\0';
    }
    const char *line_end = strrchr(text, '\n');
    return line_end != NULL ? line_end + 1 : text;
}

bool child_blame(const struct child *child, struct error *error)
{
    if (child->exit_code == NOT_STARTED) {
        return error_set(error, "cannot run %s; is it installed and on PATH?", child->name);
    }
    if (child->exit_code > KILLED) {
        return error_set(error, "%s was ended by signal %d", child->name,
                         child->exit_code - KILLED);
    }
    char *log = read_all(child->log);
    char *output = read_all(child->output);
    error_set(error, "%s ended with code %d: %s", child->name, child->exit_code,
              last_line(*log != '\0' ? log : output));
    free(log);
    free(output);
    return false;
}

void child_end(struct child *child)
{
    if (child->pid != 0) {
        kill(child->pid, SIGKILL);
        while (waitpid(child->pid, NULL, 0) < 0 && errno == EINTR) {
        }
    }
    if (child->name != NULL) {
        close(child->output);
        close(child->log);
    }
    *child = (struct child){0};
}
