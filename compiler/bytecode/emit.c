/* Turns each definition of the intermediate form into a procedure of register code. Every variable
 * gets a register of its own here; registers.c packs them afterwards.
 *
 * The arms of a statement are written out one after another, straight after it, so every jump goes
 * forwards:
 *
 *     if a < b then P                   jge a, b, L1;  P;  jump L2
 *     else Q             becomes    L1: Q
 *     R                             L2: R
 *
 * To avoid recursion, code that has yet to be written waits on a stack. A jump is emitted before
 * its target's address is known, so each entry of the stack lists the jumps that lead to it, and
 * they are filled in when its turn comes. */
#include "compiler/bytecode/emit.h"

#include "bytecode/liveness.h"
#include "compiler/bytecode/pool.h"
#include "support/limits.h"
#include "support/memory.h"

/* An entry of the stack: the rest of an arm, from `statement` on. */
struct pending {
    const struct ir_statement *statement;
    const struct ir_arm *method; /* if this is the start of a method */
    struct ir_value *awaited;    /* and then the `reply` of its object */
    size_t entrances;            /* the latest jump that leads here: its index plus one */
    bool final;                  /* it ends the body */
    bool leaps;                  /* it ends with a jump over the other arms of its conditional */
    size_t join;                 /* where on the stack the code after that conditional waits */
};

/* An operand of a jump, to be filled in when its target is emitted. */
struct entrance {
    uint32_t *operand;
    size_t earlier; /* the previous jump with the same target: its index plus one */
};

/* What a noted reply comes to in an instruction's `callers` and `reply`. */
struct owed {
    uint32_t callers, reply;
    uint32_t procedure; /* for which this holds, plus one */
};

struct emitter {
    struct pool pool;
    struct program *program;
    struct procedure procedure;
    uint32_t *registers; /* by variable: its register plus one */
    VECTOR(struct pending) stack;
    VECTOR(struct entrance) entrances;
    VECTOR(uint32_t) operands;
    struct place place;
    struct owed owed, *replies; /* for what is being emitted, and by variable */
    VECTOR(struct ir_value *) chain;
    bool too_wide;
};

static void add(struct emitter *e, uint32_t operand) {
    VECTOR_PUSH(&e->operands, operand);
}

/* Emits an instruction whose operands are the last `count` added, and returns them. */
static uint32_t *emit(struct emitter *e, enum opcode opcode, size_t count) {
    uint32_t *operands = ARENA_ARRAY(&e->program->arena, uint32_t, count);
    for (size_t i = count; i-- > 0;)
        operands[i] = VECTOR_POP(&e->operands);
    VECTOR_PUSH(&e->program->instructions, {.opcode = opcode,
                                            .count = (uint32_t)count,
                                            .operands = operands,
                                            .place = e->place,
                                            .callers = e->owed.callers,
                                            .reply = e->owed.reply});
    e->procedure.count++;
    return operands;
}

static uint32_t operand_of(struct emitter *e, const struct ir_value *value) {
    if (value->kind != IR_VARIABLE)
        return pool_constant(&e->pool, value) | OPERAND_CONSTANT;
    if (!e->registers[value->id])
        e->registers[value->id] = ++e->procedure.registers;
    return e->registers[value->id] - 1;
}

static uint32_t procedure_number(const struct emitter *e) {
    return (uint32_t)e->program->procedures.count + 1;
}

/* Only a parameter can be a reply that some other frame awaits. */
static void add_parameters(struct emitter *e, const struct ir_arm *arm) {
    for (uint32_t i = 0; i < arm->count; i++)
        e->replies[arm->parameters[i]->id] = (struct owed){
            .reply = operand_of(e, arm->parameters[i]) + 1, .procedure = procedure_number(e)};
}

