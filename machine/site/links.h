/* References between sites, as one site sees them.
 *
 * A site exports a cell by making a link to it. Another imports the link by making a proxy, a small
 * cell that stands for it. Each site has one link for a channel and one proxy for a link, so equal
 * channels stay equal. The collector finds the proxies that are dead, and their links are dropped
 * when the slice ends. Nothing here takes the lock. */
#ifndef MACHINE_SITE_LINKS_H
#define MACHINE_SITE_LINKS_H

#include "machine/site/site.h"
#include "machine/site/waiters.h"

/* A link that this site holds once, and its traffic with the channel. Whenever a queue is not
 * empty, a ticket keeps the proxy alive. */
struct import {
    struct entry entry;
    struct link *link;
    struct waiters objects;  /* that wait at the channel */
    struct queue held;       /* senders that have outrun it */
    struct ring tickets;     /* for those objects, oldest first */
    uint32_t waiting, asked; /* how many objects, and how many tickets */
    uint32_t weight, batch;  /* of the messages since the last probe, and how many they are */
    uint32_t probes, overflows;
};

static inline struct import *import_of(const void *proxy) {
    return ((const struct proxy *)proxy)->import;
}

static inline struct import *import_at(struct entry *entry) {
    return OWNER_OF(entry, struct import, entry);
}

static inline struct link *link_at(struct entry *entry) {
    return OWNER_OF(entry, struct link, entry);
}

/* Whether it is a link to data of this site, which may have thawed since, or to something mutable
 * in the content of such data. */
static inline bool link_leads_to_data(const struct link *link) {
    const struct header *cell = link->kind == LINK_CHANNEL ? &link->entry.cell->header : NULL;
    return cell && (cell->kind != CELL_CHANNEL || cell->flags & FLAG_THAWED);
}

/* The site that a site value names, or in which a channel lives. */
static inline struct site *site_of(const struct machine *m, value v) {
    return value_is_proxy(v) ? import_of(cell_of(v))->link->home : m->site;
}

/* The link of a channel of this site, or a new ticket. */
struct link *link_export(struct machine *m, enum link_kind kind, void *cell);

/* Frees a link of this site that nobody holds. */
void link_forget(struct site *site, struct link *link);
void link_free(struct link *link);

/* The proxy that this site has for the link, or NULL. */
struct proxy *link_proxy(const struct machine *m, const struct link *link);

/* Makes an import and its proxy, which the caller must next give a link that it holds. In between
 * nothing can fail, so no hold is ever lost. */
struct import *import_prepare(struct machine *m);
value import_complete(struct machine *m, struct import *import, struct link *link);

/* Lets go of a link, perhaps before its proxy is collected. */
void import_drop(struct site *site, struct import *import);

/* For the collector; see struct heap_owner. */
void links_keep_young(struct machine *m);
void links_sweep_young(struct machine *m);
void links_mark(struct machine *m);
void links_sweep(struct machine *m);

#endif
