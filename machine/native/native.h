/* All that the C which the compiler writes is made of. It does what the steps of machine/run/ do,
 * on the same heap, channels and scheduler; compiler/native/plan.h explains the kinds of function.
 *
 * Native code never collects, and tests only the fuel: when a collection falls due, the scheduler
 * recalls it, and it allocates in the old generation until it has come back. */
#ifndef MACHINE_NATIVE_NATIVE_H
#define MACHINE_NATIVE_NATIVE_H

/* These passes take an eighth of GCC's time, and gain nothing on this code. Before version 12 the
 * pragma would undo other options. */
#if __GNUC__ >= 12 && !defined __clang__ && defined __x86_64__
#pragma GCC optimize("no-tree-slp-vectorize", "no-schedule-insns2", "no-ipa-icf", "no-ipa-modref")
#endif

#include "machine/native/program.h"
#include "machine/native/slowly.h"
#include "machine/native/strips.h"
#include "machine/native/unwind.h"
#include "machine/primitives/inline.h"
#include "machine/primitives/primitives.h"
#include "machine/process/channel.h"

/* A long program is compiled in pieces, which call each other's functions. */
#define HIDDEN __attribute__((visibility("hidden")))
#ifdef PIECE
#define SHARED HIDDEN
#else
#define SHARED static
#endif

/* Where a frame can go on: the function that runs it, which instruction that is, and for a method
 * the function that calls it, or NULL. */
struct entry {
    union code run, at, call;
};

/* Runs a frame, and perhaps others. Returns the one to run next, or NULL. */
typedef struct frame *native_runner(struct machine *m, struct frame *fp);

// clang-format off
/* The words of the array `code`. */
#define FRAME_HEADER(words) {CELL_FRAME, 0, words, 0}
#define SLOT(slot) {.number = (slot)}
#define LIVE(set) {.constant = UINT64_C(set)}
#define ARGUMENTS_AT(index) {.number = offsetof(struct frame, registers) + (index) * sizeof(value)}
#define TO(word) {.to = &code[word]}
#define ENTRY(run, at, call) {.body = (void *)(run)}, {.number = (at)}, {.body = (void *)(call)}
#define CONSTRUCTOR(slot, label, count, kind, shape, name, words, entry, table) \
    SLOT(slot), {.number = (label)}, {.number = (count)}, {.number = (kind)}, {.number = (shape)}, \
    {.body = (const char *const[]){name}}, {.header = FRAME_HEADER(words)}, TO(entry), TO(table)
#define RECORD(index, count, ...) \
    SLOT(0), {.number = (index)}, {.number = (count)}, {.number = DATA_RECORD}, \
    {.number = DATA_SHAPE_RECORD}, {.body = (const char *const[]){__VA_ARGS__}}
#define ITEM_AT(index) {.number = offsetof(struct tuple, items) + (index) * sizeof(value)}
// clang-format on

/* A send that is to be made as a call: see compiler/native/postpone.h. */
struct postponed {
    unsigned send;
    value to, values[6];
};

/* Every function declares the same things, whichever it needs. */
#define MAYBE_UNUSED __attribute__((unused))
#define COPIED_IN inline __attribute__((always_inline))
#define MACHINE MAYBE_UNUSED struct machine *m
#define VALUE MAYBE_UNUSED value
#define DOUBLE MAYBE_UNUSED double
#define COMMON_VARIABLES                           \
    MAYBE_UNUSED struct answer got;                \
    MAYBE_UNUSED const value *items;               \
    MAYBE_UNUSED struct frame *made;               \
    MAYBE_UNUSED struct postponed postponed = {0}; \
    MAYBE_UNUSED int laps = LAPS
#define RUN_VARIABLES                           \
    COMMON_VARIABLES;                           \
    MAYBE_UNUSED const struct message *message; \
    struct frame *next = NULL
#define CALL_VARIABLES                    \
    COMMON_VARIABLES;                     \
    MAYBE_UNUSED struct frame *fp = NULL; \
    MAYBE_UNUSED struct answer answer = {0, 0}

#define INTEGER(n) value_of_integer(INT64_C(n))
#define REAL(pattern) ((union real_bits){.bits = UINT64_C(pattern)}.number)

ALWAYS_INLINE const struct entry *entry_of(const struct frame *frame) {
    return (const struct entry *)frame->pc;
}

/* Fuel. */

enum { LAPS = 128 };

