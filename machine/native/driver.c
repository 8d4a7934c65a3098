#include "machine/native/driver.h"

#include "bytecode/labels.h"
#include "machine/load/loader.h"
#include "machine/native/native.h"

/* Calls use a quarter of the C stack at most, and go on in the heap. The primitives need the rest.
 */
enum { MOST_STACK_BYTES = 2 << 20, STACK_SHARE = 4 };

static size_t stack_bytes(const struct system *system) {
    size_t share = system->stack_limit(system) / STACK_SHARE;
    return share < MOST_STACK_BYTES ? share : MOST_STACK_BYTES;
}

void native_load(struct machine *m) {
    const struct native_program *native = m->options.native;
    struct image *image = &m->image;
    size_t count = image->program->instructions.count;
    image_load_constants(image, image->program);
    image->origins = memory_allocate(native->length, sizeof *image->origins);
    for (size_t i = 0, laid = native->length - labels_spare_words(image->program); i < laid; i++)
        image->origins[i] = i < count ? (uint32_t)i : native->origins[i - count];
    m->stack_bytes = stack_bytes(m->options.system);
    image->code = native->code;
    image->length = native->length;
    image->start = native->start;
    image->start_header = native->start_header;
    image->reply_selector = native->reply_selector;
    image->constructors = native->constructors;
    image->constructor_count = native->constructor_count;
}

void native_run(struct machine *m) {
    m->stack_limit = stack_pointer() - m->stack_bytes;
    m->unwinder = m->options.native->unwinder;
    for (struct frame *fp = NULL;;) {
        if (!fp)
            fp = pop_ready(m);
        if (LIKELY(fp && m->scheduler.fuel > 0))
            m->scheduler.fuel--;
        else if (!(fp = scheduler_next(&m->scheduler, fp)))
            return;
        fp = ((native_runner *)entry_of(fp)->run.body)(m, fp);
    }
}
