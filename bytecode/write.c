/* Writes a program as a .tyb file. Numbers in the body take seven bits a byte, low bits first. */
#include "bytecode/tyb.h"

#include <string.h>

static void put_number(struct buffer *file, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        buffer_add_byte(file, (int)(number & 0x7F) | 0x80);
    buffer_add_byte(file, (int)number);
}

static void put_bytes(struct buffer *file, const char *bytes, size_t length) {
    put_number(file, length);
    buffer_add(file, bytes, length);
}

static void put_primitive(struct buffer *file, enum primitive primitive) {
    const char *name = primitive_info(primitive)->name;
    put_bytes(file, name, strlen(name));
}

static void put_place(struct buffer *file, struct place place) {
    put_number(file, place.file);
    put_number(file, place.line);
    put_number(file, place.column);
}

static void put_constant(struct buffer *file, const struct constant *constant) {
    put_number(file, constant->kind);
    if (constant->kind == CONSTANT_STRING || constant->kind == CONSTANT_FORM ||
        constant->kind == CONSTANT_SERVICE) {
        put_number(file, constant->text);
    } else {
        uint64_t doubled = (uint64_t)constant->number << 1;
        put_number(file, constant->number < 0 ? ~doubled : doubled);
    }
    if (constant->kind != CONSTANT_SERVICE)
        return;
    put_number(file, constant->method_count);
    for (uint32_t i = 0; i < constant->method_count; i++) {
        put_number(file, constant->methods[i].label);
        put_primitive(file, constant->methods[i].primitive);
        if (constant->methods[i].primitive == PRIMITIVE_host_call)
            put_number(file, constant->methods[i].signature);
    }
}

static void put_instruction(struct buffer *file, const struct instruction *instruction) {
    const struct opcode_info *info = opcode_info(instruction->opcode);
    put_number(file, instruction->opcode);
    put_place(file, instruction->place);
    if (info->format[info->fixed])
        put_number(file, instruction->count - info->fixed);
    for (uint32_t i = 0; i < instruction->count; i++) {
        uint32_t operand = instruction->operands[i];
        if (operand_kind(instruction, i) == 'x')
            put_primitive(file, operand);
        else if (i < info->fixed && info->format[i] == 'v')
            put_number(file, operand << 1 | operand >> 31);
        else
            put_number(file, operand);
    }
    if (instruction->opcode == OP_SEND) {
        put_number(file, instruction->source);
        put_number(file, instruction->hidden);
    }
}

static void put_procedure(struct buffer *file, const struct program *program,
                          const struct procedure *procedure) {
    put_number(file, procedure->name);
    put_number(file, procedure->form);
    put_place(file, procedure->place);
    put_place(file, procedure->caller);
    put_number(file, procedure->arity);
    put_number(file, procedure->written);
    put_number(file, procedure->registers);
    put_number(file, procedure->count);
    for (uint32_t i = 0; i < procedure->count; i++)
        put_instruction(file, &procedure_code(program, procedure)[i]);
}

static void put_values(struct buffer *file, const struct program *program) {
    VECTOR_EACH (procedure, &program->procedures)
        put_number(file, procedure->constructs);
    put_number(file, program->records.count);
    VECTOR_EACH (record, &program->records) {
        put_number(file, record->count);
        for (uint32_t i = 0; i < record->count; i++)
            put_number(file, record->fields[i]);
    }
    put_number(file, program->default_label);
}

static void put_callers(struct buffer *file, const struct program *program) {
    put_number(file, program->calls.count);
    VECTOR_EACH (call, &program->calls) {
        put_place(file, call->place);
        put_number(file, call->outer);
    }
    VECTOR_EACH (instruction, &program->instructions) {
        put_number(file, instruction->callers);
        put_number(file, instruction->reply);
    }
}

static uint32_t version_for(const struct program *program) {
    bool latest = program->released || program->records.count || program->default_label ||
                  program->calls.count;
    VECTOR_EACH (procedure, &program->procedures)
        latest |= procedure->constructs != DATA_NONE;
    VECTOR_EACH (instruction, &program->instructions)
        latest |= instruction->opcode >= OP_RECORD;
    return latest ? TYB_VERSION_LATEST : TYB_VERSION_PLAIN;
}

static void put_program(struct buffer *file, const struct program *program, uint32_t version) {
    put_number(file, (program->optimised ? TYB_FLAG_OPTIMISED : 0) |
                         (program->ordered ? TYB_FLAG_ORDERED : 0) |
                         (program->short_turns ? TYB_FLAG_SHORT_TURNS : 0) |
                         (program->calls.count ? TYB_FLAG_CALLERS : 0) |
                         (program->released ? TYB_FLAG_RELEASED_FOLLOWS : 0));
    put_number(file, program->texts.count);
    VECTOR_EACH (text, &program->texts)
        put_bytes(file, text->bytes, text->length);
    put_number(file, program->labels.count);
    VECTOR_EACH (label, &program->labels) {
        put_number(file, label->name);
        put_number(file, label->form);
    }
    put_number(file, program->constants.count);
    VECTOR_EACH (constant, &program->constants)
        put_constant(file, constant);
    put_number(file, program->procedures.count);
    VECTOR_EACH (procedure, &program->procedures)
        put_procedure(file, program, procedure);
    if (version > TYB_VERSION_PLAIN)
        put_values(file, program);
    if (program->calls.count)
        put_callers(file, program);
}

static void set_field(char *field, uint32_t number) {
    for (int i = 0; i < 4; i++)
        field[i] = (char)(number >> 8 * i);
}

uint32_t tyb_checksum(const char *bytes, size_t length) {
    uint32_t table[256], crc = UINT32_MAX;
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xEDB88320U : 0);
    }
    for (size_t i = 0; i < length; i++)
        crc = crc >> 8 ^ table[(crc ^ (unsigned char)bytes[i]) & 0xFF];
    return ~crc;
}

void tyb_seal(char *file, size_t length) {
    length -= TYB_HEADER_BYTES;
    set_field(file + TYB_LENGTH_AT, (uint32_t)length);
    set_field(file + TYB_CHECKSUM_AT, tyb_checksum(file + TYB_HEADER_BYTES, length));
}

void tyb_write(const struct program *program, struct buffer *file) {
    char header[TYB_HEADER_BYTES] = TYB_MAGIC;
    uint32_t version = version_for(program);
    set_field(header + TYB_VERSION_AT, version);
    buffer_add(file, header, sizeof header);
    put_program(file, program, version);
    if (program->released)
        put_program(file, program->released, version);
    tyb_seal(file->bytes, file->length);
}