ALWAYS_INLINE bool is_spent(struct machine *m) {
    return UNLIKELY(--m->scheduler.fuel < 0);
}

ALWAYS_INLINE bool laps_are_spent(struct machine *m, int *laps) {
    if (LIKELY(--*laps != 0))
        return false;
    *laps = LAPS;
    return (m->scheduler.fuel -= LAPS) < 0;
}

/* The built-in would cost each function a frame pointer. */
ALWAYS_INLINE uintptr_t stack_pointer(void) {
    uintptr_t address;
#if defined __x86_64__ && defined __LP64__
    __asm__ volatile("mov %%rsp, %0" : "=r"(address));
#elif defined __aarch64__
    __asm__ volatile("mov %0, sp" : "=r"(address));
#else
    address = (uintptr_t)__builtin_frame_address(0);
#endif
    return address;
}

INLINE_IF_HOT bool must_pause(struct machine *m) {
    return is_spent(m) || UNLIKELY(stack_pointer() < m->stack_limit);
}

/* Cells. */

ALWAYS_INLINE void *allocate(struct machine *m, enum cell_kind kind, size_t words, int32_t extra) {
    struct header header = {(uint8_t)kind, 0, (uint16_t)words, extra};
    value *cell = m->heap.next;
    if (UNLIKELY((uintptr_t)cell + words * sizeof(value) > (uintptr_t)m->heap.limit))
        return native_allocate(m, header);
    m->heap.next = cell + words;
    *(struct header *)cell = header;
    return cell;
}

ALWAYS_INLINE value *items_of(value cell) {
    return ((struct tuple *)cell_of(cell))->items;
}

INLINE_IF_HOT value new_channel(struct machine *m) {
    return value_of_cell(allocate(m, CELL_CHANNEL, CHANNEL_WORDS, 0));
}

INLINE_IF_HOT value new_tuple(struct machine *m, const value *items, size_t count) {
    value tuple = value_of_cell(allocate(m, CELL_TUPLE, 1 + count, 0));
    copy_values(items_of(tuple), items, count);
    return tuple;
}

/* An empty list is given as one zero, which is what a cell is padded with. */
ALWAYS_INLINE size_t padded(size_t count) {
    return count ? count : 1;
}

INLINE_IF_HOT value new_data(struct machine *m, int32_t constructor, const value *items,
                             size_t count) {
    value data =
        value_of_cell(allocate(m, CELL_DATA, 1 + padded(count), CHANNEL_DATA + constructor));
    copy_values(items_of(data), items, padded(count));
    return data;
}

INLINE_IF_HOT value copy_record(struct machine *m, value record) {
    struct header header = *header_of(record);
    value copy = value_of_cell(allocate(m, CELL_DATA, header.words, header.extra));
    for (size_t i = 0; i + 1 < header.words; i++)
        items_of(copy)[i] = items_of(record)[i];
    return copy;
}

/* Whether the channel is data that selects this method of the table. */
INLINE_IF_HOT bool data_selects(const union code *code, value channel, const union code *table,
                                const union code *method) {
    return data_is_ready(header_of(channel)) &&
           table[data_constructor(code, header_of(channel))->slot.number].to == method;
}

INLINE_IF_HOT struct frame *new_frame(struct machine *m, size_t words) {
    return allocate(m, CELL_FRAME, words, 0);
}

/* Processes. A function that runs frames keeps the newest ready one in `*next`, rather than on the
 * scheduler's stack; for any other, `next` is NULL. */

INLINE_IF_HOT void start(struct machine *m, struct frame **next, struct frame *frame,
                         const union code *pc) {
    struct frame *older = next ? *next : frame;
    frame->pc = pc;
    if (next)
        *next = frame;
    if (older) {
        older->next = m->scheduler.stack;
        m->scheduler.stack = (struct cell *)older;
    }
}

ALWAYS_INLINE struct frame *pop_ready(struct machine *m) {
    struct frame *frame = (struct frame *)m->scheduler.stack;
    if (frame)
        m->scheduler.stack = frame->next;
    return frame;
}

/* Finds the next frame, and says whether it is one for the function that asks to go on with. */
ALWAYS_INLINE bool goes_on_here(struct machine *m, struct frame **next, native_runner *here) {
    if (UNLIKELY(!*next))
        *next = pop_ready(m);
    return LIKELY(*next) && LIKELY(entry_of(*next)->run.body == (void *)here) && !is_spent(m);
}

