#include "command/trial.h"

#include "command/steps.h"
#include "support/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KEPT_BYTES = 16 << 10,
    KEPT_TRACE_BYTES = 16 << 20,
    READ_BYTES = 64 << 10,
    LAST_READS = 64,     /* enough to empty a pipe, even if a stray program still fills it */
    GRACE_MS = 1000,     /* for a search to say what it has found, once its time is up */
    ORPHAN_SECONDS = 60, /* past its limit, a test ends itself, in case the runner was killed */
    STATUS_NO_TEST = 77,
};

/* The library has been checked, so an error at the test's name is about the call of it. */
static int explain_rejection(const struct command *c, const struct test *test) {
    const tyco_diagnostic *d;
    for (size_t i = 0; (d = tyco_diagnostic_at(c->tyco, i)); i++)
        if (d->severity == TYCO_ERROR && d->line == test->line && d->column == test->column &&
            strcmp(d->file, test->path) == 0)
            return STATUS_NO_TEST;
    struct buffer errors = {0};
    suite_add_errors(&(struct suite){0}, c, &errors);
    fputs(errors.bytes, stderr);
    return STATUS_FAILED;
}

struct attempt {
    struct command *command;
    const struct test *test;
    int status;
};

static void compile_and_run(void *context) {
    struct attempt *a = context;
    struct command *c = a->command;
    const struct test *test = a->test;
    char *arguments[] = {(char *)test->path, NULL};
    command_set(c, "test", test->name);
    if (tyco_compile(c->tyco, test->path, test->source.bytes, test->source.length, &c->code) ==
        TYCO_OK)
        a->status = step_run(c, 1, arguments);
    else
        a->status = explain_rejection(c, test);
}

_Noreturn static void be_child(struct command *c, const struct test *test, int output,
                               const sigset_t *mask) {
    static const int caught[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM};
    setpgid(0, 0);
    for (size_t i = 0; i < COUNT_OF(caught); i++)
        signal(caught[i], SIG_DFL);
    sigprocmask(SIG_SETMASK, mask, NULL);
    if (c->timeout_ms)
        alarm((unsigned)(c->timeout_ms / 1000) + ORPHAN_SECONDS);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    close(STDIN_FILENO);
    (void)open("/dev/null", O_RDONLY);
    struct attempt attempt = {c, test, STATUS_FAILED};
    if (!memory_guard(memory_current_pool(), compile_and_run, &attempt))
        command_trouble(c, "out of memory");
    fflush(stdout);
    _exit(attempt.status);
}

static void close_both(const int ends[2]) {
    int error = errno;
    close(ends[0]);
    close(ends[1]);
    errno = error;
}

static bool open_pipe(int ends[2]) {
    if (pipe(ends) != 0)
        return false;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return true;
}

/* Signals are held back until the child has dropped the runner's handlers. */
static pid_t make_child(struct command *c, const struct test *test, const int output[2]) {
    sigset_t all, mask;
    sigfillset(&all);
    fflush(stdout);
    sigprocmask(SIG_BLOCK, &all, &mask);
    pid_t child = fork();
    if (child == 0) {
        close(output[0]);
        be_child(c, test, output[1], &mask);
    }
    int error = errno;
    if (child > 0)
        setpgid(child, child);
    sigprocmask(SIG_SETMASK, &mask, NULL);
    errno = error;
    return child;
}

bool trial_start(struct trial *t, struct command *c, struct test *test) {
    int output[2], life[2];
    if (!open_pipe(output))
        return false;
    if (!open_pipe(life)) {
        close_both(output);
        return false;
    }
    pid_t child = make_child(c, test, output);
    if (child < 0) {
        close_both(output);
        close_both(life);
        return false;
    }
    close(output[1]);
    close(life[1]);
    *t =
        (struct trial){.test = test,
                       .child = child,
                       .output = output[0],
                       .life = life[0],
                       .deadline = c->timeout_ms ? clock_milliseconds() + c->timeout_ms : INT64_MAX,
                       .most_kept = c->shows_run ? KEPT_TRACE_BYTES : KEPT_BYTES};
    return true;
}

