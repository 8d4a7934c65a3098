/* An array must hold values of its type even where it is not in use. A placeholder fills such room
 * without keeping anything alive. This is in outside/ because it may be a handle or a timer. */
#include "machine/core/data.h"
#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/outside/stream.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/treap.h"
#include "machine/primitives/walk.h"

#include <string.h>

static value empty_channel(struct machine *m) {
    size_t words = m->observer ? m->options.observation.channel_words : CHANNEL_WORDS;
    struct header *channel = heap_allocate(&m->heap, CELL_CHANNEL, words);
    memset(channel + 1, 0, (words - 1) * sizeof(value));
    channel->extra = 0;
    return value_of_cell(channel);
}

static value closed_handle(struct machine *m) {
    struct stream *stream = stream_new(m, STREAM_DISK);
    stream_shut(stream);
    return value_of_cell(stream->handle);
}

/* For anything but a record. */
static value placeholder_for(struct machine *m, value model) {
    if (!value_is_cell(model))
        return model;
    if (value_is_text(model))
        return text_of(&m->heap, "");
    switch (header_of(model)->kind) {
    case CELL_ARRAY:
        return primitive_array_empty(m, NULL);
    case CELL_TUPLE:
        return value_is_treap(model) ? treap_empty_like(model) : model;
    case CELL_DATA:
    case CELL_PROXY:
    case CELL_CHANNEL:
        return header_of(model)->extra == CHANNEL_SERVICE ? model : empty_channel(m);
    case CELL_TIMER:
        return primitive_timer_new(m, NULL);
    case CELL_HANDLE:
        return closed_handle(m);
    default:
        return model;
    }
}

static const struct constructor *record_constructor(const struct machine *m, value v) {
    const struct constructor *c = value_constructor(&m->image, v);
    return c && constructor_is_record(c) ? c : NULL;
}

/* A record that is being made, and the one whose place it takes. */
struct copy {
    value model, made;
};

/* Any code may read a record's fields, so its placeholder has them all. Records that hold one
 * another are copied with their sharing. */
static value placeholder_for_record(struct machine *m, value model) {
    struct table made = {0};
    STACK(struct copy) pending;
    STACK_START(&pending);
    value whole = data_new(&m->heap, &m->image, record_constructor(m, model));
    STACK_PUSH(&pending, {model, whole});
    while (pending.count) {
        struct copy copy = VECTOR_POP(&pending);
        size_t count = constructor_count(record_constructor(m, copy.model));
        for (size_t i = 0; i < count; i++) {
            value field = data_items(copy.model)[i];
            const struct constructor *c = record_constructor(m, field);
            union table_value *known = c ? table_at(&made, field) : NULL;
            if (known && !known->number) {
                known->number = data_new(&m->heap, &m->image, c);
                STACK_PUSH(&pending, {field, known->number});
            }
            data_items(copy.made)[i] = known ? known->number : placeholder_for(m, field);
        }
        machine_burn(m, count * WALK_STEP_BYTES);
    }
    STACK_FREE(&pending);
    table_free(&made);
    return whole;
}

value primitive_placeholder_for(struct machine *m, const value *arguments) {
    return record_constructor(m, arguments[0]) ? placeholder_for_record(m, arguments[0])
                                               : placeholder_for(m, arguments[0]);
}
