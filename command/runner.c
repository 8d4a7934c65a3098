#include "command/runner.h"

#include "command/cores.h"
#include "command/trial.h"
#include "support/clock.h"
#include "support/size.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_HEAP "1G"

enum {
    DEFAULT_TIMEOUT_MS = 10000,
    DEFAULT_SEARCH_TIMEOUT_MS = 60000,
    TICK_MS = 50, /* how soon a deadline or a signal is noticed */
};

struct runner {
    struct command *command;
    struct suite suite;
    struct trial *trials;
    struct pollfd *polled;    /* for each trial, its output and then its life */
    size_t width;             /* the count of trials */
    size_t started, reported; /* counts of the suite's tests */
    size_t running, passed, failed;
};

/* ---- The report. */

/* A name must stay on its line, and in TAP a `#` would start a directive. */
static void print_escaped(const char *text, bool is_tap) {
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '\177')
            printf("\\x%02x", *text);
        else
            printf(is_tap && strchr("#\\", *text) ? "\\%c" : "%c", *text);
}

static void print_name(const struct test *test, bool is_tap) {
    print_escaped(test->path, is_tap);
    if (test->name)
        printf(":%u:%u: %s", test->line, test->column, test->name);
}

/* Each line is set in, and control characters are spelt out, so that nothing a test prints can pass
 * for a line of the report. */
static void print_output(const struct buffer *text, const char *margin) {
    for (size_t i = 0; i < text->length; i++) {
        unsigned char byte = (unsigned char)text->bytes[i];
        if (i == 0 || text->bytes[i - 1] == '\n')
            fputs(margin, stdout);
        if (byte < ' ' && byte != '\n' && byte != '\t')
            printf("\\x%02x", byte);
        else
            putchar(byte);
    }
}

static void report(struct runner *r, struct test *test) {
    bool is_tap = r->command->tap, has_failed = test->verdict == VERDICT_FAILED;
    r->passed += test->verdict == VERDICT_PASSED;
    r->failed += has_failed;
    r->reported++;
    if (test->verdict == VERDICT_SKIPPED)
        fprintf(stderr,
                "%s:%u:%u: warning: '%s' is not run, because its parameter is no reply channel\n",
                test->path, test->line, test->column, test->name);
    if (is_tap)
        printf("%s %zu - ", has_failed ? "not ok" : "ok", r->reported);
    else if (test->verdict != VERDICT_SKIPPED)
        fputs(has_failed ? "FAIL " : "ok   ", stdout);
    else
        return;
    print_name(test, is_tap);
    puts(test->verdict == VERDICT_SKIPPED ? " # SKIP it takes no reply channel" : "");
    print_output(&test->output, is_tap ? "# " : "    ");
    buffer_free(&test->output);
}

/* A reader that is slow to take the report must not use up the tests' time. */
static void report_those_due(struct runner *r) {
    int64_t before = clock_milliseconds();
    while (r->reported < r->started && r->suite.tests.items[r->reported].verdict)
        report(r, &r->suite.tests.items[r->reported]);
    fflush(stdout);
    int64_t lost = clock_milliseconds() - before;
    for (struct trial *t = r->trials; t < r->trials + r->width; t++)
        if (t->deadline != INT64_MAX)
            t->deadline += lost;
}

/* ---- Signals. Each test has a process group of its own, so the terminal's do not reach it. */

static volatile sig_atomic_t interruption;

static void on_signal(int number) {
    interruption = number;
}

static void catch_signals(void) {
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE};
    struct sigaction action = {.sa_handler = on_signal}, before;
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(fatal[i], &action, NULL);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, the tests' statuses would be lost */
}

/* ---- Running. */

/* A test for which the system has no room waits for another to end, if any runs. */
static void start_more(struct runner *r) {
    struct trial *t = r->trials;
    for (; r->started < r->suite.tests.count && r->running < r->width; r->started++) {
        struct test *test = &r->suite.tests.items[r->started];
        if (test->verdict)
            continue;
        while (t->test)
            t++;
        if (trial_start(t, r->command, test)) {
            r->running++;
        } else if (r->running) {
            return;
        } else {
            buffer_format(&test->output, "cannot start the test: %s\n", strerror(errno));
            test->verdict = VERDICT_FAILED;
        }
    }
}