/* Lists the calls that lead from the reply out to a parameter, outermost first. */
static struct owed owed_for(struct emitter *e, struct ir_value *reply) {
    struct owed owed = {.procedure = procedure_number(e)};
    for (; (reply = ir_reply_now(reply)); reply = reply->awaited->outer) {
        if (e->replies[reply->id].procedure == owed.procedure) {
            owed = e->replies[reply->id];
            break;
        }
        if (!reply->awaited)
            break;
        e->replies[reply->id] = owed; /* code may owe the very reply that it awaits */
        VECTOR_PUSH(&e->chain, reply);
    }
    while (e->chain.count) {
        const struct ir_value *inner = VECTOR_POP(&e->chain);
        if (inner->awaited->call.end || inner->awaited->bypasses) {
            struct place place = inner->awaited->bypasses
                                     ? (struct place){0}
                                     : pool_place(&e->pool, inner->awaited->call);
            VECTOR_PUSH(&e->program->calls, {place, owed.callers});
            owed.callers = (uint32_t)e->program->calls.count;
        }
        e->replies[inner->id] = owed;
    }
    return owed;
}

/* Adds an operand that must be a register, loading a constant into one first. */
static void add_register(struct emitter *e, const struct ir_value *value) {
    uint32_t operand = operand_of(e, value);
    if (operand & OPERAND_CONSTANT) {
        add(e, e->procedure.registers++);
        add(e, operand);
        operand = emit(e, OP_MOVE, 2)[MOVE_RESULT];
    }
    add(e, operand);
}

/* Emits an instruction that ends in the statement's operands, from `first` on. */
static void emit_with_list(struct emitter *e, enum opcode opcode, const struct ir_statement *s,
                           uint32_t first) {
    e->too_wide |= s->count - first > LIMIT_REGISTERS;
    for (uint32_t i = first; i < s->count; i++)
        add_register(e, s->operands[i]);
    emit(e, opcode, e->operands.count);
}

/* Expects the result to have been added. */
static void emit_with(struct emitter *e, const struct ir_statement *s) {
    add_register(e, s->operands[IR_SUBJECT]);
    emit(e, OP_COPY, 2);
    for (uint32_t i = 0; i < s->fields->count; i++) {
        add_register(e, s->operands[IR_NEW_FIELDS + i]);
        add_register(e, s->result);
        add(e, pool_text(&e->pool, s->fields->names[i]));
        emit(e, OP_STORE, 3);
    }
}

static void emit_simple(struct emitter *e, const struct ir_statement *s) {
    if (s->result)
        add(e, operand_of(e, s->result));
    switch (s->kind) {
    case IR_MOVE:
        add(e, operand_of(e, s->operands[IR_MOVED]));
        emit(e, OP_MOVE, 2);
        break;
    case IR_OPERATE:
        add_register(e, s->operands[IR_LEFT]);
        add(e, operand_of(e, s->operands[IR_RIGHT]));
        emit(e, s->opcode, 3);
        break;
    case IR_PRIMITIVE:
        add(e, s->primitive);
        emit_with_list(e, OP_PRIMITIVE, s, 0);
        break;
    case IR_TUPLE:
        emit_with_list(e, OP_TUPLE, s, 0);
        break;
    case IR_SELECT:
        add_register(e, s->operands[IR_SUBJECT]);
        add(e, s->index);
        e->too_wide |= s->index >= LIMIT_REGISTERS;
        emit(e, OP_SELECT, 3);
        break;
    case IR_RECORD:
        add(e, pool_record(&e->pool, s->fields));
        emit_with_list(e, OP_RECORD, s, 0);
        break;
    case IR_FIELD:
        add_register(e, s->operands[IR_SUBJECT]);
        add(e, pool_text(&e->pool, s->field));
        emit(e, OP_FIELD, 3);
        break;
    case IR_WITH:
        emit_with(e, s);
        break;
    case IR_NEW:
        add(e, pool_text(&e->pool, s->name));
        emit(e, OP_NEW, 2);
        break;
    case IR_DATA:
        add(e, s->definition->index);
        emit_with_list(e, OP_DATA, s, 0);
        break;
    case IR_SEND:
        add_register(e, s->operands[IR_CHANNEL]);
        add(e, pool_label(&e->pool, s->label));
        add(e, pool_text(&e->pool, s->name));
        emit_with_list(e, OP_SEND, s, IR_SENT_VALUES);
        VECTOR_LAST(&e->program->instructions).source = pool_optional_text(&e->pool, s->quoted);
        VECTOR_LAST(&e->program->instructions).hidden = s->hidden;
        break;
    case IR_LAUNCH:
        add(e, s->definition->index);
        emit_with_list(e, OP_LAUNCH, s, IR_SITE);
        break;
    default:
        add(e, s->definition->index);
        emit_with_list(e, s->kind == IR_PLACE ? OP_PLACE : OP_SPAWN, s, 0);
    }
}

