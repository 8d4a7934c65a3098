/* What crosses between sites as a shared cell (memory/shared.h), and so is copied no more.
 *
 * A long string is shared at once. Data costs more to share than to copy, so it is shared when it
 * crosses for the second time, if the first was in a large record: FLAG_CROSSED says so, at both
 * ends. The sender's own cells are then made to point at the shared ones. So sending a list or a
 * dict again, or one that was made from it, costs only as much as is new. */
#ifndef MACHINE_SITE_SHARING_H
#define MACHINE_SITE_SHARING_H

#include "machine/site/site.h"

enum { SHARED_STRING_BYTES = 4096, SHARED_RECORD_CELLS = 32 };

/* For each container of a large record, once it has been packed or unpacked. */
void note_crossing(const struct machine *m, value container);

static inline bool has_crossed(value cell) {
    const struct header *header = header_of(cell);
    return header->flags & FLAG_CROSSED && header->kind != CELL_CHANNEL;
}

/* These return a shared cell that is equal to the one given, and that the heap holds. The second is
 * for data that has crossed. It returns 0 if that leads to what can't be shared, such as a channel.
 */
value share_text(struct machine *m, value text);
value share_data(struct machine *m, value root);

#endif
