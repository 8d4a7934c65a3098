/* The steps that make, connect and schedule processes: the text of their bodies, for use inside an
 * interpreter's loop. Each DO_ macro leaves `pc` at the next step, or starts another body.
 *
 * Besides one step for each instruction, there are these:
 *
 *   SEND_END, CALL   a SEND or a SPAWN, then END
 *   SEND_WAIT        a SEND that comes just before a wait
 *   WAIT             a wait with one method of at most one parameter; WAIT_N is any other
 *   AWAIT            NEW, and the frame waits there once this body has ended
 *   ASK              an AWAIT before a send; but a data cell answers on the spot, with no channel
 *   CASE             comes before an ASK, and does the same for data that answers with one label
 *   AGAIN, SHUFFLE   a procedure that ends by spawning itself, and the moves before that */
#ifndef MACHINE_RUN_STEPS_H
#define MACHINE_RUN_STEPS_H

#include "machine/process/channel.h"
#include "machine/run/compute.h"

/* Whatever may call a function gives up the held real afterwards, or the C compiler would keep that
 * in memory. The loader holds no real across such a step. */
#define DROP_REAL real = 0

/* The loop keeps its hottest state in locals. C code finds it in the machine. */
#define SAVE m->heap.next = hp, m->scheduler.stack = stack, m->scheduler.fuel = fuel
#define RESTORE hp = m->heap.next, stack = m->scheduler.stack, fuel = m->scheduler.fuel, DROP_REAL

/* Comes before C code that may fail. */
#define BLAME m->pc = pc, m->frame = fp

#define DISPATCH goto * pc->body

#define MACHINE m
#define BURN(amount) (SAVE, scheduler_burn(&m->scheduler, amount), fuel = m->scheduler.fuel)

#define FAIL(message) (SAVE, BLAME, machine_fail(m, pc, message))

#define PAUSE_IF_DUE                                                                \
    if (UNLIKELY(--fuel < 0) || UNLIKELY((uintptr_t)hp > (uintptr_t)m->heap.limit)) \
        goto pause;

/* Starts the body at `pc` in the frame `fp`, unless something else is due first. */
#define START_BODY          \
    PAUSE_IF_DUE DROP_REAL; \
    DISPATCH;

#define MAKE_READY(frame) ((frame)->next = stack, stack = (struct cell *)(frame))

#define DO_END                  \
    if (UNLIKELY(!stack))       \
        goto idle;              \
    fp = (struct frame *)stack; \
    stack = fp->next;           \
    pc = fp->pc;                \
    START_BODY

#define NEW_CHANNEL(count)                                                 \
    struct channel *made = (struct channel *)hp;                           \
    hp += CHANNEL_WORDS;                                                   \
    made->header = (struct header){CELL_CHANNEL, 0, CHANNEL_WORDS, count}; \
    REG(THIS(new)->result) = value_of_cell(made);

#define DO_NEW \
    { NEW_CHANNEL(0) NEXT(new, 0) }

#define DO_AWAIT                                   \
    {                                              \
        NEW_CHANNEL(-1)                            \
        made->last = fp->next = (struct cell *)fp; \
        fp->pc = THIS(await)->table.to;            \
        NEXT(await, 0)                             \
    }

/* Returns the slot as it is, but by way of a jump. The processor guesses that, and so can fetch the
 * method's operands before the three loads that lead to the slot are done. */
ALWAYS_INLINE intptr_t guessed_slot(intptr_t slot) {
    // clang-format off
#define SLOT(n) case n: slot = n; __asm__ volatile("" : "+r"(slot)); break;
    switch (slot) {
    SLOT(0) SLOT(1) SLOT(2) SLOT(3) SLOT(4) SLOT(5) SLOT(6) SLOT(7)
    SLOT(8) SLOT(9) SLOT(10) SLOT(11) SLOT(12) SLOT(13) SLOT(14) SLOT(15)
    default: break;
    }
#undef SLOT
    // clang-format on
    return slot;
}

#define DO_ASK                                                                                     \
    {                                                                                              \
        const struct tuple *data = cell_of(REG(STEP_AT(send, pc + STEP_WORDS(await))->channel));   \
        if (data_is_ready(&data->header)) {                                                        \
            pc =                                                                                   \
                THIS(await)                                                                        \
                    ->table                                                                        \
                    .to[guessed_slot(data_constructor(m->image.code, &data->header)->slot.number)] \
                    .to;                                                                           \
            frame_fill(fp, pc, data->items, data->header.words - 1U);                              \
            START_BODY                                                                             \
        }                                                                                          \
    }                                                                                              \
    DO_AWAIT

