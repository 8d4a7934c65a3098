#include "api/names.h"

#include "api/comment.h"
#include "api/library.h"
#include "compiler/repair.h"
#include "support/bytes.h"
#include "support/file.h"

#include <string.h>

/* One check of the source, or of a repair of it. */
struct findings {
    struct recorder *recorder;
    const struct notation *notation;
    const struct repair *repair; /* zeroed if the source was checked as given */
    const struct sources *given; /* the first of these is the source as given */
};

struct listing {
    struct report *report;
    const struct findings *findings;
    struct recorder *recorder;
    tyco_name *files; /* by source: what a module's name leads to */
};

static int by_start(const void *a, const void *b) {
    uint32_t one = ((const struct occurrence *)a)->span.start;
    uint32_t other = ((const struct occurrence *)b)->span.start;
    return (one > other) - (one < other);
}

static struct position locate(const struct listing *l, uint32_t offset) {
    struct position at = sources_locate(&l->recorder->sources, offset);
    if (at.source->index || !l->findings->repair->text.bytes)
        return at;
    return sources_locate(l->findings->given, repair_origin(l->findings->repair, offset));
}

/* Also drops the names that a repair has put in. */
static void sort(const struct listing *l) {
    struct recorder *r = l->recorder;
    const struct repair *repair = l->findings->repair;
    size_t kept = 0;
    VECTOR_EACH (name, &r->names)
        if (repair_origin(repair, name->span.start) < repair_origin(repair, name->span.end))
            r->names.items[kept++] = *name;
    r->names.count = kept;
    if (kept)
        qsort(r->names.items, kept, sizeof *r->names.items, by_start);
}

static const struct occurrence *find(const struct recorder *r, struct span span) {
    if (span.start == span.end || !r->names.count)
        return NULL;
    const struct occurrence key = {.span = span};
    const struct occurrence *found =
        bsearch(&key, r->names.items, r->names.count, sizeof key, by_start);
    return found && found->span.end == span.end ? found : NULL;
}

/* A comment above a line is about the first name that the line binds. */
static bool binds_first(const struct recorder *r, const struct occurrence *name) {
    struct position at = sources_locate(&r->sources, name->span.start);
    while (name-- > r->names.items) {
        struct position before = sources_locate(&r->sources, name->span.start);
        if (before.source != at.source || before.line != at.line)
            break;
        if (name->binder.start == name->span.start && name->binder.end == name->span.end)
            return false;
    }
    return true;
}

/* What the manual says of a public definition of the library, or NULL. Those have their `def` at
 * the start of a line. */
static const char *description_of(const struct recorder *r, struct span binder) {
    struct position at = sources_locate(&r->sources, binder.start);
    if (!at.source->library || at.column != sizeof "def ")
        return NULL;
    const char *slash = strrchr(at.source->name, '/');
    const char *name = at.source->text + (binder.start - at.source->base);
    for (const struct description *d = descriptions; d->name; d++)
        if (bytes_are(name, binder.end - binder.start, d->name) &&
            strcmp(slash ? slash + 1 : at.source->name, d->file) == 0)
            return d->text;
    return NULL;
}

static const char *comment_of(const struct listing *l, struct span binder,
                              const struct source *file) {
    const struct occurrence *name = find(l->recorder, binder);
    const char *description = name && !file ? description_of(l->recorder, binder) : NULL;
    if (description)
        return description;
    struct buffer text = {0};
    if (file) {
        comment_at_top(&text, l->findings->notation, file->text);
    } else if (name && binds_first(l->recorder, name)) {
        file = sources_locate(&l->recorder->sources, binder.start).source;
        comment_above(&text, l->findings->notation, file->text, binder.start - file->base);
    }
    const char *comment = text.length ? handle_copy(&l->report->arena, text.bytes) : NULL;
    buffer_free(&text);
    return comment;
}

static void list_files(struct listing *l) {
    const struct sources *sources = &l->recorder->sources;
    struct arena *arena = &l->report->arena;
    l->files = ARENA_ARRAY(arena, tyco_name, sources->files.count);
    for (size_t i = 0; i < sources->files.count; i++) {
        const char *path = handle_copy(arena, sources->files.items[i]->name);
        const char *base = file_base_name(path);
        l->files[i] = (tyco_name){TYCO_NAME_MODULE,
                                  arena_copy(arena, base, strcspn(base, ".")),
                                  path,
                                  1,
                                  1,
                                  1,
                                  1,
                                  .definition = &l->files[i]};
    }
}

