/* The machine as a whole: the layers of this folder, put together to run one program. None of these
 * functions needs a memory guard. */
#ifndef MACHINE_MACHINE_H
#define MACHINE_MACHINE_H

#include "machine/core/machine.h"
#include "machine/load/loader.h"

/* Threaded code that machines for the same program share, so that only the first has to load it.
 * It starts zeroed, serves one thread, and is freed by releasing its pool. */
struct kept_image {
    struct memory_pool pool;
    struct image image;
    struct load_options options;
    bool is_loaded;
};

/* Loads a verified program, which must outlive the machine. `name` is its file's, for messages.
 * Returns NULL if memory has run out. If the program can't be loaded, the machine has `ended`
 * already, and has said why. */
struct machine *machine_new(const struct machine_options *options, const char *name,
                            const struct program *program);

/* Runs until the program ends, or has used so many steps, or can only wait and so many milliseconds
 * have passed. UINT64_MAX and WAIT_FOR_EVER set no limit; --explore and --replay heed none. At the
 * end, `status` is set, and `failure` has been written to the messages. */
enum stop machine_run(struct machine *m, uint64_t steps, int milliseconds);

/* How many of the steps that the last machine_run was allowed it has not used. */
uint64_t machine_steps_left(const struct machine *m);

/* After STOP_WAITING: the time, on its system's clock, at which it has something to do even if no
 * descriptor becomes ready. UINT64_MAX for never. */
uint64_t machine_due(const struct machine *m);

/* The wait at which the main process awaits a reply, or NULL. It needs `notes_awaiting`. */
const struct instruction *machine_awaited(const struct machine *m);

void machine_free(struct machine *m);

#endif
