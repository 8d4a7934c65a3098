/* The code that runs boot. Each file is compiled once for all runs, and loaded once by each thread.
 */
#ifndef VERIFY_SIMULATE_STOCK_H
#define VERIFY_SIMULATE_STOCK_H

#include "verify/simulate/simulation.h"

#include <pthread.h>

/* What all threads share. */
struct stock {
    const struct simulation *simulation;
    pthread_mutex_t lock;
    struct stock_item *items;
};

struct loaded_code {
    struct loaded_code *next;
    const char *name, *path; /* as Boot was given it, and as it was found */
    const struct program *program;
    struct kept_image image;
};

/* What one thread keeps from run to run. */
struct shelf {
    struct stock *stock;
    struct memory_pool pool;
    struct loaded_code *first;
};

/* Finds a file beside the test. Returns NULL if it cannot, and adds why not. */
struct loaded_code *shelf_find(struct shelf *shelf, const char *name, struct buffer *why_not);

void shelf_free(struct shelf *shelf);
void stock_free(struct stock *stock);

#endif
