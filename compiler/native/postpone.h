/* Sends that become C calls although nobody awaits them there.
 *
 * A receiver may start only when the sender's body has ended. So if all that the body still does is
 * to compute and to start its procedure again, a send that finds its object waiting is postponed to
 * that end, and made as a call. That spares a message or a trip through the scheduler.
 *
 *     counter!add[i] | Count[counter, i + 1]      The method is *told*: it runs between two laps.
 *     store!get[k, reply] | Proxy[self, n + 1]    The call is *forwarded*, once Proxy waits again,
 *                                                 so its reply channel is never made. */
#ifndef COMPILER_NATIVE_POSTPONE_H
#define COMPILER_NATIVE_POSTPONE_H

#include "compiler/native/text.h"

/* Whether a called method could forward the instruction, if that passes its reply channel on. */
bool unit_may_forward(const struct unit *u, uint32_t at);

/* Chooses the methods that are told. Those that are called must be known already. */
void plan_tellings(struct plan *plan);

/* At a send, before the C that makes it in the usual way. */
void write_telling(struct writer *w, const struct instruction *send);

/* At the spawn that starts the procedure again. */
void write_told_call(struct writer *w);

/* At an instruction that needs the reply channel, before that is made. */
void write_forwarding(struct writer *w);

/* Where a called method returns. */
void write_forwarded_calls(struct writer *w);

#endif
