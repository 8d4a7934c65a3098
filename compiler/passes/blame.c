/* Lets a run-time error in the library be reported at the user's call, with no work while running.
 * Each call from the user's code gets its own copy of the library definitions that it reaches, and
 * each copy remembers that call.
 *
 *     def Slice = ... Copy ...                   def Slice3 = ... Copy3 ..., both for line 3
 *     Slice[a, 0, 2, r]  on line 3    becomes    def Slice7 = ... Copy7 ..., both for line 7
 *     Slice[a, 1, 9, s]  on line 7               Slice3[a, 0, 2, r] | Slice7[a, 1, 9, s]
 *
 * A definition with no operation that can fail is not copied. It keeps its first caller, which is
 * named if memory runs out there. */
#include "compiler/passes/passes.h"

/* What copies may add, in variables, beyond a multiple of the program's own size. Calls past that
 * share one copy, whose errors name the library's own line. */
enum { FREE_GROWTH = 500000, GROWTH_FACTOR = 8 };

struct facts {
    struct ir_definition *original; /* itself, unless it is a copy */
    bool library, can_fail;
    bool taken; /* by some call, so the next needs a copy */
};

struct blamer {
    struct ir_program *ir;
    VECTOR(struct facts) facts;             /* by definition */
    struct table versions;                  /* from an original and a call to its copy */
    VECTOR(struct ir_definition *) pending; /* whose calls are yet to be redirected */
    ir_arm_list arms;
    size_t max_values;
};

static bool statement_can_fail(const struct blamer *b, const struct ir_statement *s) {
    if (ir_names_definition(s))
        return b->facts.items[s->definition->index].can_fail;
    return s->kind == IR_PRIMITIVE || (s->kind == IR_OPERATE && !opcode_is_comparison(s->opcode)) ||
           (s->kind == IR_SEND && s->operands[IR_CHANNEL]->kind == IR_SERVICE);
}

static bool definition_can_fail(struct blamer *b, struct ir_definition *definition) {
    ir_arms(&definition->body, &b->arms);
    VECTOR_EACH (arm, &b->arms)
        IR_EACH (s, *arm)
            if (statement_can_fail(b, s))
                return true;
    return false;
}

static void find_failing(struct blamer *b) {
    for (bool changed = true; changed;) {
        changed = false;
        VECTOR_EACH (facts, &b->facts)
            if (facts->library && !facts->can_fail && definition_can_fail(b, facts->original))
                changed = facts->can_fail = true;
    }
}

static struct ir_definition *copy_definition(struct blamer *b, struct facts facts) {
    VECTOR_PUSH(&b->facts, facts);
    return ir_copy_definition(b->ir, facts.original, NULL);
}

/* The version of a library definition that serves `caller`. The first to ask gets the original. */
static struct ir_definition *version_for(struct blamer *b, struct ir_definition *original,
                                         struct span caller) {
    struct facts facts = b->facts.items[original->index];
    if (facts.taken && !facts.can_fail)
        return original;
    union table_value *known =
        table_at(&b->versions, table_pair(original->index, caller.end ? caller.start + 1 : 0));
    if (!known->pointer) {
        struct ir_definition *version = facts.taken ? copy_definition(b, facts) : original;
        b->facts.items[original->index].taken = true;
        version->caller = caller;
        VECTOR_PUSH(&b->pending, version);
        known->pointer = version;
    }
    return known->pointer;
}

static void redirect(struct blamer *b, struct ir_statement *s, struct span caller) {
    if (ir_names_definition(s) && b->facts.items[s->definition->index].library)
        s->definition = version_for(b, b->facts.items[s->definition->index].original, caller);
}

/* Redirects a statement of the user's code, and then all the library code that it reaches. */
static void follow(struct blamer *b, struct ir_statement *call) {
    bool has_room = b->ir->value_count < b->max_values;
    struct span caller =
        has_room && !ir_in_library(b->ir, call->span) ? call->span : (struct span){0};
    redirect(b, call, caller);
    while (b->pending.count) {
        struct ir_definition *definition = VECTOR_POP(&b->pending);
        ir_arms(&definition->body, &b->arms);
        VECTOR_EACH (arm, &b->arms)
            IR_EACH (s, *arm)
                redirect(b, s, caller);
    }
}

void ir_blame(struct ir_program *ir) {
    struct blamer b = {.ir = ir,
                       .max_values = (size_t)ir->value_count * GROWTH_FACTOR + FREE_GROWTH};
    ir_arm_list arms = {0};
    size_t count = ir->definitions.count;
    for (size_t i = 0; i < count; i++) {
        struct ir_definition *definition = ir->definitions.items[i];
        VECTOR_PUSH(&b.facts, {.original = definition,
                               .library = i > 0 && ir_is_library_code(ir, definition)});
    }
    find_failing(&b);
    for (size_t i = 0; i < count; i++) {
        if (b.facts.items[i].library)
            continue;
        ir_arms(&ir->definitions.items[i]->body, &arms);
        VECTOR_EACH (arm, &arms)
            IR_EACH (s, *arm)
                if (ir_names_definition(s))
                    follow(&b, s);
    }
    VECTOR_FREE(&arms);
    VECTOR_FREE(&b.facts);
    VECTOR_FREE(&b.pending);
    VECTOR_FREE(&b.arms);
    table_free(&b.versions);
}