/* For a few methods, a test for each is quicker than ASK's jump and its copying loop. */
#define DO_CASE(n)                                                                     \
    {                                                                                  \
        const struct tuple *data = cell_of(REG(THIS(case)->data));                     \
        if (LIKELY(data_is_ready(&data->header)) &&                                    \
            data_constructor(m->image.code, &data->header)->slot.number ==             \
                THIS(case)->slot.number) {                                             \
            value *parameters = &REG(THIS(case)->parameters);                          \
            COPY_ITEM(n, 0) COPY_ITEM(n, 1) COPY_ITEM(n, 2) pc = THIS(case)->entry.to; \
            START_BODY                                                                 \
        }                                                                              \
        NEXT(case, 0)                                                                  \
    }
#define COPY_ITEM(n, i) \
    if ((n) > (i))      \
        parameters[i] = data->items[i];
#define DO_CASE0 DO_CASE(0)
#define DO_CASE1 DO_CASE(1)
#define DO_CASE2 DO_CASE(2)
#define DO_CASE3 DO_CASE(3)

#define DO_DATA0                                                 \
    {                                                            \
        struct tuple *data = (struct tuple *)hp;                 \
        hp += data_words(0);                                     \
        data->header = THIS(tuple)->header.header;               \
        data->items[0] = 0;                                      \
        REG(THIS(tuple)->result) = latest = value_of_cell(data); \
        NEXT(tuple, 0)                                           \
    }
#define DO_DATA2 DO_TUPLE2
#define DO_DATA1 DO_TUPLE(1)
#define DO_DATA3 DO_TUPLE(3)
#define DO_DATAN DO_TUPLEN

/* No bound is known for a record's size, so this allocates as C code does. */
#define DO_COPY                                                       \
    {                                                                 \
        const struct tuple *from = cell_of(REG(THIS(move)->source));  \
        struct tuple *copy = (struct tuple *)hp;                      \
        ptrdiff_t words = from->header.words;                         \
        if (LIKELY(m->heap.middle - hp >= words)) {                   \
            hp += words;                                              \
            copy->header = from->header;                              \
            copy->header.flags = 0;                                   \
        } else {                                                      \
            SAVE, BLAME;                                              \
            copy = heap_allocate(&m->heap, CELL_DATA, (size_t)words); \
            copy->header.extra = from->header.extra;                  \
            RESTORE;                                                  \
        }                                                             \
        for (ptrdiff_t i = 0; i < words - 1; i++)                     \
            copy->items[i] = from->items[i];                          \
        DROP_REAL;                                                    \
        REG(THIS(move)->result) = value_of_cell(copy);                \
        NEXT(move, 0)                                                 \
    }

#define RUN_PRIMITIVE(n)                                                              \
    {                                                                                 \
        value *arguments = m->arguments;                                              \
        COPY_ARGUMENTS(arguments, THIS(primitive)->arguments, n)                      \
        SAVE, BLAME;                                                                  \
        latest = primitive_function(THIS(primitive)->primitive.number)(m, arguments); \
        REG(THIS(primitive)->result) = latest;                                        \
        RESTORE;                                                                      \
        NEXT(primitive, n)                                                            \
    }
#define DO_PRIMITIVE RUN_PRIMITIVE(THIS(primitive)->count.number)
#define DO_PRIMITIVE1 RUN_PRIMITIVE(1)
#define DO_PRIMITIVE2 RUN_PRIMITIVE(2)
#define DO_PRIMITIVE3 RUN_PRIMITIVE(3)

#define DO_TUPLE(n)                                               \
    {                                                             \
        struct tuple *tuple = (struct tuple *)hp;                 \
        hp += 1 + (n);                                            \
        tuple->header = THIS(tuple)->header.header;               \
        COPY_INPUTS(tuple->items, THIS(tuple)->items, n)          \
        REG(THIS(tuple)->result) = latest = value_of_cell(tuple); \
        NEXT(tuple, n)                                            \
    }
#define DO_TUPLE2 DO_TUPLE(2)
#define DO_TUPLEN DO_TUPLE(THIS(tuple)->count.number)

/* Where an object resumes when it takes this message.
 *
 * Finding that is a chain of four loads, and every operand of the next body would wait for it. But
 * most sends always wake the same method, so each keeps the first that it woke. The processor then
 * runs ahead on that guess while it checks. Threads share the code, and may race to fill a guess
 * in: any will do, and a relaxed access is an ordinary load or store. */
