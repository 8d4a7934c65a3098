/* Values, and the cells of the heap.
 *
 * A value is one 64-bit word:
 *
 *   nnnn...nnn1   the integer n         0000...b100   the boolean b
 *   rrrr...rr10   a real: see real.h, which puts the very large and the very small in cells
 *   ttt...10100   the form with the text t, which only traces look at
 *   mmm...11100   the measure of a dict or set: see machine/primitives/treap.h
 *   aaaa...a000   the address of a cell; 0 is the empty tuple
 *
 * Every cell is at least two words and starts with the same header:
 *
 *             +------+-------+-------+-------------+
 *             | kind | flags | words | extra       |
 *             +------+-------+-------+-------------+
 *   channel                            count         last
 *   data                               constructor   items...
 *   frame                                            next    pc      registers...
 *   message                            selector      next    arguments...
 *   tuple, timer                                     items...
 *   array                              length        items...
 *   real                                             number
 *   proxy                              count         import  content
 *   handle                                           stream  reads   writes
 *   string                             length        bytes... and a zero
 *   rope                               length        left    right
 *   view                               length        whole   offset */
#ifndef MACHINE_MEMORY_CELL_H
#define MACHINE_MEMORY_CELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t value;

#define VALUE_FALSE UINT64_C(4)
#define VALUE_TRUE UINT64_C(12)
#define REAL_TAG UINT64_C(2)
#define FORM_TAG UINT64_C(20)
#define MEASURE_TAG UINT64_C(28)

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE static inline __attribute__((always_inline))

#define WORDS_FOR(bytes) (((bytes) + sizeof(value) - 1) / sizeof(value))

enum cell_kind {
    CELL_FREE,
    CELL_MOVED, /* by the collector, to its `next` */
    CELL_CHANNEL,
    CELL_FRAME,
    CELL_MESSAGE,
    CELL_TUPLE,
    CELL_DATA,
    CELL_ARRAY,
    CELL_TIMER,
    CELL_ROPE,
    CELL_VIEW,
    CELL_HANDLE,
    CELL_STRING, /* this and the next point at nothing */
    CELL_REAL,
    CELL_PROXY,
};

enum {
    FLAG_CLEAN = 1,  /* old, and known to point at nothing young: writing to it needs the barrier */
    FLAG_MARKED = 2, /* reached, during a full collection; always in a constant or shared cell */
    FLAG_JOINED = 4, /* a frame in the run-queue, of one group with the next */
    FLAG_ROOMY = 4,  /* a string with room at both ends, for its views to grow into */
    FLAG_THAWED = 4, /* a channel that has been data */
    FLAG_PACKED = 8, /* no channel: it may be in the record that is being packed for another site */
    FLAG_CROSSED = 16, /* no channel: it has been in a large such record; see site/sharing.h */
    FLAG_SHARED = 32,  /* no channel: it lies in no heap; see shared.h */
    FLAG_PATIENCE_SHIFT = 3, /* a channel's upper bits: how often its backlog limit has doubled */
};

struct header {
    _Alignas(sizeof(value)) uint8_t kind;
    uint8_t flags;
    uint16_t words; /* header included; 0 in a cell too large to count so */
    int32_t extra;
};

/* What frames and messages start with, so that either can stand in a queue. */
struct cell {
    struct header header;
    struct cell *next;
};

/* `extra` counts the queue: messages if positive, objects if negative. While it is zero, `last`
 * means nothing. The queue is a ring through `next`, so its first cell is the one after `last`. A
 * service has CHANNEL_SERVICE for a count, and its table in `last`. */
struct channel {
    struct header header;
    struct cell *last;
};

/* A data cell is a channel too: one whose only object answers with the cell's items, and puts
 * itself back. It lies like a tuple of at least one item. Its count is CHANNEL_DATA plus the place
 * of its constructor in the code, so the test for a long queue also catches data and services. A
 * record lies in the same way. DATA_ASKED is added while the cell owes answers; see core/send.h. */
enum { CHANNEL_DATA = 1 << 30, DATA_ASKED = 1 << 29, CHANNEL_SERVICE = INT32_MAX };

/* Whether a channel is data that can be read on the spot. */
ALWAYS_INLINE bool data_is_ready(const struct header *channel) {
    return (uint32_t)channel->extra - CHANNEL_DATA < DATA_ASKED;
}

/* The counts of a channel of another site, and of one at which another site's object waits. See
 * machine/site/links.h and home.h. */
enum { CHANNEL_FAR = CHANNEL_SERVICE - 1, CHANNEL_MIXED = CHANNEL_SERVICE - 2 };

static inline bool channel_spans_sites(const struct channel *channel) {
    return channel->header.extra == CHANNEL_FAR || channel->header.extra == CHANNEL_MIXED;
}

