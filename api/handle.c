/* The life of a handle, the guard that every call into the library passes through, and the calls
 * back to the host's writers and listener. */
#include "api/handle.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

const char *tyco_version(void) {
    return PACKAGE_VERSION;
}

tyco *tyco_new(void) {
    tyco *t = calloc(1, sizeof *t);
    if (!t)
        return NULL;
    t->plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!t->plain_locale) {
        free(t);
        return NULL;
    }
    t->error = "";
    t->run.exit_status = NO_EXIT_STATUS;
    t->settings = settings_defaults();
    return t;
}

void tyco_free(tyco *t) {
    if (!t)
        return;
    run_discard(&t->run);
    memory_release(&t->run.pool);
    memory_release(&t->report.pool);
    memory_release(&t->pool);
    freelocale(t->plain_locale);
    free(t);
}

const char *tyco_error(const tyco *t) {
    return t->error;
}

void tyco_on_output(tyco *t, tyco_writer *writer, void *context) {
    t->output = (struct host_writer){t, writer, context};
}

void tyco_on_messages(tyco *t, tyco_writer *writer, void *context) {
    t->messages = (struct host_writer){t, writer, context};
}

void tyco_on_input(tyco *t, tyco_reader *reader, void *context) {
    t->reader = reader;
    t->reader_context = context;
}

void tyco_on_signals(tyco *t, tyco_signal_source *source, void *context) {
    t->signals = (struct signal_source){source, context};
}

void tyco_on_import(tyco *t, tyco_importer *importer, void *context) {
    t->importer = importer;
    t->importer_context = context;
}

struct attempt {
    tyco *t;
    handle_work *work;
    void *context;
    tyco_status status;
};

static void attempt(void *context) {
    struct attempt *a = context;
    a->status = a->work(a->t, a->context);
}

tyco_status handle_call(tyco *t, struct memory_pool *pool, handle_work *work, void *context) {
    if (handle_is_busy(t))
        return TYCO_REFUSED;
    struct attempt a = {t, work, context, TYCO_NO_MEMORY};
    t->host_locale = uselocale(t->plain_locale);
    t->busy = true;
    t->error = "";
    if (!memory_guard(pool, attempt, &a) || a.status == TYCO_NO_MEMORY)
        t->error = "out of memory";
    else if (a.status != TYCO_FAILED && a.status != TYCO_REFUSED)
        t->error = "";
    t->busy = false;
    uselocale(t->host_locale);
    return a.status;
}

bool handle_is_busy(tyco *t) {
    if (t->busy)
        t->error = "a callback cannot use the handle that has called it";
    return t->busy;
}

void handle_allocate_in(struct memory_pool *pool, void (*work)(void *context), void *context) {
    if (!memory_guard(pool, work, context))
        memory_exhausted();
}

static void start_buffer(void *buffer) {
    buffer_reserve(buffer, 0);
}

tyco_status handle_fail(tyco *t, tyco_status status, const char *format, ...) {
    /* A block stays in its pool as it grows, and this one must outlast the call's. */
    handle_allocate_in(&t->pool, start_buffer, &t->complaint);
    buffer_truncate(&t->complaint, 0);
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&t->complaint, format, arguments);
    va_end(arguments);
    t->error = t->complaint.bytes;
    return status;
}

const char *handle_copy(struct arena *arena, const char *text) {
    return arena_copy(arena, text, strlen(text));
}

static bool write_to_host(void *context, const char *bytes, size_t length) {
    const struct host_writer *w = context;
    if (!w->write)
        return true;
    uselocale(w->t->host_locale);
    bool written = w->write(w->context, bytes, length);
    uselocale(w->t->plain_locale);
    return written;
}

struct sink handle_sink(struct host_writer *writer) {
    return (struct sink){write_to_host, writer};
}

static const tyco_step_kind kinds[] = {
    [SCENE_START] = TYCO_STEP_START,     [SCENE_CALL] = TYCO_STEP_CALL,
    [SCENE_MESSAGE] = TYCO_STEP_MESSAGE, [SCENE_REPLY] = TYCO_STEP_REPLY,
    [SCENE_OUTSIDE] = TYCO_STEP_OUTSIDE, [SCENE_FAILURE] = TYCO_STEP_FAILURE,
};

static const tyco_remark_kind remark_kinds[] = {
    [REMARK_NOTE] = TYCO_REMARK_NOTE,
    [REMARK_LOST] = TYCO_REMARK_LOST,
    [REMARK_DUPLICATED] = TYCO_REMARK_DUPLICATED,
};

void tyco_on_event(tyco *t, tyco_witness *witness, void *context) {
    t->witness = witness;
    t->witness_context = context;
}

void events_tell(void *handle, const struct news *news) {
    _Static_assert((int)NEWS_FAULT == (int)TYCO_EVENT_FAULT, "the kinds are numbered alike");
    const tyco *t = handle;
    if (!t->witness)
        return;
    uselocale(t->host_locale);
    t->witness(t->witness_context, &(tyco_event){(tyco_event_kind)news->kind, news->nanoseconds,
                                                 news->host, news->to, news->text, news->length});
    uselocale(t->plain_locale);
}

void tyco_on_step(tyco *t, tyco_listener *listener, void *context) {
    t->listener = listener;
    t->listener_context = context;
}

static tyco_place place_of(struct scene_place place) {
    return (tyco_place){place.file, place.line, place.column};
}

bool steps_tell(void *handle, const struct scene *scene) {
    const tyco *t = handle;
    tyco_waiting *waiting = memory_allocate(scene->waiter_count, sizeof *waiting);
    for (size_t i = 0; i < scene->waiter_count; i++) {
        const struct scene_waiter *w = &scene->waiters[i];
        waiting[i] = (tyco_waiting){w->is_message, w->text, w->actor, place_of(w->place), w->count};
    }
    tyco_remark *remarks = memory_allocate(scene->remark_count, sizeof *remarks);
    for (size_t i = 0; i < scene->remark_count; i++) {
        const struct scene_remark *r = &scene->remarks[i];
        remarks[i] = (tyco_remark){remark_kinds[r->kind], r->from, r->to, r->text};
    }
    const tyco_step step = {.kind = kinds[scene->kind],
                            .actor = scene->actor,
                            .sender = scene->sender,
                            .text = scene->text,
                            .place = place_of(scene->place),
                            .cause = place_of(scene->cause),
                            .output = scene->output,
                            .output_length = scene->output_length,
                            .waiting = waiting,
                            .waiting_count = scene->waiter_count,
                            .starts_loop = scene->starts_loop,
                            .is_of_library = scene->is_of_library,
                            .is_stop = scene->is_stop,
                            .actor_site = scene->actor_site,
                            .sender_site = scene->sender_site,
                            .ended_site = scene->ended_site,
                            .remarks = remarks,
                            .remark_count = scene->remark_count};
    uselocale(t->host_locale);
    bool goes_on = !t->listener || t->listener(t->listener_context, &step);
    uselocale(t->plain_locale);
    memory_free(waiting);
    memory_free(remarks);
    return goes_on;
}