ALWAYS_INLINE const union code *method_entry(const struct frame *object,
                                             const struct send_step *send) {
    const union code *entry = object->pc[send->slot.number].to;
    const union code *guess = __atomic_load_n(&send->guess.to, __ATOMIC_RELAXED), *early = guess;
    __asm__("" : "+r"(early)); /* or the C compiler, seeing them equal, would use `entry` */
    if (LIKELY(guess == entry))
        return early;
    if (!guess)
        __atomic_store_n(&((struct send_step *)send)->guess.to, entry, __ATOMIC_RELAXED);
    return entry;
}

/* Runs WOKEN if an object was waiting, with `object` about to resume at `entry`. `ends_body` is as
 * for FROM_END_OF_BODY. */
#define SEND(n, ends_body, WOKEN)                                                     \
    {                                                                                 \
        struct channel *channel = cell_of(REG(THIS(send)->channel));                  \
        int32_t count = channel->header.extra;                                        \
        if (count < 0) {                                                              \
            struct frame *object = channel_take_object(&m->heap, channel);            \
            const union code *entry = method_entry(object, THIS(send));               \
            value *parameters = frame_register(object, entry[CODE_ARGUMENTS].number); \
            COPY_INPUTS(parameters, THIS(send)->arguments,                            \
                        (intptr_t)arguments_taken(object, entry, (size_t)(n), 0))     \
            WOKEN                                                                     \
        } else if (LIKELY(count < BACKLOG_BATCH)) {                                   \
            struct message *message = (struct message *)hp;                           \
            message->header = THIS(send)->header.header;                              \
            message->arguments[0] = 0;                                                \
            COPY_INPUTS(message->arguments, THIS(send)->arguments, n)                 \
            channel_append(&m->heap, channel, message, QUEUED_MESSAGE);               \
            hp += message_words((size_t)(n));                                         \
        } else {                                                                      \
            SAVE;                                                                     \
            send_slowly(m, fp, pc, ends_body);                                        \
            RESTORE;                                                                  \
        }                                                                             \
        DROP_REAL;                                                                    \
    }

#define DO_SEND(n) SEND(n, false, object->pc = entry; MAKE_READY(object);) NEXT(send, n)
#define DO_SEND_END(n) SEND(n, true, fp = object; pc = entry; START_BODY) DO_END

#define NEXT_WAIT(n) STEP_AT(wait, pc + STEP_WORDS(send) + (n))

/* The next step is a wait. If that finds no message either, the woken object runs at once. A data
 * cell may answer at once too, unless the wait is at that very cell, and so belongs ahead of it. */
#define DO_SEND_WAIT(n)                                             \
    SEND(n, REG(NEXT_WAIT(n)->channel) != value_of_cell(channel), { \
        const struct wait_step *wait = NEXT_WAIT(n);                \
        struct channel *own = cell_of(REG(wait->channel));          \
        if (own->header.extra <= 0) {                               \
            fp->pc = wait->table.to;                                \
            channel_append(&m->heap, own, fp, QUEUED_OBJECT);       \
            fp = object;                                            \
            pc = entry;                                             \
            START_BODY                                              \
        }                                                           \
        object->pc = entry;                                         \
        MAKE_READY(object);                                         \
    })                                                              \
    NEXT(send, n)

/* Runs ACCEPT if a `message` was waiting. */
#define WAIT(ACCEPT)                                                 \
    {                                                                \
        struct channel *channel = cell_of(REG(THIS(wait)->channel)); \
        if (channel->header.extra <= 0) {                            \
            fp->pc = THIS(wait)->table.to;                           \
            channel_append(&m->heap, channel, fp, QUEUED_OBJECT);    \
        } else if (LIKELY(channel_has_message(channel))) {           \
            struct message *message = channel_take_message(channel); \
            ACCEPT;                                                  \
            START_BODY                                               \
        } else {                                                     \
            goto wait_slowly;                                        \
        }                                                            \
        DO_END                                                       \
    }

/* With one method, the label is known, and the next body need not wait for it to be loaded. */
#define DO_WAIT                                                      \
    WAIT((REG(THIS(simple_wait)->parameter) = message->arguments[0], \
          pc = THIS(simple_wait)->entry.to))
#define DO_WAIT_N WAIT(pc = frame_accept(fp, THIS(wait)->table.to, message, m->image.code))

#define NEW_FRAME(n)                            \
    struct frame *child = (struct frame *)hp;   \
    hp += THIS(spawn)->header.header.words;     \
    child->header = THIS(spawn)->header.header; \
    COPY_ARGUMENTS(child->registers, THIS(spawn)->arguments, n)

#define DO_SPAWN(n)                                     \
    {                                                   \
        NEW_FRAME(n) child->pc = THIS(spawn)->entry.to; \
        MAKE_READY(child);                              \
        NEXT(spawn, n)                                  \
    }
