/* What native code calls when it leaves its fast paths. */
#ifndef MACHINE_NATIVE_SLOWLY_H
#define MACHINE_NATIVE_SLOWLY_H

#include "machine/core/machine.h"

/* Most of a C compiler's time goes on the copies of the functions marked so, so a piece that seldom
 * runs calls them instead. */
#ifdef COLD_PIECE
#define INLINE_IF_HOT static __attribute__((noinline, unused))
#else
#define INLINE_IF_HOT ALWAYS_INLINE
#endif

/* What a called function returns: the label of its answer and the first value, with the rest in the
 * machine's `arguments`. Or AWAITED, and a channel on which the answer is to come. */
struct answer {
    value value;
    uintptr_t label;
};

#define AWAITED UINTPTR_MAX

/* No value looks like this one, which stands for a channel that is yet to be made. */
#define NEW_REPLY UINT64_C(8)
#define NO_CHANNEL UINT64_C(0)

/* Saves a called function in a frame: `fp`, or a new one of so many words. The values of the
 * registers that are live at `pc` follow. The frame waits at the channel, or is ready if there is
 * none. Returns what the function must return if it still owes an answer. */
struct answer native_suspend(struct machine *m, struct frame *fp, size_t words,
                             const union code *pc, value channel, ...);

/* An `ask` with no values, out of line. */
struct answer native_question(struct machine *m, int32_t selector, value channel);

/* Calls whatever is at a channel. The machine's `arguments` hold all but the reply channel. */
struct answer native_ask(struct machine *m, const union code *selector, value channel,
                         size_t count);

/* Sends, for code that is too long to have them in line. The last takes any number of values, but
 * more slowly. */
#define SEND_PARAMETERS struct machine *m, const union code *selector, value channel, bool ends_body
void native_send0(SEND_PARAMETERS);
void native_send1(SEND_PARAMETERS, value a);
void native_send2(SEND_PARAMETERS, value a, value b);
void native_send3(SEND_PARAMETERS, value a, value b, value c);
void native_send4(SEND_PARAMETERS, value a, value b, value c, value d);
void native_send(SEND_PARAMETERS, unsigned count, ...);

void native_wait(struct machine *m, struct frame *frame, value channel, const union code *table);

/* Makes a frame of so many words, whose arguments follow. It waits at the channel, or is ready if
 * there is none. */
void native_spawn(struct machine *m, size_t words, const union code *pc, value channel,
                  unsigned count, ...);

/* The same, but in a site. `at` is the instruction's word of code. */
void native_launch(struct machine *m, const union code *at, value site, size_t words,
                   const union code *entry, unsigned count, ...);

value native_compare_strings(struct machine *m, const union code *at, value a, value b);

void *native_allocate(struct machine *m, struct header header) __attribute__((cold, nothrow));

/* A part of a large procedure. It returns the instruction to go on at, or ENDED. */
typedef int native_piece(struct machine *m, struct frame *fp, int at);
enum { ENDED = -1 };

struct frame *native_run_pieces(struct machine *m, struct frame *fp, native_piece *const *pieces,
                                int instructions_each);

#endif
