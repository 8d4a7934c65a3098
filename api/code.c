/* Making code, from a source or from the bytes of a .tyb file, and saving it. */
#include "api/handle.h"
#include "api/library.h"
#include "api/names.h"
#include "bytecode/tyb.h"
#include "support/file.h"
#include "support/limits.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* What tyco_compile and tyco_load are given. */
struct making {
    const char *name, *bytes;
    size_t length;
    tyco_code *code;
    bool has_code;             /* some settings ask for none */
    struct recorder *recorder; /* for tyco_inspect */
};

/* Something to add to the report. */
struct entry {
    struct report *report;
    const struct diagnostic *diagnostic;
    struct text path;
};

static const tyco_fix *keep_fixes(struct arena *arena, const struct diagnostic *d) {
    const tyco_fix *first = NULL, **link = &first;
    for (const struct fix *fix = d->fixes; fix; fix = fix->next) {
        tyco_fix *kept = ARENA_NEW(arena, tyco_fix);
        kept->title = handle_copy(arena, fix->title);
        kept->file =
            handle_copy(arena, sources_locate(d->sources, fix->edits->span.start).source->name);
        for (size_t i = fix->count; i-- > 0;) {
            struct position start = sources_locate(d->sources, fix->edits[i].span.start);
            struct position end = sources_locate(d->sources, fix->edits[i].span.end);
            tyco_edit *edit = ARENA_NEW(arena, tyco_edit);
            *edit = (tyco_edit){kept->edits, start.line, start.column,
                                end.line,    end.column, handle_copy(arena, fix->edits[i].text)};
            kept->edits = edit;
        }
        *link = kept;
        link = &kept->next;
    }
    return first;
}

static void keep_diagnostic(void *context) {
    static const tyco_severity severities[] = {[SEVERITY_ERROR] = TYCO_ERROR,
                                               [SEVERITY_WARNING] = TYCO_WARNING,
                                               [SEVERITY_NOTE] = TYCO_NOTE};
    const struct entry *entry = context;
    const struct diagnostic *d = entry->diagnostic;
    struct arena *arena = &entry->report->arena;
    VECTOR_PUSH(&entry->report->diagnostics,
                {.severity = severities[d->severity],
                 .file = d->start.source ? handle_copy(arena, d->start.source->name) : "",
                 .line = d->start.line,
                 .column = d->start.column,
                 .end_line = d->end.line,
                 .end_column = d->end.column,
                 .message = handle_copy(arena, d->message),
                 .text = handle_copy(arena, d->text),
                 .fixes = keep_fixes(arena, d)});
}

static void hear_diagnostic(void *context, const struct diagnostic *diagnostic) {
    struct report *report = context;
    handle_allocate_in(&report->pool, keep_diagnostic,
                       &(struct entry){report, .diagnostic = diagnostic});
}

struct listener report_listener(tyco *t) {
    return (struct listener){hear_diagnostic, &t->report, t->settings.colour};
}

static void keep_import(void *context) {
    const struct entry *entry = context;
    struct report *report = entry->report;
    VECTOR_PUSH(&report->imports,
                arena_copy(&report->arena, entry->path.bytes, entry->path.length));
}

static bool hear_import(void *context, const char *path, size_t length) {
    struct report *report = context;
    handle_allocate_in(&report->pool, keep_import,
                       &(struct entry){report, .path = {path, (uint32_t)length}});
    return true;
}

static const char *find_built_in(void *context, const char *path, size_t *length) {
    (void)context;
    for (const struct built_in_file *file = built_in_files; file->path; file++)
        if (strcmp(file->path, path) == 0) {
            *length = file->length;
            return (const char *)file->bytes;
        }
    return NULL;
}

static const char *built_in_path(size_t index) {
    return built_in_files[index].path;
}

static const char *ask_host(void *context, const char *path, size_t *length) {
    const tyco *t = context;
    uselocale(t->host_locale);
    const char *bytes = t->importer(t->importer_context, path, length);
    uselocale(t->plain_locale);
    return bytes;
}

static struct search_path search_path(tyco *t, struct arena *arena) {
    const struct settings *s = &t->settings;
    const char **folders = ARENA_ARRAY(arena, const char *, s->folders.count + 1);
    for (size_t i = 0; i < s->folders.count; i++)
        folders[i] = s->folders.items[i];
    folders[s->folders.count] = s->library ? s->library : BUILT_IN_FOLDER;
    return (struct search_path){folders, s->folders.count + 1,
                                .library = {s->library ? NULL : find_built_in, NULL, built_in_path},
                                .others = {t->importer ? ask_host : NULL, t, NULL},
                                .omits_advice = s->machine.omits_advice};
}

