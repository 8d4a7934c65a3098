/* Sets of faults. Every stored state has the set of those that have become certain on the way to
 * it, so a set is known by a small number, and 0 is the empty one. */
#ifndef VERIFY_EXPLORE_FAULTS_H
#define VERIFY_EXPLORE_FAULTS_H

#include "verify/explore/catalogue.h"
#include "verify/explore/state.h"
#include "verify/observe/deadlock.h"

enum fault_kind {
    FAULT_LOST, /* a reply */
    FAULT_DEADLOCK,
    FAULT_UNMET,        /* a goal */
    FAULT_UNREFINED,    /* lines that the specification cannot begin with */
    FAULT_LISTED_KINDS, /* the report lists the kinds above, and not those below */
    FAULT_ASSERTION =
        FAULT_LISTED_KINDS, /* only keeps apart the failures of different assertions */
    FAULT_AMONG_SITES,      /* says that one of the set's deadlocks may vanish when a site ends */
};

struct fault {
    uint32_t kind;
    uint32_t what; /* the index of a wait, or that of a text in `texts` */
};

struct fault_list {
    const struct fault *items;
    size_t count;
};

struct faults {
    struct observer *o;
    const struct uses *uses;
    struct catalogue sets, texts;
    VECTOR(struct fault) gathered;
    VECTOR(struct waiter) waiters;
};

void faults_init(struct faults *f, struct observer *o, const struct uses *uses);

/* What an item waits for; WAIT_IDLE if it is no object. */
enum wait_kind faults_wait_kind(const struct faults *f, const struct item *item);

/* These gather faults, and faults_take makes a set of them. */
void faults_add(struct faults *f, struct fault fault);
void faults_add_set(struct faults *f, uint32_t set);
void faults_add_stranded(struct faults *f, const struct item *item); /* it will never run */
void faults_add_assertion(struct faults *f);                         /* the machine's failure */

/* Returns the set of the faults that have been gathered, and starts afresh. Of the stranded
 * objects that wait part-way, only those in a cycle are a deadlock. It overwrites the channels'
 * `scratch`. */
uint32_t faults_take(struct faults *f);

uint32_t faults_join(struct faults *f, uint32_t set, uint32_t other);

/* The set less its faults of one kind. */
uint32_t faults_without(struct faults *f, uint32_t set, enum fault_kind kind);

/* Sorted by kind, and then by `what`. */
struct fault_list faults_of(const struct faults *f, uint32_t set);

/* A set as bytes that mean the same to every machine that runs the program, and back. */
void faults_save(const struct faults *f, uint32_t set, struct buffer *out);
uint32_t faults_load(struct faults *f, const struct buffer *saved);

/* Whether a stranded item is an open goal, or waits where one of the set's faults is. */
bool faults_concern(const struct faults *f, uint32_t set, const struct item *item);

bool faults_include(const struct faults *f, uint32_t set, enum fault_kind kind);

#endif
