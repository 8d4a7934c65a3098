/* Parses one file without its imports, for the tools that need no types. */
#include "parser/tyco/parse.h"

const struct tyco_file *tyco_parse_as(struct session *session, const struct source *source,
                                      bool is_library) {
    unsigned errors = session->diagnostics.errors;
    struct tyco_program *program = tyco_program_new(session, source, (offer_list){0});
    const struct tyco_file *file = tyco_parse(session, program, source, is_library);
    return session->diagnostics.errors == errors ? file : NULL;
}

static const struct tyco_file *parse_quietly(struct session *session, const struct source *source,
                                             bool is_library) {
    struct diagnostics audible = session->diagnostics;
    session->diagnostics.listener.hear = NULL;
    const struct tyco_file *file = tyco_parse_as(session, source, is_library);
    session->diagnostics = audible;
    return file;
}

/* A library need not look like one: it may have only imports or comments so far. A source that is
 * neither is parsed once more, for the errors that the compiler would give. */
const struct tyco_file *tyco_parse_either(struct session *session, const struct source *source,
                                          bool *is_library) {
    const struct tyco_file *file = parse_quietly(session, source, true);
    *is_library = file != NULL;
    if (!file)
        file = parse_quietly(session, source, false);
    return file ? file : tyco_parse_as(session, source, tyco_is_library(session, source));
}
