/* Variants and records in the intermediate form: their constructors, and the statements that make
 * and read them. */
#include "compiler/ir/ir.h"

#include <stdlib.h>
#include <string.h>

struct ir_definition *ir_define_constructor(struct ir_program *ir, struct span span,
                                            enum data_kind kind, const struct ir_label *asked,
                                            const struct ir_label *answer, uint32_t count) {
    struct ir_definition *c = ir_define(ir, answer->name, span, 1 + count);
    struct ir_value **parameters = c->body.parameters;
    struct ir_arm *method = ir_receive(ir, &c->body, span, *parameters, asked, 1, NULL);
    ir_send(ir, method, span, *method->parameters, answer, parameters + 1, count);
    ir_instantiate(ir, method, span, c, parameters);
    c->constructs = kind;
    return c;
}

static struct ir_definition *variant_constructor(struct ir_program *ir, struct span span,
                                                 const struct symbol *label, uint32_t count,
                                                 bool stays) {
    union table_value *known = table_at(&ir->variants, table_pair(label->id, 2 * count + stays));
    if (!known->pointer)
        known->pointer =
            ir_define_constructor(ir, span, stays ? DATA_STAYING : DATA_VARIANT,
                                  ir_plain_label(ir, NULL), ir_label(ir, label, NULL), count);
    return known->pointer;
}

void ir_require_variant(struct ir_program *ir, struct span span, const struct symbol *label,
                        uint32_t count) {
    variant_constructor(ir, span, label, count, false)->required = true;
}

static struct ir_statement *append(struct ir_program *ir, struct ir_arm *arm, enum ir_kind kind,
                                   struct span span, uint32_t count) {
    struct ir_statement *s = ir_append(arm, ir_statement(ir, kind, span, count));
    s->result = ir_variable(ir);
    return s;
}

struct ir_value *ir_data(struct ir_program *ir, struct ir_arm *arm, struct span span,
                         const struct symbol *label, struct ir_value *const *values, uint32_t count,
                         bool stays) {
    struct ir_statement *s = append(ir, arm, IR_DATA, span, count);
    s->definition = variant_constructor(ir, span, label, count, stays);
    for (uint32_t i = 0; i < count; i++)
        s->operands[i] = values[i];
    return s->result;
}

void ir_answer_as(struct ir_program *ir, struct ir_statement *send, struct ir_value *reply,
                  const struct ir_statement *data) {
    send->label = ir_label(ir, data->definition->name, NULL);
    send->count = IR_SENT_VALUES + data->count;
    send->operands = ir_values(ir, send->count);
    send->operands[IR_CHANNEL] = reply;
    for (uint32_t i = 0; i < data->count; i++)
        send->operands[IR_SENT_VALUES + i] = data->operands[i];
}

static int by_bytes(const void *left, const void *right) {
    return strcmp((*(const struct symbol *const *)left)->text,
                  (*(const struct symbol *const *)right)->text);
}

/* Equal sets of names give the same address. */
static const struct ir_fields *fields_named(struct ir_program *ir,
                                            const struct symbol *const *names, uint32_t count) {
    size_t bytes = count * sizeof(const struct symbol *);
    const struct symbol **sorted = ARENA_ARRAY(&ir->session->arena, const struct symbol *, count);
    uint64_t key = count;
    for (uint32_t i = 0; i < count; i++)
        sorted[i] = names[i];
    qsort(sorted, count, sizeof(const struct symbol *), by_bytes);
    for (uint32_t i = 0; i < count; i++)
        key = hash_number(key) + sorted[i]->id;
    for (;; key++) {
        union table_value *known = table_at(&ir->fields, key);
        const struct ir_fields *found = known->pointer;
        if (!found)
            return known->pointer = arena_copy(&ir->session->arena,
                                               &(struct ir_fields){count, sorted}, sizeof *found);
        if (found->count == count && memcmp(found->names, sorted, bytes) == 0)
            return found;
    }
}

uint32_t ir_field_index(const struct ir_fields *fields, const struct symbol *name) {
    const struct symbol *const *found =
        bsearch(&name, fields->names, fields->count, sizeof(const struct symbol *), by_bytes);
    return found ? (uint32_t)(found - fields->names) : fields->count;
}

void ir_require_record(struct ir_program *ir, const struct symbol *const *names, uint32_t count) {
    VECTOR_PUSH(&ir->required_records, fields_named(ir, names, count));
}

/* The values become the statement's last operands, in the order of their names. */
static void set_fields(struct ir_program *ir, struct ir_statement *s,
                       const struct symbol *const *names, struct ir_value *const *values,
                       uint32_t count) {
    s->fields = fields_named(ir, names, count);
    for (uint32_t i = 0; i < count; i++)
        s->operands[s->count - count + ir_field_index(s->fields, names[i])] = values[i];
}

struct ir_value *ir_record(struct ir_program *ir, struct ir_arm *arm, struct span span,
                           const struct symbol *const *names, struct ir_value *const *values,
                           uint32_t count) {
    struct ir_statement *s = append(ir, arm, IR_RECORD, span, count);
    set_fields(ir, s, names, values, count);
    return s->result;
}

struct ir_value *ir_field(struct ir_program *ir, struct ir_arm *arm, struct span span,
                          struct ir_value *record, const struct symbol *name) {
    struct ir_statement *s = append(ir, arm, IR_FIELD, span, 1);
    s->operands[IR_SUBJECT] = record;
    s->field = name;
    return s->result;
}

struct ir_value *ir_with(struct ir_program *ir, struct ir_arm *arm, struct span span,
                         struct ir_value *record, const struct symbol *const *names,
                         struct ir_value *const *values, uint32_t count) {
    struct ir_statement *s = append(ir, arm, IR_WITH, span, IR_NEW_FIELDS + count);
    s->operands[IR_SUBJECT] = record;
    set_fields(ir, s, names, values, count);
    return s->result;
}