static tyco_name describe(const struct listing *l, const struct occurrence *name) {
    const struct recorder *r = l->recorder;
    const struct source *source = sources_locate(&r->sources, name->span.start).source;
    const struct occurrence *binder = find(r, name->binder);
    struct position start = locate(l, name->span.start), end = locate(l, name->span.end);
    return (tyco_name){.kind = (tyco_name_kind)name->kind,
                       .text = arena_copy(&l->report->arena,
                                          source->text + (name->span.start - source->base),
                                          name->span.end - name->span.start),
                       .file = l->files[source->index].file,
                       .line = start.line,
                       .column = start.column,
                       .end_line = end.line,
                       .end_column = end.column,
                       .definition = name->file ? &l->files[name->file->index]
                                     : binder   ? &l->report->names[binder - r->names.items]
                                                : NULL,
                       .fixed = name->fixed,
                       .shorthand = name->shorthand};
}

static void link_parents(const struct listing *l) {
    const struct occurrence *found = l->recorder->names.items;
    tyco_name *names = l->report->names;
    for (size_t i = 1; i < l->report->name_count; i++) {
        const tyco_name *parent = &names[i - 1];
        while (parent && found[parent - names].body_end <= found[i].span.start)
            parent = parent->parent;
        names[i].parent = parent;
    }
}

static void list_names(void *context) {
    struct listing *l = context;
    struct report *report = l->report;
    const struct recorder *r = l->recorder;
    const struct occurrence *here = NULL;
    sort(l);
    list_files(l);
    report->names = ARENA_ARRAY(&report->arena, tyco_name, r->names.count);
    report->name_count = r->names.count;
    VECTOR_EACH (name, &r->names) {
        report->names[name - r->names.items] = describe(l, name);
        here = recorder_is_here(r, name->span) ? name : here;
    }
    link_parents(l);
    if (!here)
        return;
    report->here = &report->names[here - r->names.items];
    report->here->type = r->type ? handle_copy(&report->arena, r->type) : NULL;
    report->here->comment = comment_of(l, here->binder, here->file);
}

static void list_completions(void *context) {
    const struct listing *l = context;
    struct arena *arena = &l->report->arena;
    sort(l);
    VECTOR_EACH (c, &l->recorder->completions)
        VECTOR_PUSH(&l->report->completions, {.kind = (tyco_name_kind)c->kind,
                                              .text = handle_copy(arena, c->text),
                                              .file = "",
                                              .type = c->type ? handle_copy(arena, c->type) : NULL,
                                              .comment = comment_of(l, c->binder, NULL)});
}

static void list_signature(void *context) {
    const struct listing *l = context;
    const struct callee *callee = &l->recorder->callee;
    struct arena *arena = &l->report->arena;
    if (!callee->text.length)
        return;
    sort(l);
    tyco_parameter *parameters = ARENA_ARRAY(arena, tyco_parameter, callee->parameters.count);
    VECTOR_EACH (span, &callee->parameters)
        parameters[span - callee->parameters.items] = (tyco_parameter){span->start, span->end};
    l->report->signature = ARENA_NEW(arena, tyco_signature);
    *l->report->signature = (tyco_signature){.text = handle_copy(arena, callee->text.bytes),
                                             .comment = comment_of(l, callee->binder, NULL),
                                             .parameters = parameters,
                                             .parameter_count = callee->parameters.count,
                                             .argument = l->recorder->call->argument,
                                             .ends_in_reply = callee->ends_in_reply};
}

static int by_place(const void *a, const void *b) {
    uint32_t one = ((const struct hint *)a)->at, other = ((const struct hint *)b)->at;
    return (one > other) - (one < other);
}

/* What a repair has put in gets no hint. Its types are partly guesses, so none is to be written. */
static void list_hints(void *context) {
    const struct listing *l = context;
    const struct repair *repair = l->findings->repair;
    struct recorder *r = l->recorder;
    struct arena *arena = &l->report->arena;
    if (r->hints.count)
        qsort(r->hints.items, r->hints.count, sizeof *r->hints.items, by_place);
    VECTOR_EACH (hint, &r->hints) {
        struct position at = locate(l, hint->at);
        if (repair_origin(repair, hint->at - 1) < repair_origin(repair, hint->at))
            VECTOR_PUSH(&l->report->hints, {at.line, at.column, handle_copy(arena, hint->text),
                                            handle_copy(arena, hint->brief),
                                            hint->can_be_written && !repair->text.bytes});
    }
}

