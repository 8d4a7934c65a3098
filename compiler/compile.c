#include "compiler/compile.h"

#include "compiler/bytecode/emit.h"
#include "compiler/bytecode/listing.h"
#include "compiler/native/native.h"
#include "compiler/passes/passes.h"
#include "compiler/released.h"
#include "lexer/decode.h"

enum { UNHEARD_ERRORS = 1000 };

/* Even --check goes through this, since a program can pass a limit here. */
static bool generate(const struct compile_options *options, struct ir_program *ir,
                     struct program *program) {
    program->optimised = options->optimise;
    program->ordered = ir->ordered;
    program->short_turns = ir->short_turns;
    program->overlays_types = ir->overlays_types;
    ir_overtake(ir);
    ir_open_goals(ir);
    ir_note_callers(ir);
    if (options->optimise) {
        if (!ir_lift(ir))
            return false;
        ir_optimise(ir, options->keeps_checks);
    } else {
        ir_mark_awaited(ir);
    }
    ir_outline(ir);
    if (!ir_lift(ir))
        return false;
    ir_blame(ir);
    return emit_program(ir, options->keep_folders || options->goal == COMPILE_LISTING, program);
}

const struct language *compile_language(const struct compile_options *options, const char *name) {
    return options->language ? options->language : language_of(name, !options->path.others.find);
}

static void translate(const struct compile_options *options, struct ir_program *ir,
                      const struct source *source) {
    struct translation how = {.path = &options->path,
                              .offers = options->offers,
                              .output = &options->output,
                              .types = options->goal == COMPILE_TYPES ? &options->output : NULL,
                              .check_only = options->goal != COMPILE_CODE &&
                                            options->goal != COMPILE_LISTING &&
                                            options->goal != COMPILE_C,
                              .signatures = options->goal == COMPILE_SIGNATURES,
                              .desugar = options->goal == COMPILE_DESUGAR,
                              .core_only = options->core_only,
                              .list_tests = options->goal == COMPILE_TESTS,
                              .test = options->test,
                              .listing = options->goal == COMPILE_LISTING,
                              .optimise = options->optimise};
    language_translate(compile_language(options, source->name), ir, source, &how);
}

static void print_c(const struct program *program, const struct sources *sources,
                    const struct sink *output) {
    struct buffer c = {0};
    native_write(program, sources, &c);
    sink_write(output, c.bytes, c.length);
    buffer_free(&c);
}

static void end_session(struct session *session) {
    if (session->recorder) {
        session->recorder->cut_short = diagnostics_full(&session->diagnostics);
        session->recorder->sources = session->sources;
        session->sources = (struct sources){0};
    }
    session_free(session);
}

static struct translation only_checking(const struct compile_options *options) {
    return (struct translation){.path = &options->path,
                                .offers = options->offers,
                                .output = &options->output,
                                .check_only = true};
}

bool compile_parses(const struct compile_options *options, const char *name, const char *bytes,
                    size_t length) {
    struct session session;
    session_init(&session, options->listener);
    struct translation how = only_checking(options);
    const struct source *source = decode_source(&session, name, bytes, length);
    bool parses = source && compile_language(options, name)->parse(&session, source, &how);
    session_free(&session);
    return parses;
}

void compile_names(const struct compile_options *options, const char *name, const char *bytes,
                   size_t length) {
    struct session session;
    session_init(&session, options->listener);
    session.recorder = options->recorder;
    session.diagnostics.extra_errors = UNHEARD_ERRORS;
    struct translation how = only_checking(options);
    const struct language *language = compile_language(options, name);
    const struct source *source = decode_source(&session, name, bytes, length);
    void *tree = source ? language_check(language, &session, source, &how) : NULL;
    if (tree && language->release)
        language->release(tree);
    end_session(&session);
}

/* Supplies the files that a session has read, so that a host is not asked for them again. */
static const char *find_again(void *context, const char *path, size_t *length) {
    const struct sources *sources = context;
    VECTOR_EACH (source, &sources->files)
        if (strcmp((*source)->name, path) == 0) {
            *length = (*source)->length;
            return (*source)->text;
        }
    return NULL;
}

/* Compiles a source of a new session. Sets `differs` if the program should have a `released`. */
static bool compile_source(const struct compile_options *options, struct session *session,
                           const struct source *source, struct program *program, bool *differs) {
    struct ir_program ir = {.session = session};
    if (source)
        translate(options, &ir, source);
    for (size_t i = 1; i < session->sources.files.count; i++)
        sink_text(&options->imports, session->sources.files.items[i]->name);
    bool ok = !session->diagnostics.errors &&
              (options->goal == COMPILE_TESTS || generate(options, &ir, program));
    if (ok && differs && !options->optimise && !options->test && options->goal == COMPILE_CODE)
        *differs = options->wants_released || released_differs(&options->path, &ir);
    ir_free(&ir);
    return ok;
}

/* Compiles a session's program again, in silence, with the released library. If that rejects it,
 * it uses what no release had, and so no old schedule can be meant for it. */
static void add_released(const struct compile_options *options, struct sources *sources,
                         struct program *program) {
    struct compile_options again = {.language = options->language,
                                    .path = options->path,
                                    .offers = options->offers,
                                    .keep_folders = options->keep_folders};
    again.path.released = true;
    if (again.path.others.find)
        again.path.others = (struct supplier){.find = find_again, .context = sources};
    struct session session;
    session_init(&session, (struct listener){0});
    const struct source *first = sources->files.items[0];
    const struct source *source =
        sources_add(&session.sources, first->name, first->text, first->length);
    struct program *released = ARENA_NEW(&program->arena, struct program);
    if (compile_source(&again, &session, source, released, NULL))
        program->released = released;
    else
        program_free(released);
    session_free(&session);
}

bool compile_bytes(const struct compile_options *options, const char *name, const char *bytes,
                   size_t length, struct program *program) {
    struct session session;
    session_init(&session, options->listener);
    session.recorder = options->recorder;
    const struct source *source = decode_source(&session, name, bytes, length);
    if (source && session.recorder)
        recorder_find_place(session.recorder, source);
    bool differs = false, ok = compile_source(options, &session, source, program, &differs);
    if (differs)
        add_released(options, &session.sources, program);
    if (ok && options->goal == COMPILE_LISTING)
        listing_print(program, &session.sources, &options->output);
    if (ok && options->goal == COMPILE_C)
        print_c(program, &session.sources, &options->output);
    end_session(&session);
    return ok;
}