ALWAYS_INLINE struct frame *take_object(struct machine *m, struct channel *channel) {
    struct frame *object = (struct frame *)channel->last;
    channel->header.extra = 0;
    heap_barrier(&m->heap, object);
    return object;
}

ALWAYS_INLINE bool may_take(struct machine *m, value channel) {
    return channel_has_message(cell_of(channel)) && !is_spent(m);
}

/* These do in line what is commonest. Where size matters more, there are calls in slowly.h. */

ALWAYS_INLINE void wait_in_line(struct machine *m, struct frame *frame, value channel,
                                const union code *table) {
    if (LIKELY(header_of(channel)->extra == 0)) {
        channel_append(&m->heap, cell_of(channel), frame, QUEUED_OBJECT);
        frame->pc = table;
    } else {
        native_wait(m, frame, channel, table);
    }
}

ALWAYS_INLINE void deliver(struct machine *m, struct frame **next, struct frame *object,
                           const union code *entry, const value *values, size_t count) {
    copy_values(frame_register(object, entry[CODE_ARGUMENTS].number), values,
                arguments_taken(object, entry, count, 0));
    start(m, next, object, entry);
}

/* `likely` is the method table that the object probably has, or NULL. The message then goes on at
 * `method`, and its values go to the registers from `first`. */
ALWAYS_INLINE void send_in_line(struct machine *m, struct frame **next, const union code *code,
                                int32_t selector, value to, const value *values, size_t count,
                                bool ends_body, const union code *likely, const union code *method,
                                size_t first) {
    struct channel *channel = cell_of(to);
    if (channel->header.extra == QUEUED_OBJECT) {
        struct frame *object = take_object(m, channel);
        if (likely && LIKELY(object->pc == likely)) {
            copy_values(object->registers + first, values, count);
            start(m, next, object, method);
        } else {
            deliver(m, next, object, object->pc[code[selector].number].to, values, count);
        }
    } else if (LIKELY((uint32_t)channel->header.extra < BACKLOG_BATCH)) {
        struct message *message = allocate(m, CELL_MESSAGE, message_words(count), selector);
        copy_values(message->arguments, values, padded(count));
        channel_append(&m->heap, channel, message, QUEUED_MESSAGE);
    } else {
        copy_values(m->arguments, values, count);
        channel_send(m, channel, selector, m->arguments, count,
                     ends_body ? FROM_END_OF_BODY : FROM_BODY);
    }
}

ALWAYS_INLINE const void *function_for(const union code *table, const union code *selector) {
    return ((const struct entry *)table[selector->number].to)->call.body;
}

ALWAYS_INLINE struct answer call_method(struct machine *m, const void *method, struct channel *c,
                                        const value *v, size_t count) {
#define METHOD(...) ((struct answer(*)(struct machine *, struct channel *, ##__VA_ARGS__))method)
    switch (count) {
    case 0:
        return METHOD()(m, c);
    case 1:
        return METHOD(value)(m, c, v[0]);
    case 2:
        return METHOD(value, value)(m, c, v[0], v[1]);
    case 3:
        return METHOD(value, value, value)(m, c, v[0], v[1], v[2]);
    case 4:
        return METHOD(value, value, value, value)(m, c, v[0], v[1], v[2], v[3]);
    default:
        return METHOD(value, value, value, value, value)(m, c, v[0], v[1], v[2], v[3], v[4]);
    }
#undef METHOD
}

ALWAYS_INLINE bool is_served_by(value to, const union code *table) {
    const struct channel *channel = cell_of(to);
    return LIKELY(channel->header.extra == QUEUED_OBJECT) &&
           LIKELY(((struct frame *)channel->last)->pc == table);
}

/* Calls the method of the one object that waits at a channel, if it has a function for that. */
INLINE_IF_HOT struct answer ask(struct machine *m, const union code *code, int32_t selector,
                                value to, const value *values, size_t count) {
    struct channel *channel = cell_of(to);
    if (LIKELY(channel->header.extra == QUEUED_OBJECT)) {
        const union code *table = ((struct frame *)channel->last)->pc;
        if (LIKELY(function_for(table, &code[selector])))
            return call_method(m, function_for(table, &code[selector]), channel, values, count);
    }
    copy_values(m->arguments, values, count);
    return native_ask(m, &code[selector], to, count);
}

#endif
