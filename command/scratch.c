#include "command/scratch.h"

#include "command/process.h"
#include "support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 8, MOST_AT_ONCE = 32 };

extern char **environ; // NOLINT(readability-redundant-declaration): not every unistd.h has it

const char *scratch_parent(void) {
    const char *parent = process_variable("TMPDIR");
    return parent ? parent : "/tmp";
}

/* Without a handler, SIGCHLD may be discarded before sigwait sees it. */
static void notice(int number) {
    (void)number;
}

static void hold_signals(struct scratch *s) {
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGPIPE,
                                SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    sigprocmask(SIG_BLOCK, NULL, &s->mask_before);
    sigemptyset(&s->held);
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction action;
        sigaction(fatal[i], NULL, &action);
        if (action.sa_handler != SIG_IGN && !sigismember(&s->mask_before, fatal[i]))
            sigaddset(&s->held, fatal[i]);
    }
    sigaddset(&s->held, SIGCHLD);
    sigprocmask(SIG_BLOCK, &s->held, NULL);
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = notice}, &s->child_before);
}

static void release_signals(const struct scratch *s) {
    int error = errno;
    if (s->interruption)
        raise(s->interruption);
    sigaction(SIGCHLD, &s->child_before, NULL);
    sigprocmask(SIG_SETMASK, &s->mask_before, NULL);
    errno = error;
}

bool scratch_open(struct scratch *s) {
    static const char name[] = "/tyco-XXXXXX";
    s->interruption = 0;
    if (!realpath(scratch_parent(), s->folder))
        return false;
    size_t length = strlen(s->folder);
    if (length + sizeof name > sizeof s->folder) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(s->folder + length, name, sizeof name);
    hold_signals(s);
    if (mkdtemp(s->folder))
        return true;
    release_signals(s);
    return false;
}

/* Returns 0, or an error number. */
static int spawn(const struct scratch *s, char *const *words, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &s->mask_before);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    int error = posix_spawnp(child, words[0], &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

struct running {
    pid_t children[MOST_AT_ONCE];
    size_t count;
    int status, error; /* of the first failure */
};

/* Forgets the children that have ended, and says whether there were any. */
static bool reap(struct running *r) {
    size_t before = r->count;
    for (size_t i = before; i-- > 0;) {
        int status;
        pid_t ended = waitpid(r->children[i], &status, WNOHANG);
        if (ended == 0)
            continue;
        r->children[i] = r->children[--r->count];
        if (r->status == 0) {
            r->status = ended < 0 ? -1 : status;
            r->error = errno;
        }
    }
    return r->count < before;
}

static void await_signal(struct scratch *s, const struct running *r) {
    int number;
    if (sigwait(&s->held, &number) != 0 || number == SIGCHLD)
        return;
    s->interruption = number;
    for (size_t i = 0; i < r->count; i++)
        kill(r->children[i], number);
}

int scratch_run(struct scratch *s, char **const *programs, size_t count, size_t at_once) {
    struct running r = {.count = 0};
    for (size_t next = 0;;) {
        if (next < count && r.count < at_once && r.count < MOST_AT_ONCE && r.status == 0 &&
            !s->interruption) {
            if ((r.error = spawn(s, programs[next++], &r.children[r.count])) == 0)
                r.count++;
            else
                r.status = -1;
        } else if (r.count == 0) {
            errno = r.error;
            return r.status;
        } else if (!reap(&r)) {
            await_signal(s, &r);
        }
    }
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *where) {
    (void)facts, (void)kind, (void)where;
    remove(path);
    return 0;
}

static void remove_folder(const struct scratch *s) {
    int error = errno;
    nftw(s->folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    errno = error;
}

void scratch_close(struct scratch *s) {
    remove_folder(s);
    release_signals(s);
}

#ifndef __APPLE__

void scratch_become(struct scratch *s, const char *path, char *const *arguments) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    scratch_close(s);
    if (file >= 0)
        fexecve(file, arguments, environ);
}

#else

/* With no fexecve, a child removes the folder once the pipe shows that the executable has begun. */
void scratch_become(struct scratch *s, const char *path, char *const *arguments) {
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child == 0) {
        close(ends[1]);
        if (read(ends[0], &(char){0}, 1) == 0)
            remove_folder(s);
        _exit(0);
    }
    if (child < 0) {
        scratch_close(s);
        return;
    }
    close(ends[0]);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    release_signals(s);
    execv(path, arguments);
}

#endif
