/* Who was last given each channel, in a narrated replay. A reply that never comes has often been
 * dropped, and then nothing that is left of the run says by whom. */
#ifndef VERIFY_OBSERVE_RECEIPTS_H
#define VERIFY_OBSERVE_RECEIPTS_H

#include "verify/observe/observer.h"

struct receipt {
    uint32_t lane;
    const struct instruction *at; /* NULL if nobody was given it, or its last message was lost */
};

/* For a frame that has just met a message with those arguments, or NULL if the message is lost. */
void receipts_note_message(struct observer *o, const struct frame *taker, const value *arguments,
                           size_t count);

/* For a frame that a spawn has started. It counts only for channels that no message has carried. */
void receipts_note_start(struct observer *o, const struct frame *frame, size_t count);

struct receipt receipts_find(const struct observer *o, const struct named_channel *channel);

#endif