static void attend(struct runner *r) {
    struct pollfd *p = r->polled;
    for (struct trial *t = r->trials; t < r->trials + r->width; t++)
        if (t->test) {
            *p++ = (struct pollfd){.fd = t->output, .events = POLLIN};
            *p++ = (struct pollfd){.fd = t->life, .events = POLLIN};
        }
    poll(r->polled, (nfds_t)(p - r->polled), TICK_MS);
    p = r->polled;
    for (struct trial *t = r->trials; t < r->trials + r->width; t++) {
        if (!t->test)
            continue;
        if (p++->revents)
            trial_read(t);
        if (p++->revents) {
            trial_end(t, r->command);
            r->running--;
        } else {
            trial_keep_time(t);
        }
    }
}

static void run_all(struct runner *r) {
    catch_signals();
    while (r->reported < r->suite.tests.count && !interruption && !ferror(stdout)) {
        start_more(r);
        if (r->running)
            attend(r);
        report_those_due(r);
    }
    for (struct trial *t = r->trials; t < r->trials + r->width; t++)
        if (t->test)
            trial_end(t, r->command);
}

/* Cores that no test would have go to the tests' own sites and searches. */
static void share_cores(struct runner *r) {
    size_t cores = cores_available(), count = r->suite.tests.count;
    if (r->command->cores)
        size_parse_cores(r->command->cores, &cores);
    r->width = count && count < cores ? count : cores;
    r->trials = ARENA_ARRAY(&r->suite.arena, struct trial, r->width);
    r->polled = ARENA_ARRAY(&r->suite.arena, struct pollfd, 2 * r->width);
    char each[sizeof "18446744073709551615"];
    snprintf(each, sizeof each, "%zu", cores / r->width);
    command_set(r->command, "cores", each);
}

static void set_defaults(struct command *c) {
    if (!c->timeout)
        c->timeout_ms = c->explore ? DEFAULT_SEARCH_TIMEOUT_MS : DEFAULT_TIMEOUT_MS;
    if (!c->max_heap)
        command_set(c, "max-heap", DEFAULT_HEAP);
    command_set(c, "first", "yes"); /* one fault settles a test, if the run is a search */
    if (tyco_validate(c->tyco) != TYCO_OK)
        command_set(c, "first", "no");
    c->shows_run |= *c->test != '\0';
    command_set(c, "shared-output", "yes");
    command_set(c, "colour", "no");
    command_set(c, "progress", "no");
    command_set(c, "warn-if-stuck", "no");
    if (!c->paths.count)
        VECTOR_PUSH(&c->paths, ".");
}

static void explain_no_tests(const struct runner *r) {
    const struct command *c = r->command;
    struct buffer hint = {0};
    if (r->suite.near_name)
        buffer_format(&hint, "; did you mean '%s'?", r->suite.near_name);
    if (*c->test && c->only)
        command_trouble(c, "no test has the name '%s' and '%s' in it", c->test, c->only);
    else if (*c->test || c->only)
        command_trouble(c, "no test has %s '%s'%s", c->only ? "a name that contains" : "the name",
                        c->only ? c->only : c->test, buffer_text(&hint));
    else
        command_trouble(c, "no test was found; write one as 'def TestName() => ...'");
    buffer_free(&hint);
}

static int conclude(const struct runner *r) {
    const struct command *c = r->command;
    if (interruption && interruption != SIGPIPE)
        printf("%sInterrupted, with %zu of %zu left.\n", c->tap ? "Bail out! " : "",
               r->suite.tests.count - r->reported, r->suite.tests.count);
    else if (!r->passed && !r->failed)
        explain_no_tests(r);
    printf("%s%zu passed, %zu failed\n", c->tap ? "# " : "", r->passed, r->failed);
    if (interruption) {
        fflush(stdout);
        signal(interruption, SIG_DFL);
        raise(interruption);
    }
    return r->passed && !r->failed ? STATUS_OK : STATUS_FAILED;
}

int runner_run(struct command *c) {
    if (c->native || c->only_checks)
        return command_misuse(c, "--test does not go with --native, or with an option that only "
                                 "checks or prints a program");
    set_defaults(c);
    VECTOR_EACH (path, &c->paths)
        if (access(*path, F_OK) != 0)
            return command_trouble(c, "cannot read %s: %s", *path, strerror(errno));
    struct runner r = {.command = c};
    VECTOR_EACH (path, &c->paths)
        suite_add(&r.suite, c, *path);
    if ((c->diagram || c->replay) && r.suite.tests.count > 1)
        return command_misuse(c, "--%s is for one test; pick it with --test=NAME",
                              c->diagram ? "diagram" : "replay");
    share_cores(&r);
    if (c->tap)
        printf("TAP version 13\n1..%zu\n", r.suite.tests.count);
    run_all(&r);
    return conclude(&r);
}
