/* Sets of faults. A set is known by a number, and 0 is the empty one. */
#ifndef VERIFY_EXPLORE_FAULTS_H
#define VERIFY_EXPLORE_FAULTS_H

#include "verify/explore/catalogue.h"
#include "verify/explore/soup.h"
#include "verify/observe/deadlock.h"

enum fault_kind {
    FAULT_LOST,
    FAULT_DEADLOCK,
    FAULT_UNMET,
    FAULT_LISTED_KINDS,
    FAULT_ASSERTION = FAULT_LISTED_KINDS, /* is reported as a failure; it tells endings apart */
    FAULT_AMONG_SITES, /* goes with the deadlocks, if one of them may end with a site */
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
void faults_add_set(struct faults *f, uint32_t set);
void faults_add_stranded(struct faults *f, const struct item *item); /* it will never run */
void faults_add_assertion(struct faults *f);                         /* the machine's failure */

/* It overwrites the channels' `scratch`. */
uint32_t faults_take(struct faults *f);

uint32_t faults_join(struct faults *f, uint32_t set, uint32_t other);

/* The set less its faults of one kind. */
uint32_t faults_without(struct faults *f, uint32_t set, enum fault_kind kind);

/* Sorted by kind, and then by `what`. */
struct fault_list faults_of(const struct faults *f, uint32_t set);

bool faults_include(const struct faults *f, uint32_t set, enum fault_kind kind);

#endif