tyco_status report_reject(tyco *t) {
    VECTOR_EACH (d, &t->report.diagnostics)
        if (d->severity == TYCO_ERROR)
            return handle_fail(t, TYCO_FAILED, "%s:%u:%u: error: %s", d->file, d->line, d->column,
                               d->message);
    return handle_fail(t, TYCO_FAILED, "the program is rejected");
}

/* The output is gathered first, so that the host is called on its own thread only. */
static tyco_status compile(tyco *t, void *context) {
    struct making *making = context;
    const struct settings *s = &t->settings;
    struct program *program = &making->code->program;
    struct buffer output = {0};
    struct compile_options options = {.language = s->language,
                                      .path = search_path(t, &program->arena),
                                      .offers = t->offers,
                                      .goal = making->recorder ? COMPILE_CHECK : settings_goal(s),
                                      .recorder = making->recorder,
                                      .test = making->recorder ? NULL : s->test,
                                      .optimise = s->optimise && !watch_is_wanted(&s->watch),
                                      .keeps_checks = s->watch.simulations != 0,
                                      .core_only = s->core,
                                      .keep_folders = s->full_paths,
                                      .wants_released = watch_needs_released(&s->watch),
                                      .output = sink_to_buffer(&output),
                                      .imports = {hear_import, &t->report},
                                      .listener = report_listener(t)};
    const struct language *language = compile_language(&options, making->name);
    const char *only_for_tyco = s->desugar && !making->recorder      ? "desugar"
                                : s->signatures && !making->recorder ? "signatures"
                                : s->test || s->list_tests           ? "test"
                                : s->core                            ? "core"
                                                                     : NULL;
    if (only_for_tyco && language != &tyco_language)
        return handle_fail(t, TYCO_REFUSED, "--%s is only for TyCO, but %s is read as %s",
                           only_for_tyco, making->name, language->name);
    making->code->name = handle_copy(&program->arena, making->name);
    making->code->test = s->test ? handle_copy(&program->arena, s->test) : NULL;
    making->has_code = options.goal == COMPILE_CODE;
    bool accepted = compile_bytes(&options, making->name, making->bytes, making->length, program);
    if (making->recorder)
        inspect_further(&t->report, &options, making->recorder);
    struct sink host = handle_sink(&t->output);
    bool written = sink_write(&host, output.bytes, output.length);
    int error = errno;
    buffer_free(&output);
    if (!accepted)
        return report_reject(t);
    return written ? TYCO_OK
                   : handle_fail(t, TYCO_REFUSED, "cannot write to standard output: %s",
                                 strerror(error));
}

static tyco_status load(tyco *t, void *context) {
    struct making *making = context;
    tyco_code *code = making->code;
    const char *fault = tyb_read(making->bytes, making->length, &code->program);
    code->name = handle_copy(&code->program.arena, making->name);
    code->loaded = making->has_code = true;
    return fault ? handle_fail(t, TYCO_REFUSED, "%s: %s", making->name, fault) : TYCO_OK;
}

static void keep_first_error(void *context, const struct diagnostic *d) {
    struct buffer *error = context;
    if (d->severity == SEVERITY_ERROR && !error->length)
        buffer_format(error, "%s:%u:%u: error: %s", d->start.source ? d->start.source->name : "",
                      d->start.line, d->start.column, d->message);
}

static bool read_file(tyco *t, const char *name, struct buffer *file) {
    if (!t->importer)
        return file_read(name, LIMIT_SOURCE_BYTES, file);
    size_t length = 0;
    const char *bytes = ask_host(t, name, &length);
    if (bytes)
        buffer_add(file, bytes, length);
    errno = ENOENT;
    return bytes;
}

static bool is_compiled(const char *name) {
    const char *suffix = strrchr(name, '.');
    return suffix && strcmp(suffix, ".tyb") == 0;
}

/* Its own suffix tells its language, whatever the program's is. */
enum finding code_find(void *handle, const char *path, struct program *program,
                       struct buffer *why_not) {
    tyco *t = handle;
    const struct settings *s = &t->settings;
    struct buffer file = {0}, error = {0};
    if (!read_file(t, path, &file)) {
        buffer_format(why_not, "cannot read %s: %s", path, strerror(errno));
        return CODE_UNREADABLE;
    }
    if (is_compiled(path)) {
        const char *fault = tyb_read(buffer_text(&file), file.length, program);
        if (fault)
            buffer_format(why_not, "%s: %s", path, fault);
        return fault ? CODE_REJECTED : CODE_FOUND;
    }
    struct compile_options options = {.path = search_path(t, &program->arena),
                                      .offers = t->offers,
                                      .goal = COMPILE_CODE,
                                      .optimise = s->optimise && !watch_is_wanted(&s->watch),
                                      .keeps_checks = true,
                                      .keep_folders = s->full_paths,
                                      .listener = {keep_first_error, &error, false}};
    if (compile_bytes(&options, path, buffer_text(&file), file.length, program))
        return CODE_FOUND;
    buffer_add_text(why_not, error.length ? error.bytes : path);
    return CODE_REJECTED;
}

