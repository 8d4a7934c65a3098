#include "bytecode/opcodes.h"

#include <stddef.h>
#include <string.h>

#define HAS_LIST(format) \
    (sizeof(format) > 1 && (format)[sizeof(format) > 1 ? sizeof(format) - 2 : 0] < 'a')

const struct opcode_info *opcode_info(enum opcode opcode) {
    static const struct opcode_info table[] = {
#define X(enumerator, name, format, continues) \
    {name, format, sizeof(format) - 1 - HAS_LIST(format), continues},
        OPCODES(X)
#undef X
    };
    return &table[opcode];
}

enum data_shape variant_shape(const char *label, unsigned count) {
    if (count == 2 && strcmp(label, "cons") == 0)
        return DATA_SHAPE_CONS;
    if (count == 0 && strcmp(label, "nil") == 0)
        return DATA_SHAPE_NIL;
    return strcmp(label, "val") == 0 ? DATA_SHAPE_TUPLE : DATA_SHAPE_VARIANT;
}

struct comparison {
    enum opcode opcode, opposite, mirrored, branch;
};

/* The row of a comparison or of its branch, or NULL for any other opcode. */
static const struct comparison *find_comparison(enum opcode opcode) {
    static const struct comparison table[] = {
        {OP_EQ, OP_NE, OP_EQ, OP_JEQ}, {OP_NE, OP_EQ, OP_NE, OP_JNE}, {OP_LT, OP_GE, OP_GT, OP_JLT},
        {OP_GE, OP_LT, OP_LE, OP_JGE}, {OP_GT, OP_LE, OP_LT, OP_JGT}, {OP_LE, OP_GT, OP_GE, OP_JLE},
    };
    for (size_t i = 0; i < sizeof table / sizeof *table; i++)
        if (table[i].opcode == opcode || table[i].branch == opcode)
            return &table[i];
    return NULL;
}

bool opcode_is_comparison(enum opcode opcode) {
    const struct comparison *row = find_comparison(opcode);
    return row && row->opcode == opcode;
}

bool opcode_is_branch(enum opcode opcode) {
    const struct comparison *row = find_comparison(opcode);
    return row && row->branch == opcode;
}

enum opcode comparison_opposite(enum opcode comparison) {
    return find_comparison(comparison)->opposite;
}

enum opcode comparison_mirrored(enum opcode comparison) {
    return find_comparison(comparison)->mirrored;
}

enum opcode comparison_jump(enum opcode comparison) {
    return find_comparison(comparison)->branch;
}

enum opcode branch_comparison(enum opcode branch) {
    return find_comparison(branch)->opcode;
}
