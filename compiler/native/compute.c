/* The C for the instructions that only compute, jump or make a cell. */
#include "compiler/native/compute.h"

#include "compiler/native/notes.h"

#include <inttypes.h>

const char *relation(enum opcode comparison) {
    static const char *const signs[OPCODE_COUNT] = {[OP_EQ] = "==", [OP_NE] = "!=", [OP_LT] = "<",
                                                    [OP_GE] = ">=", [OP_GT] = ">",  [OP_LE] = "<="};
    return signs[comparison];
}

static void write_primitive(struct writer *w, const struct instruction *call) {
    enum primitive primitive = call->operands[CALL_PRIMITIVE];
    const char *form = inlined_primitive(primitive);
    uint32_t result = call->operands[CALL_RESULT];
    bool real = gives_real(w->u.program, call, 0), boxes = real && w->u.plan->large;
    start_line(w);
    if (real && !boxes)
        buffer_format(w->c, "f%u = ", result);
    else
        buffer_format(w->c, "%s = %s", register_name(w, result).text,
                      boxes ? "real_new(&m->heap, " : "");
    if (!form) {
        buffer_format(w->c, "primitive(m, &code[%u], primitive_%s, ", code_word(w, 0),
                      primitive_info(primitive)->name);
        add_array(w, list_of(call), list_length(call));
    }
    for (const char *next = form; next && *next; next++) {
        if (*next != '$') {
            buffer_add_byte(w->c, *next);
        } else if (*++next == '@') {
            buffer_format(w->c, "&code[%u]", code_word(w, 0));
        } else if (*next == '!') {
            buffer_add_text(w->c, step_owing(w).text);
        } else {
            uint32_t i = CALL_ARGUMENTS + (uint32_t)(*next - '1');
            buffer_add_text(w->c, takes_real(call, i) ? real_in(w, call->operands[i]).text
                                                      : value_in(w, call->operands[i]).text);
        }
    }
    buffer_add_text(w->c, boxes || !form ? ");\n" : ";\n");
}

static void write_move(struct writer *w, const struct instruction *move) {
    uint32_t result = move->operands[MOVE_RESULT], source = move->operands[MOVE_SOURCE];
    if (source == result)
        return;
    if (!w->u.plan->large && gives_real(w->u.program, move, w->reals))
        write_line(w, "f%u = %s;", result, real_in(w, source).text);
    else
        write_line(w, "%s = %s;", register_name(w, result).text, value_in(w, source).text);
}

struct piece_of_c branch_condition(const struct writer *w, const struct instruction *branch) {
    return piece("HOLDS(%s, %s, %s)", value_in(w, branch->operands[BRANCH_LEFT]).text,
                 relation(branch_comparison(branch->opcode)),
                 value_in(w, branch->operands[BRANCH_RIGHT]).text);
}

static void write_branch(struct writer *w, const struct instruction *branch) {
    open_block(w, "if (%s) ", branch_condition(w, branch).text);
    write_goto(w, w->phase, branch->operands[BRANCH_TARGET]);
    close_block(w);
}

static void write_switch(struct writer *w, const struct instruction *instruction) {
    open_block(w, "switch (integer_of(%s)) ",
               value_in(w, instruction->operands[SWITCH_INDEX]).text);
    for (uint32_t i = SWITCH_TARGETS; i < instruction->count; i++) {
        if (i + 1 < instruction->count)
            write_line(w, "case %u:", i - SWITCH_TARGETS);
        else
            write_line(w, "default:");
        write_goto(w, w->phase, instruction->operands[i]);
    }
    close_block(w);
}

static void write_cell(struct writer *w, const struct instruction *instruction) {
    start_line(w);
    buffer_format(w->c, "%s = ", register_name(w, instruction->operands[ANY_RESULT]).text);
    if (instruction->opcode == OP_TUPLE) {
        buffer_add_text(w->c, "new_tuple(m, ");
        add_array(w, instruction->operands + TUPLE_ITEMS, instruction->count - TUPLE_ITEMS);
    } else {
        buffer_format(w->c, "new_data(m, %u, ",
                      instruction->opcode == OP_RECORD
                          ? w->layout->records[instruction->operands[RECORD_KIND]]
                          : w->layout->constructors[instruction->operands[DATA_PROCEDURE]]);
        add_array(w, list_of(instruction), list_length(instruction));
    }
    buffer_add_text(w->c, ");\n");
}

