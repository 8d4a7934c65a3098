/* The texts, labels and constants of the program being emitted, each stored once and numbered in
 * order of first use. */
#ifndef COMPILER_BYTECODE_POOL_H
#define COMPILER_BYTECODE_POOL_H

#include "bytecode/program.h"
#include "compiler/ir/ir.h"

struct pool {
    struct ir_program *ir;
    struct session *session;
    struct program *program;
    bool keep_folders; /* in the names of source files */
    struct table texts, labels, files, records,
        constants[IR_SERVICE + 1]; /* each to its index plus one */
};

/* A NULL symbol is the empty text. */
uint32_t pool_text(struct pool *pool, const struct symbol *symbol);
optional_text pool_optional_text(struct pool *pool, const struct symbol *symbol); /* NULL is none */
uint32_t pool_label(struct pool *pool, const struct ir_label *label);
uint32_t pool_record(struct pool *pool, const struct ir_fields *fields);
uint32_t pool_constant(struct pool *pool, const struct ir_value *value);
struct place pool_place(struct pool *pool, struct span span);
void pool_free(struct pool *pool);

#endif