/* Makes a jump operand lead to what waits at that place of the stack. */
static void lead_to(struct emitter *e, uint32_t *operand, size_t place) {
    VECTOR_PUSH(&e->entrances, {operand, e->stack.items[place].entrances});
    e->stack.items[place].entrances = e->entrances.count;
}

/* Emits an instruction whose operands are those added so far, and then `count` jump targets.
 * Returns the targets, to be filled in. */
static uint32_t *emit_jumps(struct emitter *e, enum opcode opcode, uint32_t count) {
    size_t others = e->operands.count;
    for (uint32_t i = 0; i < count; i++)
        add(e, 0);
    return emit(e, opcode, others + count) + others;
}

static void emit_object(struct emitter *e, const struct ir_statement *s, struct pending rest) {
    size_t join = e->stack.count;
    if (s->joins)
        VECTOR_PUSH(&e->stack, rest);
    add_register(e, s->operands[IR_CHANNEL]);
    add(e, pool_text(&e->pool, s->name));
    uint32_t *targets = emit_jumps(e, OP_WAIT, s->arm_count);
    uint32_t before_default = 0; /* a wait lists its default method last */
    while (before_default < s->arm_count && !ir_is_default(&s->arms[before_default]))
        before_default++;
    for (uint32_t i = s->arm_count; i-- > 0;) {
        uint32_t target = i == before_default ? s->arm_count - 1 : i - (i > before_default);
        VECTOR_PUSH(&e->stack, {.statement = s->arms[i].first,
                                .method = &s->arms[i],
                                .awaited = s->reply,
                                .final = !s->joins,
                                .leaps = i + 1 < s->arm_count,
                                .join = join});
        lead_to(e, &targets[target], e->stack.count - 1);
    }
}

static void emit_branches(struct emitter *e, const struct ir_statement *s, struct pending rest) {
    bool final = rest.final && !rest.statement, anything_after = false;
    size_t join = e->stack.count;
    if (!final)
        VECTOR_PUSH(&e->stack, rest);
    for (uint32_t i = s->arm_count; i-- > 0;) {
        VECTOR_PUSH(
            &e->stack,
            {.statement = s->arms[i].first, .final = final, .leaps = anything_after, .join = join});
        anything_after |= s->arms[i].first != NULL;
    }
    size_t first = e->stack.count - 1;
    if (s->kind == IR_IF) {
        add_register(e, s->operands[IR_LEFT]);
        add(e, operand_of(e, s->operands[IR_RIGHT]));
        lead_to(e, emit_jumps(e, comparison_jump(comparison_opposite(s->opcode)), 1),
                first - IR_ELSE);
        return;
    }
    add_register(e, s->operands[IR_SUBJECT]);
    uint32_t *targets = emit_jumps(e, OP_SWITCH, s->table->count);
    for (uint32_t i = 0; i < s->table->count; i++)
        lead_to(e, &targets[i], first - s->table->arms[i]);
}

static void emit_method(struct emitter *e, const struct ir_arm *method) {
    e->place = pool_place(&e->pool, method->span);
    add(e, pool_label(&e->pool, method->label));
    if (ir_is_default(method))
        e->program->default_label = VECTOR_LAST(&e->operands) + 1;
    add(e, e->procedure.registers);
    add(e, method->count);
    add_parameters(e, method);
    emit(e, OP_METHOD, 3);
}

