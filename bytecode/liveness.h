/* Which registers of a procedure hold a value that may yet be read. */
#ifndef BYTECODE_LIVENESS_H
#define BYTECODE_LIVENESS_H

#include "bytecode/program.h"

/* A set of registers covers the whole frame, which may have so many words beyond its registers. */
enum { FRAME_EXTRA_WORDS = 9 };

struct liveness {
    struct arena arena;
    size_t words; /* in a set of registers */
    /* These three go by instruction. */
    bool *is_target;      /* of a jump or a wait, or the entry */
    uint64_t **before;    /* live before a target, or what follows a branch */
    uint64_t **suspended; /* live while a wait waits, or once a method's arguments are in */
};

/* Returns false if some register may be read before it is written. Free the result either way. */
bool liveness_analyse(const struct program *program, const struct procedure *procedure,
                      struct liveness *liveness);

/* Clears each instruction's `reply` unless that register is live there, and so safe to follow. */
void liveness_drop_dead_replies(struct program *program, const struct procedure *procedure);

void liveness_free(struct liveness *liveness);

#endif
