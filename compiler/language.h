/* The source languages. Each goes from text to the intermediate form by the same three steps:
 * parse, check and lower. */
#ifndef COMPILER_LANGUAGE_H
#define COMPILER_LANGUAGE_H

#include "bytecode/offer.h"
#include "compiler/imports.h"
#include "compiler/ir/ir.h"
#include "types/check.h"

struct translation {
    const struct search_path *path;
    offer_list offers;         /* the host's objects */
    const struct sink *output; /* for what a program asks to have printed as it is compiled */
    const struct sink *types;  /* where to print the types of its definitions, or NULL */
    bool signatures;           /* whether `output` is to get the heads of its definitions */
    bool check_only;           /* no code is wanted, so the file may be a library */
    bool listing;              /* whether `output` is to get remarks, before the code */
    bool desugar;    /* whether `output` is to get the source, with its forms written out */
    bool core_only;  /* whether extensions are errors */
    bool optimise;   /* if not, the run may be traced */
    bool list_tests; /* whether `output` is to get the tests of a library, and nothing is checked */
    const char *test; /* the test of a library that is to be the program, or NULL */
};
#include "support/recorder.h"

/* What tyco_inspect must know of how a language is written. Each list ends with NULL, and has first
 * what is to be preferred. compiler/repair.c uses them. */
struct notation {
    const char *line_comment, *comment_open, *comment_close; /* NULL for a form that it lacks */
    const char *name_marks;     /* what a name may hold besides letters and digits */
    const char *const *endings; /* what may be missing after the name that is being typed */
    const char *const *patches; /* what may be missing at a syntax error; each ends in a space */
    /* Finds the innermost call that is open at the place, if there is one. It may be NULL. */
    bool (*find_call)(const char *text, uint32_t place, struct open_call *call);
};

struct language {
    const char *name;
    /* Returns the tree of the source and all that it imports, or NULL if it can't be checked. */
    void *(*parse)(struct session *session, const struct source *source,
                   const struct translation *how);
    type_checker *check;
    /* Is called only if there has been no error. */
    void (*lower)(struct ir_program *ir, void *tree, const struct translation *how);
    /* Frees what a checked tree holds outside the session's arena. May be NULL. */
    void (*release)(void *tree);
    const struct notation *notation;
};

/* Each is defined in the translate.c of its folder. */
extern const struct language tyco_language, pict_language, abcl_language;

/* NULL if there is none of that name. */
const struct language *language_named(const char *name);

/* The language that a file's suffix picks, or else that of a link's target; TyCO by default. */
const struct language *language_of(const char *path, bool on_disk);

/* Parses and checks the source. Returns its tree, which is to be released, or NULL. */
void *language_check(const struct language *language, struct session *session,
                     const struct source *source, const struct translation *how);

/* Fills `ir` from the source, unless an error is reported to the session. */
void language_translate(const struct language *language, struct ir_program *ir,
                        const struct source *source, const struct translation *how);

#endif
