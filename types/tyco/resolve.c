/* Resolves the names of a file, in written order. It comes before inference because the names
 * decide the order in which definitions are checked. What is still to visit waits on a stack, each
 * piece with the number of scope entries that it sees. */
#include "types/tyco/resolve.h"

#include "parser/tyco/forms.h"
#include "types/tyco/record.h"
#include "types/tyco/run.h"

#include <ctype.h>
#include <string.h>

/* Each but the last two stands also for those that are linked after it. */
enum piece_kind { PIECE_NODES, PIECE_METHODS, PIECE_BINDINGS, PIECE_GROUP, PIECE_AFTER_GROUP };

struct piece {
    enum piece_kind kind;
    uint32_t scope;
    union {
        const struct tyco_node *node;
        const struct tyco_method *method;
        const struct tyco_binding *binding;
        struct group *group;
    };
};

struct resolver {
    struct checker *c;
    VECTOR(struct piece) pieces;
    VECTOR(const struct tyco_type *) types;
    tyco_binder_list binders;
    struct table runs_of_types; /* by the id of a declared name */
    bool core_broken;           /* --core has reported a definition as a value */
};

static void plan(struct resolver *r, struct piece piece) {
    piece.scope = (uint32_t)r->c->scope.entries.count;
    if (piece.node)
        VECTOR_PUSH(&r->pieces, piece);
}

static void plan_nodes(struct resolver *r, const struct tyco_node *nodes) {
    plan(r, (struct piece){PIECE_NODES, .node = nodes});
}

static const struct tyco_binder *look_up(struct resolver *r, enum name_space space,
                                         const struct tyco_use *use) {
    struct checker *c = r->c;
    const struct tyco_binder *binder = scope_resolve(&c->scope, space, use);
    c->facts->by_id[use->id].binder = binder;
    if (!binder || space == SPACE_VARIABLE)
        return binder;
    struct run *run = table_get(&r->runs_of_types, binder->id).pointer;
    if (space == SPACE_DEFINITION) {
        struct group *group = c->meanings[binder->id].definition->group;
        run_note_use(&c->graph.arena, group);
        run = group->run;
    }
    if (run && scope_is_ahead(&c->scope, space, use->name))
        c->facts->by_id[run->groups->node->id].looks_ahead = true;
    return binder;
}

static const struct tyco_binder *resolve_use(struct resolver *r, enum name_space space,
                                             const struct tyco_use *use) {
    const struct tyco_binder *binder = look_up(r, space, use);
    record_use(r->c, space, use);
    return binder;
}

/* A name that nothing declares is a predefined type or a type variable, if it looks like one. */
static void resolve_type_name(struct resolver *r, const struct tyco_use *use) {
    const char *text = use->name->text;
    if (scope_has(&r->c->scope, SPACE_TYPE, use->name) || isupper((unsigned char)text[0]) ||
        strchr(text, '.'))
        look_up(r, SPACE_TYPE, use);
    record_use(r->c, SPACE_TYPE, use);
}

static void plan_types(struct resolver *r, const struct tyco_type *types) {
    for (; types; types = types->next)
        VECTOR_PUSH(&r->types, types);
}

/* The list may be empty. */
static void resolve_types(struct resolver *r, const struct tyco_type *types) {
    plan_types(r, types);
    while (r->types.count) {
        const struct tyco_type *type = VECTOR_POP(&r->types);
        size_t first = r->types.count;
        if (type->kind == TYCO_TYPE_NAME)
            resolve_type_name(r, &type->name);
        plan_types(r, type->arguments);
        plan_types(r, type->result);
        for (const struct tyco_type_row *row = type->rows; row; row = row->next) {
            record_row(r->c, &row->label);
            plan_types(r, row->types);
            plan_types(r, row->result);
        }
        VECTOR_REVERSE(&r->types, first);
    }
}

