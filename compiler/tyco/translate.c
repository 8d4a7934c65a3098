/* Core-TyCO's steps through the front end. */
#include "compiler/advice.h"
#include "compiler/desugar/print.h"
#include "compiler/language.h"
#include "compiler/tyco/lowering.h"
#include "parser/tyco/core.h"
#include "parser/tyco/desugar.h"

#include <string.h>

struct loading {
    struct session *session;
    const struct source *main;
    bool main_is_library;
    struct tyco_program *program;
    struct tyco_file **end; /* of its list of files */
};

static void *parse_file(void *context, const struct source *source, import_list *imports) {
    struct loading *l = context;
    struct tyco_file *file =
        tyco_parse(l->session, l->program, source, source != l->main || l->main_is_library);
    for (struct tyco_import *import = file ? file->imports : NULL; import; import = import->next)
        if (strcmp(import->name->text, IMPORT_PRIMITIVES) == 0)
            import->file = tyco_primitives(l->session, l->program, import->span);
        else
            VECTOR_PUSH(imports, {import->name, import->span, (void **)&import->file});
    return file;
}

static void add(void *context, void *file) {
    struct loading *l = context;
    *l->end = file;
    l->end = &(*l->end)->next;
}

static bool defines(struct session *session, const struct source *source, const char *name) {
    struct tyco_program *program = tyco_program_new(session, source, (offer_list){0});
    const struct tyco_file *file = tyco_parse(session, program, source, true);
    if (!file)
        return false;
    for (const struct tyco_process *p = file->body; p->kind == TYCO_DEF; p = p->def.body)
        for (const struct tyco_binding *b = p->def.bindings; b && !p->def.is_private; b = b->next)
            if (strcmp(b->name->name->text, name) == 0)
                return true;
    return false;
}

static void *parse(struct session *session, const struct source *source,
                   const struct translation *how) {
    struct loading l = {session, source, how->check_only && tyco_is_library(session, source),
                        tyco_program_new(session, source, how->offers), NULL};
    l.end = &l.program->files;
    l.program->is_library = l.main_is_library;
    advice_offer(session, (struct library){how->path, ".tyco", defines});
    struct importer importer = {session, how->path, ".tyco", parse_file, add, &l};
    if (!imports_load(&importer, source) || !tyco_desugar(session, l.program))
        return NULL;
    return !how->core_only || tyco_core_check_forms(session, l.program) ? l.program : NULL;
}

static void lower(struct ir_program *ir, void *tree, const struct translation *how) {
    const struct tyco_program *program = tree;
    if (how->core_only && !tyco_core_check_types(ir->session, program))
        return;
    if (how->desugar)
        desugar_print(ir->session, program, how->output);
    lower_tyco(ir, program);
}

static const char *const endings[] = {"[]", "[] |", "[],", "[] in ", NULL};
static const char *const patches[] = {"] ",         ") ",        "} ",
                                      ")\" ",       " in ",      " in inaction ",
                                      " in 0 ",     " then ",    " then inaction ",
                                      " then 0 ",   " into {} ", "[] ",
                                      " inaction ", " 0 ",       "() ",
                                      " = ",        "{} ",       " x ",
                                      "| ",         ", ",        NULL};
static const struct notation notation = {
    .line_comment = "--", .name_marks = "_'", .endings = endings, .patches = patches};

const struct language tyco_language = {"tyco", parse, tyco_check, lower, NULL, &notation};
