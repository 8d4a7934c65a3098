/* The library as it was released, which only `u` and `f` schedules need.
 *
 * Such a schedule counts every step of a run, the library's too, so it fits only the definitions
 * that it was made with. The library's folder keeps those apart:
 *
 *     map.tyco                    what programs import, and what is searched
 *     released/map.tyco.frozen    the same module as released; no import can name that suffix
 *     released/superseded         the definitions whose steps are no longer the released ones
 *
 * The releases also made an object of each variant and list, whose steps count too. So an
 * unoptimised program that makes data, or reaches a superseded definition, is compiled a second
 * time: with such objects, and with each module's frozen text in place of its own. The result is
 * the program's `released`. */
#ifndef COMPILER_RELEASED_H
#define COMPILER_RELEASED_H

#include "compiler/imports.h"
#include "compiler/ir/ir.h"

/* Adds a module's frozen text to `text`. `module` is its path within the library. Returns false if
 * no release had it. */
bool released_read(const struct search_path *path, const char *module, struct buffer *text);

/* Whether the program would take other steps with the released library. What it cannot reach must
 * have been dropped. */
bool released_differs(const struct search_path *path, const struct ir_program *ir);

#endif