struct piece_of_c field_of(const struct writer *w, const char *record, uint32_t name) {
    struct field_place place = w->layout->fields[name];
    return place.varies ? piece("*record_field(code, %s, %u)", record, place.index)
                        : piece("items_of(%s)[%u]", record, place.index);
}

static struct piece_of_c field_in(const struct writer *w, const uint32_t *operands) {
    return field_of(w, value_in(w, operands[FIELD_RECORD]).text, operands[FIELD_NAME]);
}

/* The operand's value if it is a constant, or else 0. */
static int64_t constant_in(const struct writer *w, uint32_t operand) {
    return operand & OPERAND_CONSTANT
               ? w->u.program->constants.items[operand & ~OPERAND_CONSTANT].number
               : 0;
}

static void write_binary(struct writer *w, const struct instruction *instruction) {
    const uint32_t *operands = instruction->operands;
    struct piece_of_c result = register_name(w, operands[BINARY_RESULT]);
    struct piece_of_c left = value_in(w, operands[BINARY_LEFT]);
    struct piece_of_c right = value_in(w, operands[BINARY_RIGHT]);
    int64_t constant = constant_in(w, operands[BINARY_RIGHT]);
    if (opcode_is_comparison(instruction->opcode))
        write_line(w, "%s = value_of_boolean(HOLDS(%s, %s, %s));", result.text, left.text,
                   relation(instruction->opcode), right.text);
    else if (instruction->opcode == OP_MUL && constant > 0)
        write_line(w, "%s = mul_by(m, %s, %s, %" PRId64 ");", result.text, step_owing(w).text,
                   left.text, constant);
    else if ((instruction->opcode == OP_DIV || instruction->opcode == OP_REM) && constant > 0)
        write_line(w, "%s = %s_by(%s, %" PRId64 ");", result.text,
                   opcode_info(instruction->opcode)->name, left.text, constant);
    else
        write_line(w, "%s = checked_%s(m, %s, %s, %s);", result.text,
                   opcode_info(instruction->opcode)->name, step_owing(w).text, left.text,
                   right.text);
}

void write_computation(struct writer *w, const struct instruction *instruction) {
    const uint32_t *operands = instruction->operands;
    bool noted = open_note(w);
    switch (instruction->opcode) {
    case OP_MOVE:
        write_move(w, instruction);
        break;
    case OP_JUMP:
        write_goto(w, w->phase, operands[JUMP_TARGET]);
        break;
    case OP_SWITCH:
        write_switch(w, instruction);
        break;
    case OP_PRIMITIVE:
        write_primitive(w, instruction);
        break;
    case OP_NEW:
        write_line(w, "%s = new_channel(m);", register_name(w, operands[NEW_RESULT]).text);
        break;
    case OP_TUPLE:
    case OP_DATA:
    case OP_RECORD:
        write_cell(w, instruction);
        break;
    case OP_FIELD:
        write_line(w, "%s = %s;", register_name(w, operands[FIELD_VALUE]).text,
                   field_in(w, operands).text);
        break;
    case OP_STORE:
        write_line(w, "%s = %s;", field_in(w, operands).text,
                   value_in(w, operands[FIELD_VALUE]).text);
        break;
    case OP_COPY:
        write_line(w, "%s = copy_record(m, %s);", register_name(w, operands[COPY_RESULT]).text,
                   value_in(w, operands[COPY_RECORD]).text);
        break;
    case OP_SELECT:
        write_line(w, "%s = items_of(%s)[%u];", register_name(w, operands[SELECT_RESULT]).text,
                   value_in(w, operands[SELECT_TUPLE]).text, operands[SELECT_INDEX]);
        break;
    default:
        if (opcode_is_branch(instruction->opcode))
            write_branch(w, instruction);
        else
            write_binary(w, instruction);
    }
    if (noted)
        close_note(w);
}
