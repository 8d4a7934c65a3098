/* Sorts a program's channels into families: those that can flow to the same place are of one. A
 * send then probably meets an object that waits at a channel of its own family, however many others
 * know its label.
 *
 * This is type inference with no polymorphism. It loses track of a channel in a large procedure and
 * in most primitives, so its result is only good for guessing. */
#ifndef COMPILER_NATIVE_FAMILIES_H
#define COMPILER_NATIVE_FAMILIES_H

#include "compiler/native/plan.h"

/* Sets the `family` of each send and wait. That of a method is its last parameter's, if anything is
 * ever sent there, so it is 0 for most methods that have no reply channel. The live registers must
 * be known. */
void plan_families(struct plan *plan);

#endif
