/* Core-TyCO's way through the front end: load and parse every file, check them, and lower them. */
#include "compiler/language.h"
#include "compiler/tyco/lower.h"
#include "types/tyco/check.h"

#include <string.h>

struct loading {
    struct session *session;
    const struct source *main;
    bool main_is_library;
    struct tyco_program *program;
    struct tyco_file **end; /* of its list of files */
};

static void *parse(void *context, const struct source *source, import_list *imports) {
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

void translate_tyco(struct ir_program *ir, const struct source *source,
                    const struct translation *how) {
    struct session *session = ir->session;
    struct loading l = {session, source, how->check_only && tyco_is_library(session, source),
                        tyco_program_new(session, source), NULL};
    l.end = &l.program->files;
    if (!imports_load(&(struct importer){session, how->path, ".tyco", parse, add, &l}, source))
        return;
    tyco_check(session, l.program, how->types);
    if (!session->diagnostics.errors)
        lower_tyco(ir, l.program);
}