static void drop_middle(struct trial *t) {
    struct buffer *text = &t->test->output;
    if (text->length <= 2 * t->most_kept)
        return;
    memmove(text->bytes + t->most_kept, text->bytes + text->length - t->most_kept, t->most_kept);
    t->dropped += text->length - 2 * t->most_kept;
    buffer_truncate(text, 2 * t->most_kept);
}

bool trial_read(struct trial *t) {
    if (t->output < 0)
        return false;
    struct buffer *text = &t->test->output;
    ssize_t count = read(t->output, buffer_reserve(text, READ_BYTES), READ_BYTES);
    if (count == 0) {
        close(t->output);
        t->output = -1;
    }
    buffer_truncate(text, text->length + (count > 0 ? (size_t)count : 0));
    if (text->length > 3 * t->most_kept)
        drop_middle(t);
    return count > 0;
}

void trial_keep_time(struct trial *t) {
    int64_t now = clock_milliseconds();
    if (now < t->deadline)
        return;
    kill(t->child, t->is_late ? SIGKILL : SIGINT);
    t->is_late = true;
    t->deadline = now + GRACE_MS;
}

static void end_line(struct buffer *text) {
    if (text->length && text->bytes[text->length - 1] != '\n')
        buffer_add_byte(text, '\n');
}

/* The outermost caller of an error is the runner's own call, which is placed at the test's name. */
static void drop_own_call(struct test *test) {
    struct buffer note = {0}, *text = &test->output;
    buffer_format(&note, "%s:%u:%u: note: called from here\n", test->path, test->line,
                  test->column);
    if (text->length > note.length &&
        memcmp(text->bytes + text->length - note.length, note.bytes, note.length) == 0)
        buffer_truncate(text, text->length - note.length);
    buffer_free(&note);
}

/* Leaves the output in a buffer of its own size, since it may wait long for its turn. */
static void tidy_output(struct trial *t) {
    struct buffer *text = &t->test->output, tidy = {0};
    drop_middle(t);
    size_t head = t->dropped ? t->most_kept : text->length;
    buffer_add(&tidy, buffer_text(text), head);
    end_line(&tidy);
    if (t->dropped)
        buffer_format(&tidy, "[%" PRIu64 " bytes are left out]\n", t->dropped);
    buffer_add(&tidy, buffer_text(text) + head, text->length - head);
    end_line(&tidy);
    buffer_free(text);
    *text = tidy;
}

static enum verdict judge(const struct trial *t, const struct command *c, int status) {
    struct buffer *text = &t->test->output;
    if (t->is_late)
        buffer_format(text,
                      "the test has reached the time limit of %g s; it may loop for ever, or "
                      "need a longer --timeout\n",
                      (double)c->timeout_ms / 1000);
    else if (WIFSIGNALED(status))
        buffer_format(text, "the test was ended by a signal: %s\n", strsignal(WTERMSIG(status)));
    else if (WEXITSTATUS(status) == STATUS_NO_TEST)
        return VERDICT_SKIPPED;
    else if (WEXITSTATUS(status) == STATUS_OK)
        return VERDICT_PASSED;
    return VERDICT_FAILED;
}

/* Of a search that has passed, only its list of `Sometimes` that never held is worth showing. */
static void keep_never_true(struct buffer *text) {
    struct buffer kept = {0};
    for (const char *line = buffer_text(text), *end; (end = strchr(line, '\n')); line = end + 1)
        if (strncmp(line, "Never true: ", strlen("Never true: ")) == 0)
            buffer_add(&kept, line, (size_t)(end + 1 - line));
    buffer_free(text);
    *text = kept;
}

void trial_end(struct trial *t, const struct command *c) {
    int status = 0;
    kill(-t->child, SIGKILL);
    while (waitpid(t->child, &status, 0) < 0 && errno == EINTR)
        continue;
    for (int i = 0; i < LAST_READS && trial_read(t); i++)
        continue;
    if (t->output >= 0)
        close(t->output);
    close(t->life);
    drop_own_call(t->test);
    tidy_output(t);
    t->test->verdict = judge(t, c, status);
    bool is_quiet = t->test->verdict == VERDICT_PASSED && !c->shows_run;
    if (is_quiet && c->explore)
        keep_never_true(&t->test->output);
    else if (is_quiet)
        buffer_free(&t->test->output);
    t->test = NULL;
}
