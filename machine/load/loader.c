/* Lays out threaded code: for each procedure its entry, its steps, and the method tables with the
 * liveness sets that the collector reads. Addresses are filled in at the end. */
#include "machine/load/loader.h"

#include "bytecode/labels.h"
#include "bytecode/main_process.h"
#include "machine/load/assembler.h"
#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "support/memory.h"
#include "support/real.h"

_Static_assert(OBSERVED_FRAME_WORDS + IGNORED_ARGUMENTS <= FRAME_EXTRA_WORDS,
               "the marks and the spare registers");

/* Messages hold an index into the code, in 31 bits. */
enum { MAX_CODE_WORDS = 1 << 28 };

/* A constant is marked for good, so no collector ever looks into it. */
static void *new_constant(struct image *image, enum cell_kind kind, size_t words) {
    struct header *cell = arena_allocate(&image->cells, words * sizeof(value));
    *cell = (struct header){(uint8_t)kind, FLAG_CLEAN | FLAG_MARKED,
                            words <= UINT16_MAX ? (uint16_t)words : 0, 0};
    return cell;
}

static value load_string(struct image *image, struct text text) {
    struct string *string = new_constant(image, CELL_STRING, string_words(text.length));
    string->header.extra = (int32_t)text.length;
    memcpy(string->bytes, text.bytes, text.length);
    return value_of_cell(string);
}

static value load_service(struct image *image, const struct constant *service,
                          const uint32_t *slots) {
    uint32_t length = 1;
    for (uint32_t i = 0; i < service->method_count; i++)
        if (slots[service->methods[i].label] >= length)
            length = slots[service->methods[i].label] + 1;
    struct service_table *table = new_constant(
        image, CELL_STRING, WORDS_FOR(sizeof *table + length * sizeof *table->primitives));
    table->name = service->text;
    table->constant = (uint32_t)(service - image->program->constants.items);
    for (uint32_t i = 0; i < service->method_count; i++)
        table->primitives[slots[service->methods[i].label]] = service->methods[i].primitive;
    struct channel *channel = new_constant(image, CELL_CHANNEL, CHANNEL_WORDS);
    channel->header.extra = CHANNEL_SERVICE;
    channel->last = (struct cell *)table;
    return value_of_cell(channel);
}

static value load_real(struct image *image, int64_t bits) {
    value packed = real_pack(real_from_bits(bits));
    if (value_is_small_real(packed))
        return packed;
    struct real *real = new_constant(image, CELL_REAL, WORDS_FOR(sizeof *real));
    real->number = real_from_bits(bits);
    return value_of_cell(real);
}

static value load_constant(struct image *image, const uint32_t *slots, const struct constant *c) {
    switch (c->kind) {
    case CONSTANT_INTEGER:
        return value_of_integer(c->number);
    case CONSTANT_BOOLEAN:
        return value_of_boolean(c->number);
    case CONSTANT_NOTHING:
        return 0;
    case CONSTANT_FORM:
        return value_of_form(c->text);
    case CONSTANT_REAL:
        return load_real(image, c->number);
    case CONSTANT_STRING:
        return load_string(image, image->program->texts.items[c->text]);
    default:
        return load_service(image, c, slots);
    }
}

static void load_constants(struct image *image, const uint32_t *slots) {
    const struct program *program = image->program;
    image->constants = memory_allocate(program->constants.count, sizeof *image->constants);
    for (size_t i = 0; i < program->constants.count; i++)
        image->constants[i] = load_constant(image, slots, &program->constants.items[i]);
}

void image_load_constants(struct image *image, const struct program *program) {
    uint32_t *slots = labels_colour(program);
    image->program = program;
    load_constants(image, slots);
    memory_free(slots);
}

static struct header frame_header(const struct assembler *a, const struct procedure *procedure) {
    uint32_t spare = procedure_spare_registers(a->program, procedure);
    return (struct header){CELL_FRAME, 0,
                           (uint16_t)(FRAME_WORDS + procedure->registers + spare +
                                      (a->plain ? OBSERVED_FRAME_WORDS : 0)),
                           0};
}

static size_t words_allocated(const struct assembler *a, const struct instruction *instruction) {
    if (instruction->opcode == OP_SPAWN || instruction->opcode == OP_PLACE)
        return a->frames[instruction->operands[SPAWN_PROCEDURE]].words;
    if (instruction->opcode == OP_TUPLE)
        return instruction->count;
    if (instruction->opcode == OP_DATA || instruction->opcode == OP_RECORD)
        return data_words(list_length(instruction));
    if (instruction->opcode == OP_SEND)
        return message_words(instruction->count - opcode_info(OP_SEND)->fixed);
    return instruction->opcode == OP_NEW ? CHANNEL_WORDS : 0;
}

/* The most that any body of the procedure allocates: a body runs from the entry or a method, and
 * never past the start of another method. */
