/* Prints each procedure's instructions, each run of them under the source line it came from. */
#include "compiler/bytecode/listing.h"

#include "bytecode/excerpt.h"
#include "support/buffer.h"
#include "support/memory.h"
#include "support/real.h"

#include <inttypes.h>
#include <string.h>

enum { SHOWN_BYTES = 100 };

struct listing {
    const struct program *program;
    struct excerpts excerpts;
    struct buffer out;
    struct place shown;
};

static void add_source_line(struct listing *l, struct place place) {
    if (place.file == l->shown.file && place.line == l->shown.line)
        return;
    l->shown = place;
    buffer_add_text(&l->out, "    ; ");
    excerpt_add(&l->excerpts, place, &l->out);
    buffer_add_byte(&l->out, '\n');
}

static void add_constant(struct listing *l, const struct constant *constant) {
    const struct text *text = &l->program->texts.items[constant->text];
    switch (constant->kind) {
    case CONSTANT_INTEGER:
        buffer_format(&l->out, "%" PRId64, constant->number);
        break;
    case CONSTANT_BOOLEAN:
        buffer_add_text(&l->out, constant->number ? "true" : "false");
        break;
    case CONSTANT_NOTHING:
        buffer_add_text(&l->out, "[]");
        break;
    case CONSTANT_REAL:
        buffer_add_text(&l->out, real_format(real_from_bits(constant->number)).text);
        break;
    case CONSTANT_FORM:
        buffer_add_text(&l->out, "form ");
        buffer_add_quoted(&l->out, text->bytes, text->length, SHOWN_BYTES);
        break;
    case CONSTANT_STRING:
        buffer_add_quoted(&l->out, text->bytes, text->length, SHOWN_BYTES);
        break;
    case CONSTANT_SERVICE:
        buffer_add_text(&l->out, text->bytes);
        break;
    }
}

static void add_procedure_name(struct listing *l, uint32_t index) {
    const char *name = program_text(l->program, l->program->procedures.items[index].name);
    buffer_format(&l->out, "%s#%u", *name ? name : index ? "(object)" : "(program)", index);
}

static void add_record(struct listing *l, const struct field_list *record) {
    buffer_add_text(&l->out, "#{");
    for (uint32_t i = 0; i < record->count; i++)
        buffer_format(&l->out, "%s%s", i ? ", " : "", program_text(l->program, record->fields[i]));
    buffer_add_byte(&l->out, '}');
}

static void add_operand(struct listing *l, char kind, uint32_t operand) {
    switch (kind) {
    case 'k':
        add_constant(l, &l->program->constants.items[operand & ~OPERAND_CONSTANT]);
        break;
    case 'l':
        buffer_add_text(&l->out, program_label(l->program, operand));
        break;
    case 'c':
        add_record(l, &l->program->records.items[operand]);
        break;
    case 'f':
        buffer_add_text(&l->out, program_text(l->program, operand));
        break;
    case 'p':
        add_procedure_name(l, operand);
        break;
    case 'x':
        buffer_add_text(&l->out, primitive_info(operand)->name);
        break;
    default:
        buffer_format(&l->out, "%s%u", kind == 'j' ? "@" : kind == 'n' ? "" : "r", operand);
    }
}

static void add_instruction(struct listing *l, const struct instruction *instruction, uint32_t at) {
    add_source_line(l, instruction->place);
    buffer_format(&l->out, "%5u  %-*s", at, instruction->count ? 9 : 0,
                  opcode_info(instruction->opcode)->name);
    const char *remark = "";
    for (uint32_t i = 0; i < instruction->count; i++) {
        char kind = operand_kind(instruction, i);
        if (kind == 't') {
            remark = program_text(l->program, instruction->operands[i]);
            continue;
        }
        buffer_add_text(&l->out, i ? ", " : " ");
        add_operand(l, kind, instruction->operands[i]);
    }
    buffer_format(&l->out, "%s%s\n", *remark ? "  ; " : "", remark);
}

void listing_print(const struct program *program, const struct sources *sources,
                   const struct sink *out) {
    struct listing l = {.program = program, .excerpts = {program, sources, NULL}};
    for (uint32_t i = 0; i < program->procedures.count; i++) {
        const struct procedure *procedure = &program->procedures.items[i];
        buffer_add_text(&l.out, i ? "\nprocedure " : "procedure ");
        add_procedure_name(&l, i);
        buffer_format(&l.out, ", arguments %u, registers %u", procedure->arity,
                      procedure->registers);
        if (procedure->constructs)
            buffer_add_text(&l.out, procedure->constructs == DATA_STAYING ? ", of values that stay"
                                                                          : ", of values");
        if (procedure->caller.line)
            buffer_format(&l.out, ", for %s:%u", program_text(program, procedure->caller.file),
                          procedure->caller.line);
        buffer_add_byte(&l.out, '\n');
        l.shown = (struct place){0};
        for (uint32_t at = 0; at < procedure->count; at++) {
            add_instruction(&l, &procedure_code(program, procedure)[at], at);
            sink_write(out, l.out.bytes, l.out.length);
            buffer_truncate(&l.out, 0);
        }
    }
    excerpts_free(&l.excerpts);
    buffer_free(&l.out);
}
