/* The random schedule of --seed. After each body, all frames that are ready are taken from the
 * scheduler, and one of them is drawn to run next.
 *
 * With sites a site is drawn first. That happens only when all parcels have been delivered, and no
 * draw depends on the order in which sites have had their slices for that. So the run is the same
 * whatever the collector does, and whether or not it is traced. */
#ifndef VERIFY_OBSERVE_LOTS_H
#define VERIFY_OBSERVE_LOTS_H

#include "machine/core/machine.h"

/* The frames of one site; its scheduler's `withheld` counts them. It must not move. */
struct site_lots {
    struct tuple *frames; /* an array, and a root */
    bool is_listed;       /* among the `sites` of the lots */
};

struct lots {
    uint64_t state;
    VECTOR(uint32_t) sites; /* the numbers of those that have, or lately had, a ready frame */
    size_t settled;         /* how many of them were there at the last draw */
};

void lots_init(struct machine *m, struct site_lots *own);

/* Takes the frames that are ready from a site's scheduler. */
void lots_gather(struct machine *m, struct site_lots *own);

/* Hands one of those back, if there is any. */
void lots_draw_frame(struct lots *lots, struct machine *m, struct site_lots *own);

/* Draws a place in `sites`, which must not be empty. */
uint32_t *lots_draw_site(struct lots *lots);
void lots_remove_site(struct lots *lots, uint32_t *place);

#endif