static size_t body_words(const struct assembler *a) {
    const struct instruction *code = procedure_code(a->program, a->procedure);
    size_t *need = memory_allocate(a->procedure->count, sizeof *need), most = 0;
    for (uint32_t at = a->procedure->count; at-- > 0;) {
        size_t after = opcode_info(code[at].opcode)->continues ? need[at + 1] : 0;
        for (uint32_t i = 0; code[at].opcode != OP_WAIT && i < code[at].count; i++)
            if (operand_kind(&code[at], i) == 'j' && need[code[at].operands[i]] > after)
                after = need[code[at].operands[i]];
        need[at] = after + words_allocated(a, &code[at]);
        most = need[at] > most ? need[at] : most;
    }
    memory_free(need);
    return most;
}

static void add_resumption(struct assembler *a, const uint64_t *live, uint32_t first_argument) {
    a->uncharged = 0;
    for (size_t word = a->liveness.words; word-- > 0;)
        assemble(a, (union code){.constant = live[word]});
    assemble_number(a, register_offset(first_argument));
}

/* A trace shows all the arguments of a body, so the collector must keep even the unused ones. */
static void keep_arguments(const struct assembler *a, uint64_t *live, uint32_t first,
                           uint32_t count) {
    for (uint32_t index = first; a->narrated && index < first + count; index++)
        live[index / LIVE_BITS] |= UINT64_C(1) << index % LIVE_BITS;
}

static void add_table(struct assembler *a, const struct instruction *code, uint32_t at) {
    a->origin = a->procedure->first + at;
    add_resumption(a, a->liveness.suspended[at], 0);
    size_t table = a->landmarks[a->origin][LANDMARK_TABLE] = a->code.count;
    bool open = wait_has_default(a->program, code, &code[at]);
    if (!open)
        assemble_number(a, 0);
    for (uint32_t slot = 0; open && slot < a->slot_count; slot++) /* later links override these */
        assemble_link(a, a->procedure->first + code[at].operands[code[at].count - 1],
                      LANDMARK_STEP);
    for (uint32_t i = WAIT_METHODS; i < code[at].count - open; i++) {
        uint32_t method = code[at].operands[i];
        size_t word = table + a->slots[code[method].operands[METHOD_LABEL]];
        while (a->code.count <= word)
            assemble_number(a, 0);
        VECTOR_PUSH(&a->links, {word, a->procedure->first + method, LANDMARK_STEP});
    }
}

static void add_steps(struct assembler *a, const struct instruction *code) {
    const struct procedure *procedure = a->procedure;
    a->origin = procedure->first;
    keep_arguments(a, a->liveness.before[0], 0, procedure->arity);
    add_resumption(a, a->liveness.before[0], 0);
    for (uint32_t at = 0; at < procedure->count && a->code.count < MAX_CODE_WORDS;) {
        a->origin = procedure->first + at;
        bool is_method = code[at].opcode == OP_METHOD;
        if (is_method) {
            keep_arguments(a, a->liveness.suspended[at], code[at].operands[METHOD_FIRST],
                           code[at].operands[METHOD_COUNT]);
            add_resumption(a, a->liveness.suspended[at], method_first_register(a, &code[at]));
        }
        a->landmarks[a->origin][LANDMARK_STEP] = a->code.count;
        a->landmarks[a->origin][LANDMARK_PLACED] = a->steps.count;
        if (is_method)
            select_note(a, 0);
        at += is_method ? 1 : select_steps(a, at);
    }
}

static const char *add_procedure(struct assembler *a, struct image *image) {
    const struct instruction *code = procedure_code(a->program, a->procedure);
    bool sound = liveness_analyse(a->program, a->procedure, &a->liveness);
    if (sound) {
        add_steps(a, code);
        for (uint32_t at = 0; at < a->procedure->count && a->code.count < MAX_CODE_WORDS; at++)
            if (code[at].opcode == OP_WAIT)
                add_table(a, code, at);
        size_t words = body_words(a);
        image->body_words = words > image->body_words ? words : image->body_words;
    }
    liveness_free(&a->liveness);
    if (!sound)
        return "damaged: a register is read before it is written";
    return a->code.count < MAX_CODE_WORDS ? NULL : "the program is too large to load";
}

/* Lays out a struct constructor, unless the procedure has one. */
static void add_constructor(struct assembler *a, uint32_t index) {
    const struct procedure *procedure = &a->program->procedures.items[index];
    const struct instruction *code = procedure_code(a->program, procedure);
    uint32_t label = code[CONSTRUCTOR_ANSWER].operands[SEND_LABEL];
    const char *name = program_label(a->program, label);
    if (a->constructors[index])
        return;
    a->constructors[index] = (int32_t)a->code.count;
    if (procedure->constructs)
        VECTOR_PUSH(&a->value_constructors, a->constructors[index]);
    a->asks_data[code[CONSTRUCTOR_METHOD].operands[METHOD_LABEL]] = true;
    a->answered[label] = true;
    a->origin = procedure->first + CONSTRUCTOR_ANSWER;
    assemble_number(a, a->slots[label]);
    assemble_number(a, label);
    assemble_number(a, procedure->arity - 1);
    assemble_number(a, procedure->constructs ? procedure->constructs : DATA_OBJECT);
    assemble_number(a, variant_shape(name, procedure->arity - 1));
    assemble(a, (union code){.body = arena_copy(a->arena, &name, sizeof name)});
    assemble(a, (union code){.header = a->frames[index]});
    assemble_link(a, procedure->first, LANDMARK_STEP);
    assemble_link(a, procedure->first + CONSTRUCTOR_WAIT, LANDMARK_TABLE);
}

