#include "types/effort.h"

#include "support/deep.h"
#include "support/limits.h"

struct run {
    struct effort *effort;
    void (*pass)(void *context);
    void *context;
};

static void run(void *argument) {
    struct run *r = argument;
    if (setjmp(r->effort->escape) == 0)
        r->pass(r->context);
}

void effort_run(struct effort *e, void (*pass)(void *context), void *context) {
    deep_call(run, &(struct run){e, pass, context}, &e->session->sources);
}

void effort_give_up(struct effort *e, const char *what, int limit, const char *units) {
    diagnostic_error(&e->session->diagnostics, e->here, "%s passes the limit of %d %s", what, limit,
                     units);
    longjmp(e->escape, 1);
}

void effort_nest(struct effort *e, struct span span) {
    e->here = span;
    if (diagnostics_full(&e->session->diagnostics))
        longjmp(e->escape, 1);
    if (++e->nesting > LIMIT_NESTING)
        effort_give_up(e, "the nesting here", LIMIT_NESTING, "levels");
}

void effort_unnest(struct effort *e) {
    e->nesting--;
}

void effort_enter(struct effort *e) {
    if (e->depth++ == 0)
        e->question_start = e->steps;
    if (e->depth > LIMIT_TYPE_DEPTH)
        effort_give_up(e, "comparing the types here", LIMIT_TYPE_DEPTH, "levels");
    if (++e->steps - e->question_start > LIMIT_SUBTYPING_STEPS)
        effort_give_up(e, "comparing the types here", LIMIT_SUBTYPING_STEPS, "steps");
    if (e->steps > LIMIT_TYPE_STEPS)
        effort_give_up(e, "checking the program's types", LIMIT_TYPE_STEPS, "steps");
}

void effort_leave(struct effort *e) {
    e->depth--;
}

void effort_make(struct effort *e, size_t parts) {
    if ((e->parts += parts) > LIMIT_TYPE_NODES)
        effort_give_up(e, "the size of the program's types", LIMIT_TYPE_NODES, "parts");
}
