/* Lists that the compiler's own code builds. */
#include "machine/core/machine.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/walk.h"

/* Each new cell has the constructor of the one that it copies, and so stays if that does. */
value primitive_list_onto(struct machine *m, const value *arguments) {
    value list = arguments[0], result = arguments[1];
    size_t steps = 0;
    for (; value_has_shape(&m->image, list, DATA_SHAPE_CONS); steps++) {
        value cell = data_new(&m->heap, &m->image, value_constructor(&m->image, list));
        data_items(cell)[LIST_HEAD] = data_items(list)[LIST_HEAD];
        data_items(cell)[LIST_TAIL] = result;
        result = cell;
        list = data_items(list)[LIST_TAIL];
    }
    machine_burn(m, steps * WALK_STEP_BYTES);
    return result;
}
