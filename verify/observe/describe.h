/* The machine's things in the words of the source. Each function adds to a buffer. */
#ifndef VERIFY_OBSERVE_DESCRIBE_H
#define VERIFY_OBSERVE_DESCRIBE_H

#include "verify/observe/observer.h"

void describe_place(const struct observer *o, struct place place, struct buffer *out);

/* "c" for the first channel of that name, then "c#2" and so on. */
void describe_channel(const struct observer *o, uint32_t name, uint32_t number, struct buffer *out);

void describe_value(const struct observer *o, value v, struct buffer *out);

/* "label[a, b]", unless the label has a form. `send` may be NULL. A reply channel that the source
 * does not show is left out, as is the label of a plain message. */
void describe_message(const struct observer *o, uint32_t label, const struct instruction *send,
                      const value *arguments, size_t count, struct buffer *out);

/* "Name[a, b]", likewise. */
void describe_instantiation(const struct observer *o, const struct instruction *spawn,
                            const value *arguments, struct buffer *out);

/* "label[...]", for a message whose arguments are no longer known. */
void describe_send(const struct observer *o, const struct instruction *send, struct buffer *out);

/* The message that has made the frame ready to run that method. `send` may be NULL. */
void describe_taken(const struct observer *o, const struct frame *frame,
                    const struct instruction *method, const struct instruction *send,
                    struct buffer *out);

/* The wait of the `let` or the like that this send or spawn belongs to, or NULL. */
const struct instruction *awaited_by(const struct observer *o, const struct instruction *call);

#endif
