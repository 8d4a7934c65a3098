/* The names in scope at one point of a walk through the program. */
#ifndef TYPES_TYCO_SCOPE_H
#define TYPES_TYCO_SCOPE_H

#include "parser/tyco/syntax.h"

/* Labels and fields have name spaces too, but nothing binds them. */
enum name_space { SPACE_VARIABLE, SPACE_DEFINITION, SPACE_TYPE, SPACE_COUNT };

struct scope_entry {
    const struct symbol *name;
    const struct tyco_binder *binder, *shadowed;
    enum name_space space;
    bool shadowed_is_ahead;
};

struct scope {
    struct session *session;
    const struct tyco_program *program;
    const struct tyco_file *file;
    size_t capacity;                    /* of `names`, in symbols */
    struct scope_name *names;           /* by symbol and name space */
    VECTOR(struct scope_entry) entries; /* innermost last */
    struct table qualifiers;            /* of the file's imports */
    bool surveyed;
};

void scope_init(struct scope *scope, struct session *session, const struct tyco_program *program);

/* Leaves only `io` and the file's imports in scope. */
void scope_enter_file(struct scope *scope, const struct tyco_file *file);

void scope_bind(struct scope *scope, enum name_space space, const struct tyco_binder *binder);

/* Binds a name of a run before its own `def` is reached, unless something earlier has that name. */
void scope_bind_ahead(struct scope *scope, enum name_space space, const struct tyco_binder *binder);
bool scope_is_ahead(struct scope *scope, enum name_space space, const struct symbol *name);

/* Whether anything in scope has the name. */
bool scope_has(struct scope *scope, enum name_space space, const struct symbol *name);

/* Whether `first.second` is meant for a module: `first` names an import, or should have. */
bool scope_means_module(const struct scope *scope, const struct symbol *first,
                        const struct symbol *second);

/* "qualifier.name". */
const struct symbol *scope_qualify(struct scope *scope, const struct symbol *qualifier,
                                   const struct symbol *name);

/* Unbinds all but the first `count` entries. */
void scope_leave(struct scope *scope, size_t count);

/* Returns the use's binder, or NULL. An unknown name is reported at its first use only. */
const struct tyco_binder *scope_resolve(struct scope *scope, enum name_space space,
                                        const struct tyco_use *use);

/* Whether a method of the current file is left out of its object's type. One that the library added
 * later is, until another file uses its label; so a program's own object with just the earlier
 * methods still fits wherever the library's does. */
bool scope_hides_method(const struct scope *scope, const struct tyco_method *method);

void scope_free(struct scope *scope);

#endif