static void bind_variables(struct resolver *r, const struct tyco_binder *parameters) {
    r->binders.count = 0;
    tyco_binders(&r->binders, parameters);
    VECTOR_EACH (binder, &r->binders) {
        resolve_types(r, (*binder)->annotation);
        scope_bind(&r->c->scope, SPACE_VARIABLE, *binder);
        record_binder(r->c, SPACE_VARIABLE, *binder);
        record_shorthands(r->c, (*binder)->pattern ? (*binder)->pattern->fields : NULL);
    }
}

static void enter_code(struct resolver *r, const struct tyco_abstraction *code) {
    bind_variables(r, code->parameters);
    resolve_types(r, code->result);
    plan_nodes(r, code->body);
}

/* A definition's name is a function, unless a variable hides it. */
static void resolve_operand(struct resolver *r, const struct tyco_node *e) {
    struct checker *c = r->c;
    const struct symbol *name = e->variable.name;
    if (scope_has(&c->scope, SPACE_VARIABLE, name) ||
        !scope_has(&c->scope, SPACE_DEFINITION, name)) {
        resolve_use(r, SPACE_VARIABLE, &e->variable);
        return;
    }
    c->facts->by_id[e->id].binder = resolve_use(r, SPACE_DEFINITION, &e->variable);
    if (c->core_only && !r->core_broken)
        tyco_report_extension(c->scope.session, "a definition as a value", e->span);
    r->core_broken = true;
}

/* `a.x` is a definition of the module `a`, unless a variable hides that. Returns whether it is. */
static bool resolve_member(struct resolver *r, const struct tyco_node *e) {
    struct scope *scope = &r->c->scope;
    const struct tyco_node *left = e->operation.left;
    if (e->operation.op != TYCO_FIELD || left->kind != TYCO_VARIABLE || left->brackets ||
        scope_has(scope, SPACE_VARIABLE, left->variable.name) ||
        !scope_means_module(scope, left->variable.name, e->operation.field))
        return false;
    struct tyco_use use = {scope_qualify(scope, left->variable.name, e->operation.field), e->span,
                           e->id};
    look_up(r, SPACE_DEFINITION, &use);
    record_qualified(r->c, SPACE_DEFINITION, &use, left->span, e->operation.span);
    return true;
}

static void resolve_call(struct resolver *r, const struct tyco_call *call) {
    if (!call->receiver)
        resolve_use(r, call->is_message ? SPACE_VARIABLE : SPACE_DEFINITION, &call->target);
    plan_nodes(r, call->site);
    plan_nodes(r, call->arguments);
    plan_nodes(r, call->receiver);
}

static void declare_group(struct resolver *r, struct group *group) {
    struct checker *c = r->c;
    const struct tyco_type_declaration *declaration = group->node->def.type;
    if (declaration) {
        c->meanings[declaration->name->id].declaration = declaration;
        table_at(&r->runs_of_types, declaration->name->id)->pointer = group->run;
        scope_bind_ahead(&c->scope, SPACE_TYPE, declaration->name);
    }
    for (const struct tyco_binding *b = group->node->def.bindings; b; b = b->next) {
        struct definition *definition = ARENA_NEW(&c->graph.arena, struct definition);
        *definition = (struct definition){.file = c->scope.file, .binding = b, .group = group};
        c->meanings[b->name->id].definition = definition;
        scope_bind_ahead(&c->scope, SPACE_DEFINITION, b->name);
    }
}

/* The last group is declared first, so that of two with one name the nearer is seen. */
static void start_run(struct resolver *r, const struct tyco_node *first) {
    struct run *run = run_new(&r->c->graph.arena, first);
    r->c->meanings[first->id].run = run;
    for (uint32_t i = run->count; i--;)
        declare_group(r, &run->groups[i]);
    plan(r, (struct piece){PIECE_GROUP, .group = run->groups});
}

