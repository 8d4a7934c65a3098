/* The code that compares or prints a value, derived from its type. */
#ifndef COMPILER_ABCL_DERIVE_H
#define COMPILER_ABCL_DERIVE_H

#include "compiler/abcl/lowering.h"

struct ir_value *abcl_equal(struct lowering *l, struct abcl_type *type, flat a, flat b);
struct ir_value *abcl_text(struct lowering *l, struct abcl_type *type, flat value);

/* The strings one after another. `between` may be empty, and `more` NULL. */
struct ir_value *abcl_concatenate(struct lowering *l, struct ir_value *text, const char *between,
                                  struct ir_value *more);

#endif
