/* Reads the compiler's diagnostics as a person would, by their words and their lines. */
#include "tests/oracle/verdict.h"

#include "compiler/compile.h"
#include "support/limits.h"
#include "tests/oracle/values/model.h"

struct hearing {
    struct buffer error;  /* the first */
    struct buffer warned; /* the lines of the cases that are said never to run */
    int warnings;
};

static void hear(void *context, const struct diagnostic *d) {
    struct hearing *h = context;
    if (d->severity == SEVERITY_ERROR && !h->error.length)
        buffer_format(&h->error, "line %u: %s", d->start.line, d->message);
    h->warnings += d->severity == SEVERITY_WARNING;
    if (d->severity == SEVERITY_WARNING && strstr(d->message, "can never run"))
        buffer_format(&h->warned, " %u;", d->start.line);
}

static void check_refusal(struct trial *trial, const struct refusal *refusal, const char *error) {
    static const char words[] = "no case matches ";
    const char *shown = strstr(error, words);
    if (!*error)
        trial_fault(trial, "coverage", "a match that misses a value was accepted");
    else if (!shown && !refusal->lacks_label)
        trial_fault(trial, "refused, but not for the value that is missed", error);
    else if (shown && !coverage_confirms(refusal->match, refusal->labels, shown + strlen(words)))
        trial_fault(trial, "the value that is shown is not missed", error);
    trial->tallies[TALLY_REFUSED] += shown != NULL;
}

static void check_warnings(struct trial *trial, const char *source, const struct hearing *h) {
    int line = 1;
    for (const char *at = source, *end; (end = strchr(at, '\n')); at = end + 1) {
        char number[16];
        snprintf(number, sizeof number, " %d;", ++line);
        bool due = strncmp(at, NEVER_RUNS, strlen(NEVER_RUNS)) == 0;
        bool given = strstr(buffer_text(&h->warned), number) != NULL;
        if (given && !due && strncmp(at, NEEDS_OTHER_LABEL, strlen(NEEDS_OTHER_LABEL)) != 0)
            trial_fault(trial, "a warning for a case that can run, on line", number + 1);
        if (due && !given && h->warnings < LIMIT_ERRORS)
            trial_fault(trial, "no warning for a case that can never run, on line", number + 1);
        trial->tallies[TALLY_WARNED] += due && given;
    }
}

void verdict_check(struct trial *trial, const struct sample *sample) {
    struct hearing h = {0};
    struct compile_options options = {.path = {(const char *[]){SOURCE_LIBRARY}, .count = 1},
                                      .goal = COMPILE_CHECK,
                                      .listener = {hear, .context = &h}};
    struct program unused = {0};
    compile_bytes(&options, "sample.tyco", sample->source.bytes, sample->source.length, &unused);
    if (sample->refusal)
        check_refusal(trial, sample->refusal, buffer_text(&h.error));
    else if (h.error.length)
        trial_fault(trial, "refused", h.error.bytes);
    else
        check_warnings(trial, sample->source.bytes, &h);
    program_free(&unused);
    buffer_free(&h.error);
    buffer_free(&h.warned);
}
