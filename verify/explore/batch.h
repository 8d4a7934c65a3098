/* A batch of sampled runs. It has a machine and a cache of its own, so batches can run at once, and
 * what one finds depends only on its seed. When the cache has grown too large, the batch goes on
 * with a new machine. */
#ifndef VERIFY_EXPLORE_BATCH_H
#define VERIFY_EXPLORE_BATCH_H

#include "verify/explore/explorer.h"

#include <stdatomic.h>

enum { MOST_SAMPLED_OUTCOMES = 100 }; /* with a fault, and as many without */

/* An outcome, in a form that means the same to every machine. */
struct finding {
    struct outcome outcome; /* whose `faults` mean nothing */
    struct buffer faults;   /* as faults_save gives them */
};

struct batch {
    /* What it is to do. It ends when it has reached either limit. */
    const struct machine *model; /* of whose program and options its own machines are made */
    const struct buffer *input;  /* all of standard input, or NULL if that has not been read */
    uint64_t seed, most_runs, most_cost;
    size_t most_bytes;
    bool (*goes_on)(struct batch *b); /* is asked often, on the batch's thread */
    void *context;
    struct machine *machine; /* while it runs */

    /* What it has done. */
    struct memory_pool pool; /* holds all of this */
    uint64_t runs, steps, cost;
    VECTOR(struct finding) findings;
    size_t bad;              /* how many of those have a fault */
    struct buffer sometimes; /* as sometimes_save gives it */
    struct buffer refusal;   /* why the program can't be explored after all */
    bool needs_input, lacks_memory;
    atomic_bool is_done;
};

void batch_run(struct batch *b);

#endif