tyco_status code_read_specification(tyco *t, struct program *program) {
    const char *name = t->settings.watch.refines;
    struct buffer why = {0};
    enum finding finding = code_find(t, name, program, &why);
    bool is_rejected = finding == CODE_REJECTED && !is_compiled(name);
    return finding == CODE_FOUND
               ? TYCO_OK
               : handle_fail(t, TYCO_REFUSED, "%s%s",
                             is_rejected ? "the specification is rejected: " : "", why.bytes);
}

static tyco_status make(tyco *t, handle_work *work, struct making making, tyco_code **code) {
    making.code = calloc(1, sizeof *making.code);
    if (!making.code) {
        t->error = "out of memory";
        return TYCO_NO_MEMORY;
    }
    if (!making.length)
        making.bytes = "";
    tyco_status status = handle_call(t, &making.code->pool, work, &making);
    if (status == TYCO_OK && making.has_code)
        *code = making.code;
    else
        tyco_code_free(making.code);
    return status;
}

void report_clear(tyco *t) {
    memory_release(&t->report.pool);
    t->report = (struct report){0};
}

tyco_status tyco_compile(tyco *t, const char *name, const char *source, size_t length,
                         tyco_code **code) {
    *code = NULL;
    if (handle_is_busy(t))
        return TYCO_REFUSED;
    report_clear(t);
    return make(t, compile, (struct making){.name = name, .bytes = source, .length = length}, code);
}

static tyco_status inspect(tyco *t, const char *name, const char *source, size_t length,
                           struct recorder recorder) {
    if (handle_is_busy(t))
        return TYCO_REFUSED;
    report_clear(t);
    recorder.place = NO_PLACE;
    struct making making = {.name = name, .bytes = source, .length = length, .recorder = &recorder};
    tyco_code *none = NULL;
    tyco_status status = make(t, compile, making, &none);
    tyco_code_free(none);
    if (status == TYCO_NO_MEMORY)
        report_clear(t);
    return status;
}

tyco_status tyco_inspect(tyco *t, const char *name, const char *source, size_t length,
                         unsigned line, unsigned column) {
    return inspect(t, name, source, length, (struct recorder){.line = line, .column = column});
}

tyco_status tyco_inspect_call(tyco *t, const char *name, const char *source, size_t length,
                              unsigned line, unsigned column) {
    return inspect(t, name, source, length,
                   (struct recorder){.topic = TOPIC_CALL, .line = line, .column = column});
}

tyco_status tyco_inspect_types(tyco *t, const char *name, const char *source, size_t length,
                               unsigned first_line, unsigned last_line) {
    return inspect(
        t, name, source, length,
        (struct recorder){.topic = TOPIC_TYPES, .first_line = first_line, .last_line = last_line});
}

tyco_status tyco_load(tyco *t, const char *name, const void *bytes, size_t length,
                      tyco_code **code) {
    *code = NULL;
    return make(t, load, (struct making){.name = name, .bytes = bytes, .length = length}, code);
}

const tyco_diagnostic *tyco_diagnostic_at(const tyco *t, size_t index) {
    return index < t->report.diagnostics.count ? &t->report.diagnostics.items[index] : NULL;
}

const char *tyco_import_at(const tyco *t, size_t index) {
    return index < t->report.imports.count ? t->report.imports.items[index] : NULL;
}

struct saving {
    const tyco_code *code;
    struct host_writer writer;
};

static tyco_status save(tyco *t, void *context) {
    struct saving *saving = context;
    if (!saving->code)
        return handle_fail(t, TYCO_REFUSED, "there is no code to save");
    struct buffer file = {0};
    tyb_write(&saving->code->program, &file);
    struct sink host = handle_sink(&saving->writer);
    return sink_write(&host, file.bytes, file.length)
               ? TYCO_OK
               : handle_fail(t, TYCO_REFUSED, "%s", strerror(errno));
}

tyco_status tyco_save(tyco *t, const tyco_code *code, tyco_writer *writer, void *context) {
    struct memory_pool pool = {0};
    tyco_status status = handle_call(t, &pool, save, &(struct saving){code, {t, writer, context}});
    memory_release(&pool);
    return status;
}

void tyco_code_free(tyco_code *code) {
    if (code)
        memory_release(&code->pool);
    free(code);
}
