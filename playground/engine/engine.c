/* Joins tyco.h to JavaScript, which is given the members of each structure one by one. */
#include "playground/engine/engine.h"

#include "playground/engine/host.h"

#include <errno.h>

static bool write_output(void *context, const char *bytes, size_t length) {
    (void)context;
    host_output(bytes, length);
    return true;
}

static bool write_messages(void *context, const char *bytes, size_t length) {
    (void)context;
    host_messages(bytes, length);
    return true;
}

static ptrdiff_t read_input(void *context, char *bytes, size_t size) {
    (void)context;
    ptrdiff_t count = host_read(bytes, size);
    if (count < 0)
        errno = EAGAIN;
    return count;
}

static bool tell_step(void *context, const tyco_step *step) {
    (void)context;
    if (!host_step((int)step->kind, step->actor, step->sender, step->text, &step->place,
                   &step->cause, step->output, step->output_length, step->starts_loop,
                   step->is_of_library, step->is_stop, step->actor_site, step->sender_site,
                   step->ended_site))
        return false;
    for (size_t i = 0; i < step->waiting_count; i++) {
        const tyco_waiting *w = &step->waiting[i];
        host_waiting(w->is_message, w->text, w->actor, &w->place, w->count);
    }
    for (size_t i = 0; i < step->remark_count; i++) {
        const tyco_remark *r = &step->remarks[i];
        host_remark((int)r->kind, r->from, r->to, r->text);
    }
    return true;
}

static void tell_event(void *context, const tyco_event *event) {
    (void)context;
    host_event((int)event->kind, (double)event->nanoseconds / 1e6, event->host, event->to,
               event->text, event->length);
}

static const char *find_file(void *context, const char *path, size_t *length) {
    (void)context;
    return host_file(path, length);
}

void engine_use_world(tyco *t) {
    tyco_on_event(t, tell_event, NULL);
    tyco_on_import(t, find_file, NULL);
}

tyco *engine_new(void) {
    tyco *t = tyco_new();
    if (!t)
        return NULL;
    tyco_on_output(t, write_output, NULL);
    tyco_on_messages(t, write_messages, NULL);
    tyco_on_input(t, read_input, NULL);
    tyco_on_step(t, tell_step, NULL);
    return t;
}

static void tell_diagnostics(const tyco *t) {
    const tyco_diagnostic *d;
    for (size_t i = 0; (d = tyco_diagnostic_at(t, i)); i++)
        host_diagnostic((int)d->severity, d->message, d->file, d->line, d->column, d->end_line,
                        d->end_column);
}

tyco_status engine_compile(tyco *t, const char *name, const char *source, size_t length,
                           tyco_code **code) {
    tyco_status status = tyco_compile(t, name, source, length, code);
    tell_diagnostics(t);
    return status;
}

tyco_status engine_inspect(tyco *t, const char *name, const char *source, size_t length,
                           unsigned line, unsigned column) {
    tyco_status status = tyco_inspect(t, name, source, length, line, column);
    const tyco_name *n = tyco_name_here(t);
    if (n)
        host_name(n->text, n->type, n->comment, n->line, n->column, n->end_line, n->end_column);
    return status;
}

static bool write_formatted(void *context, const char *bytes, size_t length) {
    (void)context;
    host_formatted(bytes, length);
    return true;
}

tyco_status engine_format(tyco *t, const char *name, const char *source, size_t length) {
    tyco_status status = tyco_format(t, name, source, length, write_formatted, NULL);
    tell_diagnostics(t);
    return status;
}

tyco_status engine_start(tyco *t, const tyco_code *code, const char *name) {
    return tyco_start(t, code, 1, &name);
}

tyco_status engine_run(tyco *t, unsigned steps) {
    return steps ? tyco_run(t, steps, 0) : tyco_run(t, TYCO_NO_STEP_LIMIT, TYCO_NO_TIME_LIMIT);
}
