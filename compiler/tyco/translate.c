/* TyCO's steps through the front end: each file is parsed into a tree, the program is checked as it
 * is written, and then it is desugared and lowered. */
#include "compiler/advice.h"
#include "compiler/language.h"
#include "compiler/tyco/lower.h"
#include "compiler/tyco/open_call.h"
#include "compiler/tyco/print.h"
#include "compiler/tyco/tests.h"
#include "parser/tyco/forms.h"
#include "parser/tyco/parse.h"

#include <string.h>

struct loading {
    struct session *session;
    const struct source *main;
    bool main_is_library;
    struct tyco_program *program;
    const struct tyco_file **end; /* of its list of files */
    const char *test;
};

static void *parse_file(void *context, const struct source *source, import_list *imports) {
    struct loading *l = context;
    struct tyco_file *file =
        tyco_parse(l->session, l->program, source, source != l->main || l->main_is_library);
    if (file && source == l->main && l->test &&
        !tests_add_main(l->session, l->program, file, l->test))
        return NULL;
    for (const struct tyco_import *import = file ? file->imports : NULL; import;
         import = import->next) {
        /* Loading ties the files together, and is the last thing to write to their trees. */
        const struct tyco_file **found = (const struct tyco_file **)&import->file;
        if (strcmp(import->name->text, IMPORT_PRIMITIVES) == 0)
            *found = tyco_primitives(l->session, l->program, import->span);
        else
            VECTOR_PUSH(imports, {import->name, import->span, (void **)found});
    }
    return file;
}

static void add(void *context, void *tree) {
    struct loading *l = context;
    struct tyco_file *file = tree;
    l->program->main = *l->end = file;
    l->end = &file->next;
}

static bool defines(struct session *session, const struct source *source, const char *name) {
    struct tyco_program *program = tyco_program_new(session, source, (offer_list){0});
    const struct tyco_file *file = tyco_parse(session, program, source, true);
    if (!file)
        return false;
    for (const struct tyco_node *p = file->body; p->kind == TYCO_DEF; p = p->def.body)
        for (const struct tyco_binding *b = p->def.bindings; b && !p->def.is_private; b = b->next)
            if (strcmp(b->name->name->text, name) == 0)
                return true;
    return false;
}

static void *parse(struct session *session, const struct source *source,
                   const struct translation *how) {
    if (how->list_tests) {
        tests_list(session, source, how->output);
        return NULL;
    }
    struct loading l = {.session = session,
                        .main = source,
                        .main_is_library =
                            how->test || (how->check_only && tyco_is_library(session, source)),
                        .program = tyco_program_new(session, source, how->offers),
                        .test = how->test};
    l.end = &l.program->files;
    l.program->is_library = l.main_is_library && !l.test;
    advice_offer(session, (struct library){how->path, ".tyco", defines});
    struct importer importer = {session, how->path, ".tyco", parse_file, add, &l};
    if (!imports_load(&importer, source) || !tyco_check_waits(session, l.program) ||
        (how->core_only && !tyco_check_core(session, l.program)))
        return NULL;
    struct tyco_facts *facts = ARENA_NEW(&session->arena, struct tyco_facts);
    facts->program = l.program;
    return facts;
}

/* Whether the program does the same with objects in the place of its data. A library can't tell,
 * and an object does not outlive its site. */
static bool can_do_without_data(const struct tyco_facts *facts) {
    bool spawns = false;
    for (const struct tyco_file *file = facts->program->files; file; file = file->next) {
        struct tyco_walk w;
        for (tyco_walk_start(&w, file); tyco_walk_next(&w);)
            spawns |= w.at.node->kind == TYCO_CALL && w.at.node->call.spawns;
    }
    return !spawns && !facts->reads_data && !facts->wire_types && !facts->program->is_library;
}

/* The releases made objects, and their schedules count those objects' steps. */
static enum desugared_data data_for(const struct tyco_facts *facts, const struct translation *how) {
    if (how->desugar)
        return can_do_without_data(facts) ? DATA_AS_OBJECTS : DATA_TO_PRINT;
    return how->path->released ? DATA_AS_OBJECTS : DATA_TO_COMPILE;
}

static void lower(struct ir_program *ir, void *tree, const struct translation *how) {
    const struct tyco_facts *facts = tree;
    struct desugared desugared = tyco_desugar(ir->session, facts, data_for(facts, how));
    if (how->desugar)
        desugar_print(ir->session, &desugared, how->output);
    lower_tyco(ir, &desugared);
    desugared_free(&desugared);
}

static void release(void *tree) {
    table_free(&((struct tyco_facts *)tree)->staying);
}

static const char *const endings[] = {"[]", "[] |", "[],", "[] in ", NULL};
static const char *const patches[] = {"] ",           ") ",        "} ",
                                      ")\" ",         " in ",      " in inaction ",
                                      " in 0 ",       " then ",    " then inaction ",
                                      " then 0 ",     " into {} ", "[] ",
                                      " inaction ",   " 0 ",       "() ",
                                      " = ",          "{} ",       " x ",
                                      "| ",           ", ",        " = 0 ",
                                      " = inaction ", " => 0 ",    NULL};
static const struct notation notation = {.line_comment = "--",
                                         .name_marks = "_'",
                                         .endings = endings,
                                         .patches = patches,
                                         .find_call = tyco_find_call};

const struct language tyco_language = {"tyco", parse, tyco_check, lower, release, &notation};
