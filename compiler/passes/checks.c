/* Takes out of an optimised program what only a checked run would see: notes, and the primitives of
 * check.tyco, with the computing that serves nothing else.
 *
 *     s := string_of_integer(n)
 *     held!note[n + 1, s]          becomes    Loop[n, held]
 *     Loop[n, held]
 *
 * That has two halves. Before the other passes, each note becomes a call of a primitive. They then
 * copy in the small definitions that compute its arguments, and afterwards those calls are dropped.
 *
 * A message labelled `note` is one only if its channel is that of an Always. Where that can't be
 * shown it is sent, and the library's object drops it. */
#include "compiler/passes/passes.h"

#include "support/memory.h"

#include <string.h>

enum {
    NOTE_VALUES = 2,
    MOST_NESTED_CALLS = 16, /* that are dropped, since each takes a sweep of the program */
};

static bool is_check(const struct ir_statement *s) {
    return s->kind == IR_PRIMITIVE && primitive_has(s->primitive, TRAIT_CHECK);
}

static bool is_note_label(const struct ir_label *label) {
    return strcmp(label->name->text, "note") == 0;
}

/* Lists every statement of the program. */
static void list_all(struct ir_program *ir, ir_statement_list *statements) {
    ir_arm_list arms = {0};
    ir_count(ir);
    VECTOR_EACH (definition, &ir->definitions) {
        ir_arms(&(*definition)->body, &arms);
        VECTOR_EACH (arm, &arms)
            IR_EACH (s, *arm)
                VECTOR_PUSH(statements, s);
    }
    VECTOR_FREE(&arms);
}

/* Which channels are those of an Always. */

struct finder {
    struct ir_program *ir;
    ir_statement_list statements;
    bool *is_always;     /* by definition: it answers with such a channel */
    bool *is_notes;      /* by variable: nothing has shown yet that it can hold anything else */
    struct table spoilt; /* the names of the fields that can */
    bool has_changed;
};

static bool holds_notes(const struct finder *f, const struct ir_value *value) {
    return value->kind == IR_VARIABLE && f->is_notes[value->id];
}

static void rule_out(struct finder *f, const struct ir_value *variable) {
    f->has_changed |= f->is_notes[variable->id];
    f->is_notes[variable->id] = false;
}

/* Returns whether the program has any. */
static bool find_always(struct finder *f) {
    bool has_any = false;
    VECTOR_EACH (definition, &f->ir->definitions)
        IR_EACH (s, &(*definition)->body)
            if (s->kind == IR_PRIMITIVE && s->primitive == PRIMITIVE_check_always &&
                ir_in_library(f->ir, s->span))
                has_any = f->is_always[(*definition)->index] = true;
    return has_any;
}

/* At first every variable counts that is only handed a value, and so does the answer to a call of
 * Always, if nothing else has its reply channel. */
static void assume_the_best(struct finder *f) {
    bool *answers = memory_allocate(f->ir->value_count, sizeof *answers);
    VECTOR_EACH (definition, &f->ir->definitions)
        for (uint32_t i = 0; (*definition)->calls && i < (*definition)->body.count; i++)
            f->is_notes[(*definition)->body.parameters[i]->id] = !(*definition)->constructs;
    VECTOR_EACH (at, &f->statements) {
        const struct ir_statement *s = *at;
        if (s->kind == IR_MOVE || s->kind == IR_FIELD)
            f->is_notes[s->result->id] = true;
        if (s->kind != IR_INSTANTIATE || !f->is_always[s->definition->index])
            continue;
        const struct ir_value *reply = s->operands[s->definition->written - 1];
        if (ir_is_assigned_by(reply, IR_NEW) && reply->uses == 2)
            answers[reply->id] = true;
    }
    VECTOR_EACH (at, &f->statements) {
        const struct ir_statement *s = *at;
        if (s->kind == IR_OBJECT && s->operands[IR_CHANNEL]->kind == IR_VARIABLE &&
            answers[s->operands[IR_CHANNEL]->id] && s->arms->count == 1)
            f->is_notes[s->arms->parameters[0]->id] = true;
    }
    memory_free(answers);
}

static void follow(struct finder *f, const struct ir_statement *s, bool has_own_records) {
    if (ir_names_definition(s) && !s->definition->constructs) {
        const struct ir_arm *body = &s->definition->body;
        for (uint32_t i = 0; i < body->count; i++)
            if (!holds_notes(f, s->operands[s->count - body->count + i]))
                rule_out(f, body->parameters[i]);
    } else if (s->kind == IR_RECORD || s->kind == IR_WITH) {
        for (uint32_t i = 0; i < s->fields->count; i++)
            if (!holds_notes(f, s->operands[s->count - s->fields->count + i]))
                f->has_changed |= !table_at(&f->spoilt, (uintptr_t)s->fields->names[i])->number++;
    } else if (s->kind == IR_FIELD) {
        if (!has_own_records || table_get(&f->spoilt, (uintptr_t)s->field).number)
            rule_out(f, s->result);
    } else if (s->result && !(s->kind == IR_MOVE && holds_notes(f, s->operands[IR_MOVED]))) {
        rule_out(f, s->result);
    }
}

/* Whether a message with the label could reach a method of the user's, a host or another program.
 */
static bool others_take_notes(const struct finder *f, const struct ir_statement *s) {
    for (uint32_t i = 0; s->kind == IR_OBJECT && i < s->arm_count; i++)
        if (ir_is_default(&s->arms[i]) ||
            (is_note_label(s->arms[i].label) && !ir_in_library(f->ir, s->span)))
            return true;
    for (uint32_t i = 0; i < s->count; i++)
        if (s->operands[i]->kind == IR_SERVICE && s->operands[i]->service->offer)
            return true;
    return false;
}

