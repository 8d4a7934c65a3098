/* ABCL/ST's steps through the front end. A program is one file, with no imports. */
#include "compiler/abcl/lower.h"
#include "compiler/language.h"

static void *parse(struct session *session, const struct source *source,
                   const struct translation *how) {
    (void)how;
    struct abcl_program *program = ARENA_NEW(&session->arena, struct abcl_program);
    return abcl_parse(session, program, source) ? program : NULL;
}

static void lower(struct ir_program *ir, void *tree, const struct translation *how) {
    lower_abcl(ir, tree, !how->optimise, how->listing ? how->output : NULL);
}

static void release(void *tree) {
    struct abcl_program *program = tree;
    abcl_types_free(program->types);
}

static const char *const endings[] = {"]", "]]", "])", ")", NULL};
static const char *const patches[] = {"] ",     ") ",  " 0 ",    " () ",  "\" ", " x ",
                                      "(x 0) ", "=> ", "progn ", "[:x] ", NULL};
static const struct notation notation = {
    .line_comment = ";", .name_marks = "-+*/<>=?_&%$", .endings = endings, .patches = patches};

const struct language abcl_language = {"abcl", parse, abcl_check, lower, release, &notation};