static void add_record(struct assembler *a, uint32_t index) {
    const struct field_list *record = &a->program->records.items[index];
    size_t start = a->code.count, offsets = start + CONSTRUCTOR_WORDS;
    a->records[index] = (int32_t)start;
    const char **names = ARENA_ARRAY(a->arena, const char *, record->count);
    VECTOR_PUSH(&a->value_constructors, a->records[index]);
    while (a->code.count < offsets)
        assemble_number(a, 0);
    *(struct constructor *)&a->code.items[start] =
        (struct constructor){.label.number = index,
                             .count.number = record->count,
                             .kind.number = DATA_RECORD,
                             .shape.number = DATA_SHAPE_RECORD,
                             .names.body = names};
    for (uint32_t i = 0; i < record->count; i++) {
        struct field_place place = a->fields[record->fields[i]];
        names[i] = program_text(a->program, record->fields[i]);
        if (!place.varies)
            continue;
        while (a->code.count <= offsets + place.index)
            assemble_number(a, item_offset(0));
        a->code.items[offsets + place.index].number = item_offset(i);
    }
}

static const char *add_program(struct assembler *a, struct image *image) {
    const struct program *program = a->program;
    if (!a->slots)
        return "damaged: an object has the same label twice";
    load_constants(image, a->slots);
    a->constants = image->constants;
    for (size_t i = 0; i < program->procedures.count; i++)
        a->frames[i] = frame_header(a, &program->procedures.items[i]);
    image->reply_selector = (int32_t)a->code.count;
    for (uint32_t label = 0, count = labels_sent_by_machine(program); label < count; label++)
        assemble_number(a, a->slots[label]);
    a->slot_count = labels_slot_count(program, a->slots);
    for (uint32_t i = 0; i < program->records.count && a->code.count < MAX_CODE_WORDS; i++)
        add_record(a, i);
    for (uint32_t i = 0; i < program->procedures.count; i++)
        if (program->procedures.items[i].constructs)
            add_constructor(a, i);
    VECTOR_EACH (instruction, &program->instructions)
        if (instruction->opcode == OP_DATA)
            add_constructor(a, instruction->operands[DATA_PROCEDURE]);
    VECTOR_EACH (procedure, &program->procedures) {
        a->procedure = procedure;
        const char *fault = add_procedure(a, image);
        if (fault)
            return fault;
    }
    a->origin = 0;
    for (uint32_t spare = labels_spare_words(program); spare > 0; spare--)
        assemble_number(a, 0);
    VECTOR_EACH (link, &a->links)
        a->code.items[link->word].to =
            &a->code.items[a->landmarks[link->instruction][link->landmark]];
    if (!a->plain)
        sequences_join(a);
    image->start = &a->code.items[a->landmarks[0][LANDMARK_STEP]];
    image->start_header = a->frames[0];
    return NULL;
}

const char *image_load(struct image *image, const struct program *program,
                       struct load_options options) {
    struct assembler a = {
        .program = program, .bodies = options.bodies, .slots = labels_colour(program)};
    a.is_main = options.notes_awaiting ? program_main_process(program) : NULL;
    a.plain = image->is_observed = options.observed;
    a.narrated = options.narrated;
    a.frames = memory_allocate(program->procedures.count, sizeof *a.frames);
    a.constructors = memory_allocate(program->procedures.count, sizeof *a.constructors);
    a.arena = &image->cells;
    a.fields = fields_place(program);
    a.records = memory_allocate(program->records.count, sizeof *a.records);
    a.asks_data = memory_allocate(program->labels.count, sizeof *a.asks_data);
    a.answered = memory_allocate(program->labels.count, sizeof *a.answered);
    a.landmarks = memory_allocate(program->instructions.count, sizeof *a.landmarks);
    replies_find(program, &a.replies);
    image->program = program;
    const char *fault = add_program(&a, image);
    image->code = a.code.items;
    image->origins = a.origins.items;
    image->length = a.code.count;
    image->constructors = a.value_constructors.items;
    image->constructor_count = a.value_constructors.count;
    memory_free(a.fields);
    memory_free(a.records);
    replies_free(&a.replies);
    memory_free(a.slots);
    memory_free(a.is_main);
    memory_free(a.frames);
    memory_free(a.constructors);
    memory_free(a.asks_data);
    memory_free(a.landmarks);
    memory_free(a.answered);
    VECTOR_FREE(&a.links);
    VECTOR_FREE(&a.steps);
    return fault;
}