static void find_notes(struct finder *f) {
    bool is_alone = true, is_only_taker = true;
    VECTOR_EACH (s, &f->statements) {
        is_alone &= (*s)->kind != IR_PRIMITIVE || !primitive_has((*s)->primitive, TRAIT_CLUSTER);
        is_only_taker &= !others_take_notes(f, *s);
    }
    VECTOR_EACH (definition, &f->ir->definitions)
        is_only_taker &=
            !(*definition)->constructs || strcmp((*definition)->name->text, "note") != 0;
    assume_the_best(f);
    do {
        f->has_changed = false;
        VECTOR_EACH (s, &f->statements)
            follow(f, *s, is_alone);
    } while (f->has_changed);
    VECTOR_EACH (at, &f->statements) {
        struct ir_statement *s = *at;
        if (s->kind != IR_SEND || !is_note_label(s->label) ||
            s->count != IR_SENT_VALUES + NOTE_VALUES ||
            !((is_alone && is_only_taker) || holds_notes(f, s->operands[IR_CHANNEL])))
            continue;
        s->kind = IR_PRIMITIVE;
        s->primitive = PRIMITIVE_check_sometimes; /* any check with two arguments would do */
        s->result = ir_variable(f->ir);
        s->operands += IR_SENT_VALUES;
        s->count = NOTE_VALUES;
    }
}

void ir_find_notes(struct ir_program *ir) {
    struct finder f = {.ir = ir};
    list_all(ir, &f.statements);
    f.is_always = memory_allocate(ir->definitions.count, sizeof *f.is_always);
    f.is_notes = memory_allocate(ir->value_count, sizeof *f.is_notes);
    if (find_always(&f))
        find_notes(&f);
    memory_free(f.is_always);
    memory_free(f.is_notes);
    table_free(&f.spoilt);
    VECTOR_FREE(&f.statements);
}

/* Dropping them. */

/* Whether all that it does, unless it fails, is to give a result. */
static bool only_computes(const struct ir_statement *s) {
    if (s->kind != IR_PRIMITIVE)
        return s->kind != IR_NEW;
    const char *result = strchr(primitive_info(s->primitive)->signature, '>');
    return result && result[1] && s->primitive != PRIMITIVE_choice_draw &&
           !primitive_has(s->primitive, TRAIT_SHARED | TRAIT_OUTSIDE | TRAIT_QUEUES | TRAIT_SITES);
}

struct dropper {
    struct ir_program *ir;
    ir_statement_list spare; /* to be dropped */
    bool *served;            /* by variable: a statement that has been dropped used it */
};

/* Makes a move of the statement, which ir_prune removes if nothing needs it. Those whose results
 * only it has used become spare. */
static void drop(struct dropper *d, struct ir_statement *s, struct ir_value *nothing) {
    for (uint32_t i = 0; i < s->count; i++) {
        struct ir_value *operand = s->operands[i];
        if (operand->kind != IR_VARIABLE)
            continue;
        d->served[operand->id] = true;
        if (!--operand->uses && operand->assignments == 1 && !is_check(operand->source) &&
            only_computes(operand->source))
            VECTOR_PUSH(&d->spare, operand->source);
    }
    struct ir_statement *next = s->next;
    *s = *ir_move(d->ir, s->span, s->result ? s->result : ir_variable(d->ir), nothing);
    s->next = next;
}

/* Whether it awaits a value that only checks have wanted, and does nothing else. */
static bool awaits_for_checks(const struct dropper *d, const struct ir_statement *s) {
    if (s->kind != IR_OBJECT || s->arm_count != 1 || s->arms->count != 1 ||
        !d->served[s->arms->parameters[0]->id])
        return false;
    IR_EACH (inner, s->arms)
        if (inner->kind != IR_MOVE && inner->kind != IR_NEW)
            return false;
    return ir_is_assigned_by(s->operands[IR_CHANNEL], IR_NEW) && s->operands[IR_CHANNEL]->uses == 2;
}

/* A call beside other processes keeps its reply channel, even when it has been copied in. */
static void find_spare_calls(struct dropper *d, const ir_statement_list *statements) {
    struct table awaiting = {0};
    VECTOR_EACH (s, statements)
        if (awaits_for_checks(d, *s))
            table_at(&awaiting, (*s)->operands[IR_CHANNEL]->id)->pointer = *s;
    VECTOR_EACH (s, statements) {
        struct ir_statement *object =
            (*s)->kind == IR_SEND && (*s)->operands[IR_CHANNEL]->kind == IR_VARIABLE
                ? table_get(&awaiting, (*s)->operands[IR_CHANNEL]->id).pointer
                : NULL;
        if (object) {
            VECTOR_PUSH(&d->spare, object);
            VECTOR_PUSH(&d->spare, *s);
        }
    }
    table_free(&awaiting);
}

bool ir_drop_checks(struct ir_program *ir) {
    ir_statement_list statements = {0};
    struct dropper d = {.ir = ir};
    list_all(ir, &statements);
    VECTOR_EACH (s, &statements)
        if (is_check(*s))
            VECTOR_PUSH(&d.spare, *s);
    bool has_any = d.spare.count;
    if (has_any) {
        struct ir_value *nothing = ir_boolean(ir, false); /* which is what check_always answers */
        d.served = memory_allocate(ir->value_count, sizeof *d.served);
        for (int depth = 0; d.spare.count; depth++) {
            while (d.spare.count)
                drop(&d, VECTOR_POP(&d.spare), nothing);
            if (depth < MOST_NESTED_CALLS)
                find_spare_calls(&d, &statements);
        }
        memory_free(d.served);
    }
    VECTOR_FREE(&statements);
    VECTOR_FREE(&d.spare);
    return has_any;
}
