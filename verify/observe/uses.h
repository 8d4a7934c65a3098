/* What the code may yet do with each value that a frame or a message holds, and what each wait is
 * for. It is worked out once, from the program.
 *
 * A value's uses include those of whatever it is passed on to. One that goes into an array, a dict
 * or a tuple has the uses of every value that the code takes out of any. To read a value in any
 * other way, as to compare it or to read a record's field, counts as sending to it. */
#ifndef VERIFY_OBSERVE_USES_H
#define VERIFY_OBSERVE_USES_H

#include "verify/observe/observer.h"

enum { USE_SEND = 1, USE_WAIT = 2, USE_ANY = USE_SEND | USE_WAIT };

enum wait_kind {
    WAIT_IDLE,     /* a server's, at the start of a definition */
    WAIT_REPLY,    /* for a reply that should come */
    WAIT_PART_WAY, /* inside a method, or after a call that takes a message: it can deadlock */
    WAIT_GOAL,     /* that of an open goal */
};

struct uses;

struct uses *uses_find(const struct observer *o);

/* The same, except that to compare or print a value does not count as sending to it. */
const struct uses *uses_strict(const struct uses *uses);

/* `waits` is whether the frame is an object, and `place` is one of its live registers. */
unsigned uses_in_frame(const struct uses *uses, const struct frame *frame, bool waits,
                       const value *place);
unsigned uses_in_message(const struct uses *uses, const struct message *message, size_t index);

/* The same for a register, just before an instruction. */
unsigned uses_before(const struct uses *uses, const struct instruction *at, size_t index);

/* The same for an item of any cell. That of a variant or a record has the uses that any code has
 * for that item of its label, or for that field. */
unsigned uses_in_cell(const struct uses *uses, value cell, size_t index);

/* What an instruction may do with the register that it reads as its operand `i`. */
unsigned uses_of_operand(const struct uses *uses, const struct instruction *at, uint32_t i);

/* The slot by which a message with that label selects its method. */
uint32_t uses_slot(const struct uses *uses, uint32_t label);

/* Whether the wait is that of ABCL/ST's wait-for. */
bool uses_is_selective(const struct uses *uses, const struct instruction *wait);

enum wait_kind uses_wait_kind(const struct uses *uses, const struct instruction *wait);

/* The kind of a waiting object's wait; but a goal that has been met is idle. */
enum wait_kind uses_object_kind(const struct uses *uses, const struct frame *object);

/* Which register of a goal's object holds its text, or GOAL_MET. */
uint32_t goal_register(const struct image *image, const struct frame *object);

enum { GOAL_MET = 0 };

#endif