static void resolve_group(struct resolver *r, struct group *group) {
    struct checker *c = r->c;
    const struct tyco_type_declaration *declaration = group->node->def.type;
    group->run->current = group;
    if (declaration) {
        scope_bind(&c->scope, SPACE_TYPE, declaration->name);
        record_declaration(c, declaration);
    }
    for (const struct tyco_binding *b = group->node->def.bindings; b; b = b->next) {
        scope_bind(&c->scope, SPACE_DEFINITION, b->name);
        record_binding(c, b);
    }
    plan(r, (struct piece){PIECE_AFTER_GROUP, .group = group});
    plan(r, (struct piece){PIECE_BINDINGS, .binding = group->node->def.bindings});
    if (!declaration)
        return;
    for (const struct tyco_binder *b = declaration->parameters; b; b = b->next) {
        scope_bind(&c->scope, SPACE_TYPE, b);
        record_binder(c, SPACE_TYPE, b);
    }
    resolve_types(r, declaration->type);
}

static void leave_group(struct resolver *r, struct group *group) {
    struct run *run = group->run;
    if (group + 1 < run->groups + run->count) {
        resolve_group(r, group + 1);
        return;
    }
    run->current = NULL;
    run_order(run);
    plan_nodes(r, run->body);
}

/* The parts are planned from the last to the first. */
static void resolve_node(struct resolver *r, const struct tyco_node *n) {
    resolve_types(r, n->annotations);
    plan(r, (struct piece){PIECE_METHODS, .method = tyco_methods_of(n)});
    switch (n->kind) {
    case TYCO_VARIABLE:
        resolve_operand(r, n);
        break;
    case TYCO_OPERATION:
        plan_nodes(r, n->operation.right);
        if (!resolve_member(r, n))
            plan_nodes(r, n->operation.left);
        break;
    case TYCO_VARIANT:
    case TYCO_RECORD:
    case TYCO_LIST:
    case TYCO_ANSWER:
        record_shorthands(r->c, n->data.fields);
        plan_nodes(r, n->data.values);
        break;
    case TYCO_CALL:
        resolve_call(r, &n->call);
        break;
    case TYCO_IF:
        plan_nodes(r, n->conditional.otherwise);
        plan_nodes(r, n->conditional.then);
        plan_nodes(r, n->conditional.test);
        break;
    case TYCO_LET:
    case TYCO_BRANCH:
    case TYCO_SEQUENCE:
        plan_nodes(r, n->wait.source);
        break;
    case TYCO_PARALLEL:
        plan_nodes(r, n->parts);
        break;
    case TYCO_OBJECT:
        resolve_use(r, SPACE_VARIABLE, &n->object.channel);
        break;
    case TYCO_NEW:
        bind_variables(r, n->restriction.names);
        plan_nodes(r, n->restriction.body);
        break;
    case TYCO_DEF:
        start_run(r, n);
        break;
    default:
        break;
    }
}

static void resolve_piece(struct resolver *r, struct piece piece) {
    scope_leave(&r->c->scope, piece.scope);
    switch (piece.kind) {
    case PIECE_NODES:
        plan_nodes(r, piece.node->next);
        resolve_node(r, piece.node);
        break;
    case PIECE_METHODS:
        plan(r, (struct piece){PIECE_METHODS, .method = piece.method->next});
        enter_code(r, &piece.method->code);
        plan_nodes(r, piece.method->guard);
        break;
    case PIECE_BINDINGS:
        plan(r, (struct piece){PIECE_BINDINGS, .binding = piece.binding->next});
        VECTOR_PUSH(&r->c->definitions, r->c->meanings[piece.binding->name->id].definition);
        enter_code(r, &piece.binding->code);
        break;
    case PIECE_GROUP:
        resolve_group(r, piece.group);
        break;
    case PIECE_AFTER_GROUP:
        leave_group(r, piece.group);
        break;
    }
}

void resolve_file(struct checker *c, const struct tyco_file *file) {
    struct resolver r = {.c = c};
    c->definitions.count = 0;
    scope_enter_file(&c->scope, file);
    record_imports(c, file);
    plan_nodes(&r, file->body);
    while (r.pieces.count)
        resolve_piece(&r, VECTOR_POP(&r.pieces));
    VECTOR_FREE(&r.pieces);
    VECTOR_FREE(&r.types);
    VECTOR_FREE(&r.binders);
    table_free(&r.runs_of_types);
}
