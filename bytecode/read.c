/* Reads a .tyb file. After the first fault every read yields zero, so that the code below need not
 * check each one. No count may exceed the bytes left, which bounds time and memory. */
#include "bytecode/liveness.h"
#include "bytecode/tyb.h"
#include "support/bytes.h"

struct reader {
    const unsigned char *next, *end;
    struct program *program;
    const char *fault;
    uint32_t version;
};

static uint32_t refuse(struct reader *r, const char *fault) {
    if (!r->fault)
        r->fault = fault;
    r->next = r->end;
    return 0;
}

static uint64_t get_wide(struct reader *r) {
    uint64_t number = 0;
    for (int shift = 0; shift < 64 && r->next < r->end; shift += 7) {
        unsigned byte = *r->next++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
    return refuse(r, "damaged: a number has no end");
}

static uint32_t get_number(struct reader *r) {
    uint64_t number = get_wide(r);
    return number <= INT32_MAX ? (uint32_t)number : refuse(r, "damaged: a number is too large");
}

/* A number that version 1 lacks. */
static uint32_t get_newer_number(struct reader *r) {
    return r->version > 1 ? get_number(r) : 0;
}

static uint32_t get_count(struct reader *r) {
    uint32_t count = get_number(r);
    return count <= (size_t)(r->end - r->next) ? count : refuse(r, "damaged: a list has no end");
}

static struct text get_text(struct reader *r) {
    uint32_t length = get_count(r);
    r->next += length;
    return (struct text){arena_copy(&r->program->arena, r->next - length, length), length};
}

static enum primitive get_primitive(struct reader *r) {
    struct text name = get_text(r);
    enum primitive primitive;
    if (!primitive_find(name.bytes, name.length, &primitive))
        return refuse(r, "it uses a primitive that this version lacks");
    return primitive;
}

static struct place get_place(struct reader *r) {
    struct place place;
    place.file = get_number(r);
    place.line = get_number(r);
    place.column = get_number(r);
    return place;
}

static struct label get_label(struct reader *r) {
    struct label label;
    label.name = get_number(r);
    label.form = get_newer_number(r);
    return label;
}

static void get_service(struct reader *r, struct constant *service) {
    service->text = get_number(r);
    service->method_count = get_count(r);
    service->methods =
        ARENA_ARRAY(&r->program->arena, struct service_method, service->method_count);
    for (uint32_t i = 0; i < service->method_count && !r->fault; i++) {
        service->methods[i].label = get_number(r);
        service->methods[i].primitive = get_primitive(r);
        if (service->methods[i].primitive == PRIMITIVE_host_call)
            service->methods[i].signature = get_number(r);
    }
}

static struct constant get_constant(struct reader *r) {
    struct constant constant = {.kind = get_number(r)};
    if (constant.kind == CONSTANT_INTEGER || constant.kind == CONSTANT_BOOLEAN ||
        constant.kind == CONSTANT_REAL || constant.kind == CONSTANT_NOTHING) {
        uint64_t doubled = get_wide(r);
        constant.number = (int64_t)(doubled & 1 ? ~(doubled >> 1) : doubled >> 1);
    } else if (constant.kind == CONSTANT_STRING || constant.kind == CONSTANT_FORM) {
        constant.text = get_number(r);
    } else if (constant.kind == CONSTANT_SERVICE) {
        get_service(r, &constant);
    } else {
        refuse(r, "it uses a kind of constant that this version lacks");
    }
    return constant;
}

static struct instruction get_instruction(struct reader *r) {
    uint32_t opcode = get_number(r);
    if (opcode >= (r->version > TYB_VERSION_PLAIN ? OPCODE_COUNT : OP_RECORD))
        opcode = refuse(r, "it uses an instruction that this version lacks");
    const struct opcode_info *info = opcode_info(opcode);
    struct instruction instruction = {.opcode = opcode, .place = get_place(r)};
    instruction.count = info->fixed + (info->format[info->fixed] ? get_count(r) : 0);
    instruction.operands = ARENA_ARRAY(&r->program->arena, uint32_t, instruction.count);
    for (uint32_t i = 0; i < instruction.count; i++) {
        int kind = i < info->fixed ? info->format[i] : 0;
        uint32_t operand = kind == 'x' ? get_primitive(r) : get_number(r);
        instruction.operands[i] = kind == 'v' ? operand >> 1 | operand << 31 : operand;
    }
    if (opcode == OP_SEND) {
        instruction.source = get_newer_number(r);
        instruction.hidden = get_newer_number(r) != 0;
    }
    return instruction;
}

static struct procedure get_procedure(struct reader *r) {
    struct procedure procedure = {.first = (uint32_t)r->program->instructions.count};
    procedure.name = get_number(r);
    procedure.form = get_newer_number(r);
    procedure.place = get_place(r);
    if (r->version > 1)
        procedure.caller = get_place(r);
    procedure.arity = get_number(r);
    procedure.written = get_number(r);
    procedure.registers = get_number(r);
    procedure.count = get_count(r);
    for (uint32_t i = 0; i < procedure.count && !r->fault; i++)
        VECTOR_PUSH(&r->program->instructions, get_instruction(r));
    return procedure;
}

static struct field_list get_record(struct reader *r) {
    struct field_list record = {.count = get_count(r)};
    record.fields = ARENA_ARRAY(&r->program->arena, uint32_t, record.count);
    for (uint32_t i = 0; i < record.count; i++)
        record.fields[i] = get_number(r);
    return record;
}

static void get_values(struct reader *r, struct program *program) {
    VECTOR_EACH (procedure, &program->procedures)
        procedure->constructs = get_number(r);
    for (uint32_t left = get_count(r); left > 0 && !r->fault; left--)
        VECTOR_PUSH(&program->records, get_record(r));
    program->default_label = get_number(r);
}

static void get_callers(struct reader *r, struct program *program) {
    for (uint32_t left = get_count(r); left > 0 && !r->fault; left--) {
        struct place place = get_place(r);
        VECTOR_PUSH(&program->calls, {place, get_number(r)});
    }
    VECTOR_EACH (instruction, &program->instructions) {
        instruction->callers = get_number(r);
        instruction->reply = get_number(r);
    }
}

/* A file is not trusted to say which registers are safe to follow. */
static const char *verify(struct program *program) {
    const char *fault = program_verify(program);
    for (size_t i = 0; !fault && program->calls.count && i < program->procedures.count; i++)
        liveness_drop_dead_replies(program, &program->procedures.items[i]);
    return fault;
}

/* Returns whether another follows. Only the first program of a version 3 file may say so. */
static bool get_program(struct reader *r, struct program *program) {
    uint32_t known = TYB_FLAG_OPTIMISED | TYB_FLAG_ORDERED | TYB_FLAG_SHORT_TURNS;
    if (r->version > TYB_VERSION_PLAIN && r->program == program)
        known |= TYB_FLAG_RELEASED_FOLLOWS;
    if (r->version > TYB_VERSION_PLAIN)
        known |= TYB_FLAG_CALLERS;
    r->program = program;
    uint32_t flags = get_number(r);
    if (flags & ~known)
        refuse(r, "it uses a flag that this version lacks");
    program->optimised = flags & TYB_FLAG_OPTIMISED;
    program->ordered = flags & TYB_FLAG_ORDERED;
    program->short_turns = flags & TYB_FLAG_SHORT_TURNS;
    for (uint32_t left = get_count(r); left > 0 && !r->fault; left--)
        VECTOR_PUSH(&program->texts, get_text(r));
    for (uint32_t left = get_count(r); left > 0 && !r->fault; left--)
        VECTOR_PUSH(&program->labels, get_label(r));
    for (uint32_t left = get_count(r); left > 0 && !r->fault; left--)
        VECTOR_PUSH(&program->constants, get_constant(r));
    for (uint32_t left = get_count(r); left > 0 && !r->fault; left--)
        VECTOR_PUSH(&program->procedures, get_procedure(r));
    if (r->version > TYB_VERSION_PLAIN)
        get_values(r, program);
    if (flags & known & TYB_FLAG_CALLERS)
        get_callers(r, program);
    return flags & known & TYB_FLAG_RELEASED_FOLLOWS;
}

static uint32_t get_field(const char *field) {
    uint32_t number = 0;
    for (int i = 0; i < 4; i++)
        number |= (uint32_t)(unsigned char)field[i] << 8 * i;
    return number;
}

static const char *check_header(const char *file, size_t length) {
    if (!bytes_start_with(file, length, TYB_MAGIC))
        return "not a .tyb file; tyco-compile makes one from a source file";
    if (length < TYB_HEADER_BYTES)
        return "damaged: the file is cut short";
    uint32_t version = get_field(file + TYB_VERSION_AT);
    if (version < 1 || version > TYB_VERSION_LATEST)
        return "its format version is unknown: it is damaged, or needs a newer tyco-machine";
    length -= TYB_HEADER_BYTES;
    if (get_field(file + TYB_LENGTH_AT) > length)
        return "damaged: the file is cut short";
    if (get_field(file + TYB_LENGTH_AT) < length)
        return "damaged: the file is longer than its header says";
    if (get_field(file + TYB_CHECKSUM_AT) != tyb_checksum(file + TYB_HEADER_BYTES, length))
        return "damaged: the checksum does not match";
    return NULL;
}

const char *tyb_read(const char *file, size_t length, struct program *program) {
    const char *fault = check_header(file, length);
    if (fault)
        return fault;
    const unsigned char *bytes = (const unsigned char *)file;
    struct reader r = {bytes + TYB_HEADER_BYTES, bytes + length, program, NULL,
                       get_field(file + TYB_VERSION_AT)};
    if (get_program(&r, program)) {
        program->released = ARENA_NEW(&program->arena, struct program);
        get_program(&r, program->released);
    }
    if (r.next != r.end)
        refuse(&r, "damaged: bytes follow the last procedure");
    fault = r.fault ? r.fault : verify(program);
    if (!fault && program->released)
        fault = verify(program->released);
    if (!fault && r.version == 1)
        program_migrate(program);
    return fault;
}