#define DO_CALL(n)                  \
    {                               \
        NEW_FRAME(n) fp = child;    \
        pc = THIS(spawn)->entry.to; \
        START_BODY                  \
    }

/* The entry holds a WAIT, which is done here on the new frame's behalf. */
#define DO_PLACE(n)                                                                           \
    {                                                                                         \
        NEW_FRAME(n)                                                                          \
        const struct wait_step *wait = STEP_AT(wait, THIS(spawn)->entry.to);                  \
        struct channel *channel = cell_of(*frame_register(child, wait->channel.number));      \
        child->pc = wait->table.to;                                                           \
        if (LIKELY(channel->header.extra <= 0)) {                                             \
            channel_append(&m->heap, channel, child, QUEUED_OBJECT);                          \
        } else if (channel_has_message(channel)) {                                            \
            child->pc =                                                                       \
                frame_accept(child, child->pc, channel_take_message(channel), m->image.code); \
            MAKE_READY(child);                                                                \
        } else {                                                                              \
            SAVE;                                                                             \
            channel_wait(m, child, channel);                                                  \
            RESTORE;                                                                          \
        }                                                                                     \
        DROP_REAL;                                                                            \
        NEXT(spawn, n)                                                                        \
    }

#define DO_LAUNCH      \
    SAVE;              \
    launch(m, fp, pc); \
    RESTORE;           \
    NEXT(launch, THIS(launch)->count.number)

#define DO_AGAIN                \
    pc = THIS(jump)->target.to; \
    PAUSE_IF_DUE

#define DO_SHUFFLE                                             \
    for (intptr_t i = 0; i < THIS(shuffle)->count.number; i++) \
        m->arguments[i] = REG(THIS(shuffle)->moves[i].source); \
    for (intptr_t i = 0; i < THIS(shuffle)->count.number; i++) \
        REG(THIS(shuffle)->moves[i].result) = m->arguments[i]; \
    NEXT(shuffle, 2 * THIS(shuffle)->count.number)

#define DO_SEND0 DO_SEND(0)
#define DO_SEND1 DO_SEND(1)
#define DO_SEND2 DO_SEND(2)
#define DO_SEND3 DO_SEND(3)
#define DO_SEND4 DO_SEND(4)
#define DO_SEND5 DO_SEND(5)
#define DO_SENDN DO_SEND(THIS(send)->count.number)
#define DO_SEND_END0 DO_SEND_END(0)
#define DO_SEND_END1 DO_SEND_END(1)
#define DO_SEND_END2 DO_SEND_END(2)
#define DO_SEND_END3 DO_SEND_END(3)
#define DO_SEND_END4 DO_SEND_END(4)
#define DO_SEND_END5 DO_SEND_END(5)
#define DO_SEND_ENDN DO_SEND_END(THIS(send)->count.number)
#define DO_SEND_WAIT0 DO_SEND_WAIT(0)
#define DO_SEND_WAIT1 DO_SEND_WAIT(1)
#define DO_SEND_WAIT2 DO_SEND_WAIT(2)
#define DO_SEND_WAIT3 DO_SEND_WAIT(3)
#define DO_SEND_WAIT4 DO_SEND_WAIT(4)
#define DO_SEND_WAIT5 DO_SEND_WAIT(5)
#define DO_SEND_WAITN DO_SEND_WAIT(THIS(send)->count.number)
#define DO_SPAWN0 DO_SPAWN(0)
#define DO_SPAWN1 DO_SPAWN(1)
#define DO_SPAWN2 DO_SPAWN(2)
#define DO_SPAWN3 DO_SPAWN(3)
#define DO_SPAWN4 DO_SPAWN(4)
#define DO_SPAWN5 DO_SPAWN(5)
#define DO_SPAWNN DO_SPAWN(THIS(spawn)->count.number)
#define DO_CALL0 DO_CALL(0)
#define DO_CALL1 DO_CALL(1)
#define DO_CALL2 DO_CALL(2)
#define DO_CALL3 DO_CALL(3)
#define DO_CALL4 DO_CALL(4)
#define DO_CALL5 DO_CALL(5)
#define DO_CALLN DO_CALL(THIS(spawn)->count.number)
#define DO_PLACE0 DO_PLACE(0)
#define DO_PLACE1 DO_PLACE(1)
#define DO_PLACE2 DO_PLACE(2)
#define DO_PLACE3 DO_PLACE(3)
#define DO_PLACE4 DO_PLACE(4)
#define DO_PLACE5 DO_PLACE(5)
#define DO_PLACEN DO_PLACE(THIS(spawn)->count.number)

#endif
