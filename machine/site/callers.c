#include "machine/site/callers.h"

#include "machine/site/links.h"
#include "machine/site/locked.h"
#include "machine/site/tree.h"

void callers_before_slice(struct site *site) {
    while (locked(site)->readers)
        pthread_cond_wait(&site->sites->slice_ended, &site->sites->lock);
    locked(site)->in_slice = true;
}

/* A site that has halted may have done so in the middle of a collection. */
static bool is_readable(const struct site *site) {
    return site->machine && site->machine->unwinder && !site->agent && !site->result.halted &&
           !locked(site)->gone && !locked(site)->unreachable && !locked(site)->exit_reason;
}

/* Holding the link keeps it, and the record of its home, while the lock is let go of. */
static void follow_link(struct callers *callers, struct link *link, const struct site *own) {
    struct site *home = link->home;
    link_hold(link);
    locked(home)->readers++;
    while (home != own && locked(home)->in_slice)
        pthread_cond_wait(&home->sites->slice_ended, &home->sites->lock);
    if (is_readable(home))
        callers_follow(callers, home->machine, value_of_cell(link->entry.cell));
    locked(home)->readers--;
    pthread_cond_broadcast(&home->sites->slice_ended);
    link_drop(link);
}

void callers_follow_far(struct callers *callers, struct site *site) {
    while (callers->far_reply) {
        const struct import *import = import_of(cell_of(callers->far_reply));
        callers->far_reply = 0;
        if (import && import->link->kind == LINK_CHANNEL)
            follow_link(callers, import->link, site);
    }
}

void callers_after_slice(struct site *site) {
    locked(site)->in_slice = false;
    if (locked(site)->readers)
        pthread_cond_broadcast(&site->sites->slice_ended);
    if (site->result.halted && site->machine)
        callers_follow_far(&site->machine->callers, site);
}
