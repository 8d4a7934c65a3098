#include "machine/site/links.h"

#include "machine/site/tree.h"

/* A proxy is small, but may keep a whole site alive. So their number calls for collections too. */
enum { YOUNG_IMPORTS = 1024, OLD_IMPORTS = 2048, WORDS_PER_IMPORT = 64 };

struct link *link_export(struct machine *m, enum link_kind kind, void *cell) {
    struct entries *exports = &m->site->exports;
    struct entry *known = kind == LINK_CHANNEL ? entries_find(exports, cell) : NULL;
    if (known)
        return link_at(known);
    entries_reserve(exports);
    /* It may outlive this site's pool. */
    struct link *link = malloc(kind == LINK_CHANNEL ? sizeof *link : sizeof(struct ticket));
    if (!link)
        memory_exhausted();
    if (kind != LINK_CHANNEL)
        *ticket_of(link) = (struct ticket){0};
    *link = (struct link){.entry = {.key = kind == LINK_CHANNEL ? cell : link, .cell = cell},
                          .home = m->site,
                          .era = m->site->agenda.collection.number,
                          .kind = kind};
    entries_add(exports, &link->entry);
    if (heap_is_young(&m->heap, cell))
        entries_make_young(exports, &link->entry);
    return link;
}

void link_free(struct link *link) {
    if (link->kind != LINK_CHANNEL)
        exit_reason_release(ticket_of(link)->exit_reason);
    free(link);
}

void link_forget(struct site *site, struct link *link) {
    if (link->kind == LINK_WAIT)
        ring_remove(&ticket_of(link)->member);
    entries_remove(&site->exports, &link->entry);
    link_free(link);
}

struct proxy *link_proxy(const struct machine *m, const struct link *link) {
    const struct entry *entry = entries_find(&m->site->imports, link);
    return entry ? (struct proxy *)entry->cell : NULL;
}

struct import *import_prepare(struct machine *m) {
    struct entries *imports = &m->site->imports;
    if (imports->young.count > YOUNG_IMPORTS)
        heap_request_collection(&m->heap, imports->count > m->site->collect_at + OLD_IMPORTS);
    else if (imports->count > m->site->collect_at + OLD_IMPORTS + YOUNG_IMPORTS)
        heap_request_collection(&m->heap, true);
    entries_reserve(imports);
    struct import *import = memory_allocate(1, sizeof *import);
    struct proxy *proxy = heap_allocate(&m->heap, CELL_PROXY, WORDS_FOR(sizeof *proxy));
    proxy->header.extra = CHANNEL_FAR;
    proxy->import = import;
    proxy->content = 0;
    import->entry.cell = (struct cell *)proxy;
    return import;
}

value import_complete(struct machine *m, struct import *import, struct link *link) {
    import->entry.key = import->link = link;
    entries_add(&m->site->imports, &import->entry);
    entries_make_young(&m->site->imports, &import->entry);
    return value_of_cell(import->entry.cell);
}

void import_drop(struct site *site, struct import *import) {
    ((struct proxy *)import->entry.cell)->import = NULL;
    waiters_clear(&import->objects);
    RING_EACH (member, &import->tickets)
        ring_remove(member);
    entries_remove(&site->imports, &import->entry);
    import->entry.next = site->drops;
    site->drops = &import->entry;
}

static void keep_queue(struct heap *heap, struct queue *queue) {
    heap_keep(heap, &queue->first);
    heap_keep(heap, &queue->last);
}

void links_keep_young(struct machine *m) {
    struct site *site = m->site;
    for (struct entry *entry; (entry = entries_take_young(&site->exports));) {
        heap_keep(&m->heap, &entry->cell);
        if (link_at(entry)->kind == LINK_CHANNEL) {
            entries_remove(&site->exports, entry);
            entry->key = entry->cell;
            entries_add(&site->exports, entry);
        }
    }
    VECTOR_EACH (entry, &site->imports.young) {
        keep_queue(&m->heap, &import_at(*entry)->objects.queue);
        keep_queue(&m->heap, &import_at(*entry)->held);
    }
    VECTOR_EACH (probe, &site->printers) {
        struct cell *cell = cell_of(*probe);
        heap_keep(&m->heap, &cell);
        *probe = value_of_cell(cell);
    }
}

void links_sweep_young(struct machine *m) {
    for (struct entry *entry; (entry = entries_take_young(&m->site->imports));)
        if (entry->cell->header.kind == CELL_MOVED)
            entry->cell = entry->cell->next;
        else if (heap_is_young(&m->heap, entry->cell))
            import_drop(m->site, import_at(entry));
}

void links_mark(struct machine *m) {
    ENTRIES_EACH (entry, &m->site->exports)
        heap_mark(&m->heap, entry->cell);
    ENTRIES_EACH (entry, &m->site->imports) {
        heap_mark(&m->heap, import_at(entry)->objects.queue.first);
        heap_mark(&m->heap, import_at(entry)->held.first);
    }
    VECTOR_EACH (probe, &m->site->printers)
        heap_mark(&m->heap, cell_of(*probe));
}

void links_sweep(struct machine *m) {
    ENTRIES_EACH (entry, &m->site->imports)
        if (!(entry->cell->header.flags & FLAG_MARKED))
            import_drop(m->site, import_at(entry));
    m->site->collect_at = 2 * m->site->imports.count + m->heap.old.words / WORDS_PER_IMPORT;
}