/* It points at nothing, so it passes as a string. */
struct service_table {
    struct header header;
    uint32_t name, constant; /* its text and its index, in the program */
    uint32_t primitives[];   /* by slot */
};

static inline const struct service_table *service_table(const struct channel *service) {
    return (const struct service_table *)service->last;
}

/* A word of threaded code, which machine/load/code.h lays out.
 *
 * A frame can be suspended only at a procedure's entry, a method's entry or a method table. The
 * words before each such point tell the collector which registers are live there:
 *
 *   ... | live 64-127 | live 0-63 | where a method's arguments go | code or table ...
 *                                                                 ^ pc */
union code {
    const void *body;
    const union code *to;
    intptr_t number;
    value constant;
    struct header header;
};

enum { CODE_ARGUMENTS = -1, CODE_LIVE = -2, LIVE_BITS = 64 };

/* A process: ready, running, or waiting as an object. The frame is its register file. `pc` is where
 * it will resume or, while it waits, its method table. */
struct frame {
    struct header header;
    struct cell *next;
    const union code *pc;
    value registers[];
};

/* `extra` is its selector: the word of code that holds the slot of its label, which also tells who
 * sent it. There is always a first argument, if only a zero, so that it can be copied without a
 * test. */
struct message {
    struct header header;
    struct cell *next;
    value arguments[];
};

struct tuple {
    struct header header;
    value items[];
};

struct real {
    struct header header;
    double number;
};

/* A list through `next`. */
struct queue {
    struct cell *first, *last;
};

/* A file or socket, with its requests. It does not move. */
struct handle {
    struct header header;
    struct stream *stream;
    struct queue reads, writes;
};

/* A channel of another site, or a site, or a ticket: see machine/site/links.h. Its count is
 * CHANNEL_FAR. Its `import` is NULL once that has been dropped. */
struct proxy {
    struct header header;
    struct import *import;
    value content; /* or 0; see value_content */
};

struct string {
    struct header header;
    char bytes[];
};

/* Two texts joined. It turns into a view when its bytes are first needed. */
struct rope {
    struct header header;
    value left, right;
};

/* A part of the string `whole`, from an offset that is an integer value. */
struct view {
    struct header header;
    value whole, offset;
};

enum {
    CHANNEL_WORDS = WORDS_FOR(sizeof(struct channel)),
    FRAME_WORDS = WORDS_FOR(sizeof(struct frame)),
    MESSAGE_WORDS = WORDS_FOR(sizeof(struct message)),
};

/* Code names a register by its offset in the frame, in bytes. */
static inline intptr_t register_offset(uint32_t index) {
    return (intptr_t)(offsetof(struct frame, registers) + index * sizeof(value));
}

ALWAYS_INLINE value *frame_register(struct frame *frame, intptr_t offset) {
    return (value *)((char *)frame + offset);
}

static inline size_t message_words(size_t arguments) {
    return MESSAGE_WORDS + (arguments ? arguments : 1);
}

static inline size_t data_words(size_t items) {
    return 1 + (items ? items : 1);
}

/* How many values a tuple or an array holds; 0 for any other cell. */
static inline size_t cell_item_count(const struct header *cell) {
    return cell->kind == CELL_ARRAY   ? (size_t)cell->extra
           : cell->kind == CELL_TUPLE ? cell->words - 1U
                                      : 0;
}

static inline value value_of_integer(int64_t integer) {
    return (value)integer << 1 | 1;
}

static inline int64_t integer_of(value v) {
    return (int64_t)v >> 1;
}

static inline value value_of_boolean(bool truth) {
    return truth ? VALUE_TRUE : VALUE_FALSE;
}

/* A form tells a trace how to show the tuple that starts with it. `text` is one of the program's.
 */
static inline value value_of_form(uint32_t text) {
    return (value)text << 5 | FORM_TAG;
}

static inline bool value_is_form(value v) {
    return (v & 31) == FORM_TAG;
}

static inline uint32_t form_of(value v) {
    return (uint32_t)(v >> 5);
}

static inline value value_of_cell(const void *cell) {
    return (uintptr_t)cell;
}

static inline void *cell_of(value v) {
    return (void *)(uintptr_t)v; // NOLINT(performance-no-int-to-ptr)
}

static inline bool value_is_integer(value v) {
    return v & 1;
}

static inline bool value_is_cell(value v) {
    return !(v & 7) && v;
}

static inline struct header *header_of(value v) {
    return cell_of(v);
}

static inline bool value_is_proxy(value v) {
    return value_is_cell(v) && header_of(v)->kind == CELL_PROXY;
}

/* What to compare or print in place of a value. If that is data which has stayed in another site,
 * this is a copy, which the program itself must never be given. */
static inline value value_content(value v) {
    value content = value_is_proxy(v) ? ((const struct proxy *)cell_of(v))->content : 0;
    return content ? content : v;
}

#endif
