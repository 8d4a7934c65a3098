#include "compiler/language.h"

#include "support/memory.h"
#include "support/suffix.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const struct language *const languages[] = {&tyco_language, &pict_language, &abcl_language};

const struct language *language_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(languages); i++)
        if (strcmp(languages[i]->name, name) == 0)
            return languages[i];
    return NULL;
}

static const struct language *by_suffix(const char *path) {
    const char *name = suffix_language(path);
    return name ? language_named(name) : NULL;
}

const struct language *language_of(const char *path, bool on_disk) {
    const struct language *language = by_suffix(path);
    char target[PATH_MAX];
    if (!language && on_disk && realpath(path, target))
        language = by_suffix(target);
    return language ? language : &tyco_language;
}

void *language_check(const struct language *language, struct session *session,
                     const struct source *source, const struct translation *how) {
    void *tree = language->parse(session, source, how);
    if (!tree)
        return NULL;
    if (session->recorder)
        session->recorder->parsed = true;
    struct check_request request = {.session = session,
                                    .output = how->types ? how->types : how->output,
                                    .print_types = how->types != NULL,
                                    .print_signatures = how->signatures,
                                    .core_only = how->core_only};
    language->check(&request, tree);
    return tree;
}

void language_translate(const struct language *language, struct ir_program *ir,
                        const struct source *source, const struct translation *how) {
    void *tree = language_check(language, ir->session, source, how);
    if (!tree)
        return;
    if (!ir->session->diagnostics.errors)
        language->lower(ir, tree, how);
    if (language->release)
        language->release(tree);
}