static void emit_pending(struct emitter *e, struct pending p) {
    for (size_t i = p.entrances; i && e->entrances.items; i = e->entrances.items[i - 1].earlier)
        *e->entrances.items[i - 1].operand = e->procedure.count;
    e->owed = owed_for(e, p.awaited);
    if (p.method)
        emit_method(e, p.method);
    for (const struct ir_statement *s = p.statement; s; s = s->next) {
        e->place = pool_place(&e->pool, s->span);
        e->owed = owed_for(e, s->reply);
        struct pending rest = {
            .statement = s->next, .final = p.final, .leaps = p.leaps, .join = p.join};
        if (s->kind == IR_OBJECT) {
            emit_object(e, s, rest);
            return;
        }
        if (ir_branches(s)) {
            emit_branches(e, s, rest);
            return;
        }
        emit_simple(e, s);
        if (e->program->optimised && ir_fails(s)) {
            emit(e, OP_END, 0);
            return;
        }
    }
    if (p.final) {
        emit(e, OP_END, 0);
    } else if (p.leaps) {
        add(e, 0);
        lead_to(e, emit(e, OP_JUMP, 1), p.join);
    }
}

static bool emit_definition(struct emitter *e, const struct ir_definition *definition) {
    e->place = pool_place(&e->pool, definition->body.span);
    e->procedure = (struct procedure){.name = pool_text(&e->pool, definition->name),
                                      .arity = definition->body.count,
                                      .written = definition->written,
                                      .first = (uint32_t)e->program->instructions.count,
                                      .place = e->place};
    e->procedure.form = pool_optional_text(&e->pool, definition->form);
    if (definition->constructs != DATA_OBJECT)
        e->procedure.constructs = definition->constructs;
    if (definition->caller.end)
        e->procedure.caller = pool_place(&e->pool, definition->caller);
    add_parameters(e, &definition->body);
    VECTOR_PUSH(&e->stack, {.statement = definition->body.first, .final = true});
    while (e->stack.count)
        emit_pending(e, VECTOR_POP(&e->stack));
    VECTOR_PUSH(&e->program->procedures, e->procedure);
    if (e->program->optimised) {
        straighten_jumps(e->program);
        gather_calls(e->program);
        straighten_jumps(e->program);
    }
    if (!e->too_wide && allocate_registers(e->program, definition->index)) {
        if (e->program->optimised)
            drop_idle_moves(e->program);
        liveness_drop_dead_replies(e->program, &VECTOR_LAST(&e->program->procedures));
        return true;
    }
    diagnostic_error(&e->pool.session->diagnostics, definition->body.span,
                     "this process needs more values at one time than the limit of %d",
                     LIMIT_REGISTERS);
    return false;
}

bool emit_program(struct ir_program *ir, bool keep_folders, struct program *program) {
    struct emitter e = {.program = program};
    e.pool = (struct pool){
        .ir = ir, .session = ir->session, .program = program, .keep_folders = keep_folders};
    e.registers = memory_allocate(ir->value_count, sizeof *e.registers);
    e.replies = memory_allocate(ir->value_count, sizeof *e.replies);
    pool_label(&e.pool, ir_plain_label(ir, NULL)); /* LABEL_REPLY */
    bool ok = true;
    for (size_t i = 0; ok && i < ir->definitions.count; i++)
        ok = emit_definition(&e, ir->definitions.items[i]);
    /* With no call to name, a file has no table of callers, and must run just as this does. */
    for (size_t i = 0; !program->calls.count && i < program->instructions.count; i++)
        program->instructions.items[i].reply = 0;
    VECTOR_EACH (fields, &ir->required_records)
        pool_record(&e.pool, *fields);
    pool_free(&e.pool);
    memory_free(e.registers);
    memory_free(e.replies);
    VECTOR_FREE(&e.chain);
    VECTOR_FREE(&e.stack);
    VECTOR_FREE(&e.entrances);
    VECTOR_FREE(&e.operands);
    return ok;
}