/* This allocates from the report's pool, and reorders what the recorder has. */
static void report_findings(struct report *report, const struct findings *findings) {
    const struct recorder *r = findings->recorder;
    handle_allocate_in(&report->pool,
                       r->topic == TOPIC_CALL    ? list_signature
                       : r->topic == TOPIC_TYPES ? list_hints
                       : r->completing           ? list_completions
                                                 : list_names,
                       &(struct listing){report, findings, findings->recorder, NULL});
}

const tyco_signature *tyco_signature_here(const tyco *t) {
    return t->report.signature;
}

const tyco_hint *tyco_hint_at(const tyco *t, size_t index) {
    return index < t->report.hints.count ? &t->report.hints.items[index] : NULL;
}

const tyco_name *tyco_name_at(const tyco *t, size_t index) {
    return index < t->report.name_count ? &t->report.names[index] : NULL;
}

const tyco_name *tyco_name_here(const tyco *t) {
    return t->report.here;
}

const tyco_name *tyco_completion_at(const tyco *t, size_t index) {
    return index < t->report.completions.count ? &t->report.completions.items[index] : NULL;
}

/* ---- The further checks ----
 *
 * tyco_inspect first checks the source as given, and keeps only that check's diagnostics. If that
 * source does not parse, or has too many errors, the names come from a repair. The completions come
 * from a check of their own, of a text that has a name at the place. So does a signature, of a text
 * in which the call has no arguments. */

struct inspection {
    struct report *report;
    struct compile_options options;
    const struct sources *given;
    const struct source *source;
    const struct notation *notation;
    const struct recorder *first;
};

static void check_repair(const struct inspection *in, const struct repair *repair,
                         struct recorder recorder) {
    struct findings findings = {&recorder, in->notation, repair, in->given};
    struct compile_options options = in->options;
    options.recorder = &recorder;
    compile_names(&options, in->source->name, buffer_text(&repair->text), repair->text.length);
    if (recorder.parsed)
        report_findings(in->report, &findings);
    recorder_free(&recorder);
}

/* Returns false if no repair is found. */
static bool inspect_repair(const struct inspection *in, uint32_t place, bool has_names) {
    struct repair repair;
    bool repaired = repair_source(&repair, &in->options, in->source, place, has_names);
    if (place != NO_PLACE)
        place = repair.word.start + (place - repair_origin(&repair, repair.word.start));
    if (repaired && !has_names)
        check_repair(in, &repair,
                     (struct recorder){.topic = in->first->topic,
                                       .first_line = in->first->first_line,
                                       .last_line = in->first->last_line,
                                       .place = place});
    if (repaired && place != NO_PLACE)
        check_repair(in, &repair, (struct recorder){.place = place, .completing = true});
    repair_free(&repair);
    return repaired;
}

static void inspect_call(const struct inspection *in, uint32_t place) {
    struct open_call call;
    struct repair repair;
    if (place == NO_PLACE || !in->notation->find_call ||
        !in->notation->find_call(in->source->text, place, &call))
        return;
    if (repair_call(&repair, &in->options, in->source, &call))
        check_repair(
            in, &repair,
            (struct recorder){.topic = TOPIC_CALL, .call = &call, .place = repair.word.start + 1});
    repair_free(&repair);
}

void inspect_further(struct report *report, const struct compile_options *options,
                     struct recorder *first) {
    const struct source *source = first->sources.files.items[0];
    struct inspection in = {report,
                            *options,
                            &first->sources,
                            source,
                            compile_language(options, source->name)->notation,
                            first};
    in.options.listener = (struct listener){0};
    in.options.output = (struct sink){0};
    if (first->topic == TOPIC_CALL) {
        inspect_call(&in, first->place);
        return;
    }
    const struct repair none = {0};
    bool has_names = first->parsed && !first->cut_short;
    if (has_names)
        report_findings(report, &(struct findings){first, in.notation, &none, in.given});
    bool repaired = first->place != NO_PLACE && inspect_repair(&in, first->place, has_names);
    if (!repaired && !has_names)
        inspect_repair(&in, NO_PLACE, false);
}
