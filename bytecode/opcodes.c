#include "bytecode/opcodes.h"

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
