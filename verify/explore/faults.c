#include "verify/explore/faults.h"

#include "machine/memory/text.h"
#include "verify/explore/sites.h"

#include <string.h>

void faults_init(struct faults *f, struct observer *o, const struct uses *uses) {
    *f = (struct faults){.o = o, .uses = uses};
    catalogue_add(&f->sets, NULL, 0);
}

static const struct instruction *wait_of(const struct faults *f, const struct frame *object) {
    return image_instruction(&f->o->m->image, object->pc);
}

static uint32_t index_of_wait(const struct faults *f, const struct frame *object) {
    return (uint32_t)(wait_of(f, object) - f->o->m->image.program->instructions.items);
}

enum wait_kind faults_wait_kind(const struct faults *f, const struct item *item) {
    return item->kind == ITEM_OBJECT ? uses_object_kind(f->uses, item->cell) : WAIT_IDLE;
}

static bool is_before(struct fault a, struct fault b) {
    return a.kind != b.kind ? a.kind < b.kind : a.what < b.what;
}

void faults_add(struct faults *f, struct fault fault) {
    VECTOR_EACH (known, &f->gathered)
        if (known->kind == fault.kind && known->what == fault.what)
            return;
    VECTOR_PUSH(&f->gathered, fault);
    struct fault *at = &VECTOR_LAST(&f->gathered);
    for (; at > f->gathered.items && is_before(fault, at[-1]); at--)
        at[0] = at[-1];
    *at = fault;
}

void faults_add_set(struct faults *f, uint32_t set) {
    struct fault_list list = faults_of(f, set);
    VECTOR_EACH (fault, &list)
        faults_add(f, *fault);
}

static uint32_t text_of_goal(struct faults *f, const struct frame *object) {
    value text = object->registers[goal_register(&f->o->m->image, object)];
    return catalogue_add(&f->texts, text_bytes(&f->o->m->heap, text), text_length(text));
}

void faults_add_stranded(struct faults *f, const struct item *item) {
    enum wait_kind kind = faults_wait_kind(f, item);
    if (kind == WAIT_REPLY)
        faults_add(f, (struct fault){FAULT_LOST, index_of_wait(f, item->cell)});
    else if (kind == WAIT_GOAL)
        faults_add(f, (struct fault){FAULT_UNMET, text_of_goal(f, item->cell)});
    else if (kind == WAIT_PART_WAY && !site_is_over(f->o, item->channel->home))
        VECTOR_PUSH(&f->waiters, {.object = item->cell, .channel = item->channel});
}

void faults_add_assertion(struct faults *f) {
    const struct buffer *failure = &f->o->m->failure;
    faults_add(f, (struct fault){FAULT_ASSERTION,
                                 catalogue_add(&f->texts, failure->bytes, failure->length)});
}

uint32_t faults_take(struct faults *f) {
    f->waiters.count = deadlock_among(f->o, f->uses, f->waiters.items, f->waiters.count);
    VECTOR_EACH (waiter, &f->waiters) {
        faults_add(f, (struct fault){FAULT_DEADLOCK, index_of_wait(f, waiter->object)});
        if (site_may_end(f->o, frame_marks(waiter->object)->site) ||
            site_may_end(f->o, waiter->channel->home))
            faults_add(f, (struct fault){FAULT_AMONG_SITES, 0});
    }
    size_t count = f->gathered.count;
    f->waiters.count = f->gathered.count = 0;
    return count ? catalogue_add(&f->sets, f->gathered.items, count * sizeof(struct fault)) : 0;
}

uint32_t faults_join(struct faults *f, uint32_t set, uint32_t other) {
    if (!set || !other)
        return set | other;
    faults_add_set(f, set);
    faults_add_set(f, other);
    return faults_take(f);
}

uint32_t faults_without(struct faults *f, uint32_t set, enum fault_kind kind) {
    struct fault_list list = faults_of(f, set);
    VECTOR_EACH (fault, &list)
        if (fault->kind != kind && !(fault->kind == FAULT_AMONG_SITES && kind == FAULT_DEADLOCK))
            faults_add(f, *fault);
    return faults_take(f);
}

struct fault_list faults_of(const struct faults *f, uint32_t set) {
    const struct symbol *bytes = catalogue_at(&f->sets, set);
    return (struct fault_list){(const struct fault *)bytes->text,
                               bytes->length / sizeof(struct fault)};
}

static bool has_text(uint32_t kind) {
    return kind == FAULT_UNMET || kind == FAULT_ASSERTION;
}

/* A fault that has a text is saved with the length in `what`, and then the text. */
void faults_save(const struct faults *f, uint32_t set, struct buffer *out) {
    struct fault_list list = faults_of(f, set);
    VECTOR_EACH (fault, &list) {
        const struct symbol *text =
            has_text(fault->kind) ? catalogue_at(&f->texts, fault->what) : NULL;
        struct fault saved = {fault->kind, text ? (uint32_t)text->length : fault->what};
        buffer_add(out, (const char *)&saved, sizeof saved);
        if (text)
            buffer_add(out, text->text, text->length);
    }
}

uint32_t faults_load(struct faults *f, const struct buffer *saved) {
    for (size_t at = 0; at < saved->length;) {
        struct fault fault;
        memcpy(&fault, saved->bytes + at, sizeof fault);
        at += sizeof fault;
        if (has_text(fault.kind)) {
            size_t length = fault.what;
            fault.what = catalogue_add(&f->texts, saved->bytes + at, length);
            at += length;
        }
        faults_add(f, fault);
    }
    return faults_take(f);
}

bool faults_concern(const struct faults *f, uint32_t set, const struct item *item) {
    enum wait_kind kind = faults_wait_kind(f, item);
    struct fault_list list = faults_of(f, set);
    VECTOR_EACH (fault, &list)
        if (kind != WAIT_IDLE && (fault->kind == FAULT_LOST || fault->kind == FAULT_DEADLOCK) &&
            fault->what == index_of_wait(f, item->cell))
            return true;
    return kind == WAIT_GOAL;
}

bool faults_include(const struct faults *f, uint32_t set, enum fault_kind kind) {
    struct fault_list list = faults_of(f, set);
    VECTOR_EACH (fault, &list)
        if (fault->kind == kind)
            return true;
    return false;
}
