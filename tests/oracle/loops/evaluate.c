/* Evaluates one node after another, as tyco(7) and tyco-library(7) say, with every check made. */
#include "support/real.h"
#include "tests/oracle/loops/model.h"

#include <inttypes.h>
#include <math.h>
#include <setjmp.h>
#include <string.h>

enum { MOST_DEPTH = 400, BITS = 63 };

struct row {
    int64_t length;
    struct row *copy; /* made in the crossing of that number */
    int crossing;
    union datum items[];
};

struct closure {
    const struct node *node;
    union datum variables[MOST_VARIABLES];
};

struct run {
    struct round *round;
    struct arena arena;
    int depth, crossings;
    enum ending ending;
    jmp_buf end;
};

static _Noreturn void give_up(struct run *r) {
    r->ending = ENDS_TOO_LATE;
    longjmp(r->end, 1);
}

static _Noreturn __attribute__((format(printf, 4, 5))) void
fail(struct run *r, const struct node *node, enum trait trait, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_format(&r->round->error, "sample.tyco:%d:%d: run-time error: ", node->line,
                  node->column);
    buffer_vformat(&r->round->error, format, arguments);
    va_end(arguments);
    r->round->traits[trait] = true;
    r->ending = ENDS_IN_ERROR;
    longjmp(r->end, 1);
}

static int64_t checked(struct run *r, const struct node *node, int64_t n) {
    if (n < SMALLEST || n > LARGEST)
        fail(r, node, TRAIT_OVERFLOW, "integer overflow: the result is outside -2^62 to 2^62-1");
    r->round->traits[TRAIT_AT_EDGE] |= n == SMALLEST || n == LARGEST;
    return n;
}

static int64_t wrapped(uint64_t bits) {
    return (int64_t)(bits & LARGEST) + (bits >> (BITS - 1) & 1 ? SMALLEST : 0);
}

static int64_t shifted(int64_t n, int64_t left) {
    if (left >= 0)
        return left < BITS ? wrapped((uint64_t)n << left) : 0;
    return n >> (-left < BITS ? -left : BITS);
}

static int64_t on_integers(struct run *r, const struct node *node, int64_t a, int64_t b) {
    int64_t product;
    switch (node->operation) {
    case DO_ADD:
        return checked(r, node, a + b);
    case DO_SUBTRACT:
        return checked(r, node, a - b);
    case DO_MULTIPLY:
        return checked(r, node, __builtin_mul_overflow(a, b, &product) ? INT64_MAX : product);
    case DO_DIVIDE:
    case DO_REMAINDER:
        if (b == 0)
            fail(r, node, TRAIT_ZERO_DIVISOR, "division by zero");
        r->round->traits[TRAIT_NEGATIVE_DIVISOR] |= b < 0;
        return checked(r, node, node->operation == DO_DIVIDE ? a / b : a % b);
    case DO_NEGATE:
        return checked(r, node, -a);
    case DO_ABS:
        return checked(r, node, a < 0 ? -a : a);
    case DO_MIN:
        return a < b ? a : b;
    case DO_MAX:
        return a > b ? a : b;
    case DO_AND:
        return a & b;
    case DO_OR:
        return a | b;
    case DO_XOR:
        return a ^ b;
    case DO_NOT:
        return ~a;
    case DO_SHIFT_LEFT:
        return shifted(a, b);
    case DO_SHIFT_RIGHT:
        return shifted(a, -b);
    case DO_WRAP_ADD:
        return wrapped((uint64_t)a + (uint64_t)b);
    case DO_WRAP_MULTIPLY:
        return wrapped((uint64_t)a * (uint64_t)b);
    default:
        return __builtin_popcountll((uint64_t)a << 1);
    }
}

static double on_floats(enum operation operation, double a, double b) {
    switch (operation) {
    case DO_ADD:
        return a + b;
    case DO_SUBTRACT:
        return a - b;
    case DO_MULTIPLY:
        return a * b;
    case DO_DIVIDE:
        return a / b;
    case DO_REMAINDER:
        return fmod(a, b);
    case DO_NEGATE:
        return -a;
    case DO_MIN:
        return a < b ? a : b;
    case DO_MAX:
        return a > b ? a : b;
    default:
        return sqrt(a);
    }
}

/* With a nan, none of the three holds. */
static bool compare(const struct node *node, union datum a, union datum b) {
    bool floats = node->operands[0]->genus == G_FLOAT;
    bool less = floats ? a.real < b.real : a.integer < b.integer;
    bool greater = floats ? a.real > b.real : a.integer > b.integer;
    bool equal = floats ? a.real == b.real : a.integer == b.integer;
    switch (node->operation) {
    case DO_LESS:
        return less;
    case DO_AT_LEAST:
        return greater || equal;
    case DO_GREATER:
        return greater;
    case DO_AT_MOST:
        return less || equal;
    case DO_EQUAL:
        return equal;
    default:
        return !equal;
    }
}

static struct row *new_row(struct run *r, int64_t length) {
    if ((r->round->steps -= length) < 0)
        give_up(r);
    struct row *row = arena_allocate(&r->arena, sizeof *row + (size_t)length * sizeof *row->items);
    row->length = length;
    return row;
}

static union datum *item(struct run *r, const struct node *node, struct row *row, int64_t index) {
    if (index < 0 || index >= row->length)
        fail(r, node, index < 0 ? TRAIT_BEFORE_START : TRAIT_PAST_END,
             "index %" PRId64 " is outside an array of length %" PRId64, index, row->length);
    return &row->items[index];
}

static struct row *slice(struct run *r, const struct node *node, const union datum *values) {
    int64_t from = values[1].integer, to = values[2].integer;
    for (int64_t i = from; i < to; i++)
        item(r, node, values[0].array, i);
    struct row *part = new_row(r, from < to ? to - from : 0);
    for (int64_t i = from; i < to; i++)
        part->items[i - from] = values[0].array->items[i];
    return part;
}

/* What another site gets: a copy of an array, which keeps its sharing. */
static union datum cross(struct run *r, enum genus genus, union datum value) {
    if (genus < G_INTEGERS)
        return value;
    struct row *row = value.array;
    r->round->traits[TRAIT_ARRAY_SENT] = true;
    if (row->crossing != r->crossings) {
        row->crossing = r->crossings;
        row->copy = new_row(r, row->length);
        for (int64_t i = 0; i < row->length; i++)
            row->copy->items[i] = cross(r, genus == G_GRID ? G_INTEGERS : G_INTEGER, row->items[i]);
    }
    return (union datum){.array = row->copy};
}

static void print(struct run *r, enum genus genus, union datum value) {
    if (genus == G_INTEGER)
        buffer_format(&r->round->output, "%" PRId64 "\n", value.integer);
    else
        buffer_format(&r->round->output, "%s\n", real_format(value.real).text);
    r->round->traits[TRAIT_NOT_FINITE] |= genus == G_FLOAT && !isfinite(value.real);
}

static union datum evaluate(struct run *r, const struct node *node, union datum *variables);

static union datum apply(struct run *r, const struct closure *function, union datum argument) {
    struct closure inside = *function;
    const struct node *node = inside.node;
    r->round->traits[TRAIT_FUNCTION_APPLIED] = true;
    inside.variables[node->variable] = argument;
    return evaluate(r, node->routine ? node->routine->body : node->operands[0], inside.variables);
}

/* For a node whose operands have all been evaluated. */
static union datum operate(struct run *r, const struct node *node, const union datum *values) {
    union datum a = values[0], b = values[1], result = {0};
    switch (node->operation) {
    case DO_APPLY:
        return apply(r, a.function, b);
    case DO_FLOAT:
        return (union datum){.real = (double)a.integer};
    case DO_TRUNCATE:
        if (!(a.real >= -0x1p62 && a.real < 0x1p62))
            fail(r, node, TRAIT_NO_INTEGER, "%s has no integer from -2^62 to 2^62-1",
                 real_format(a.real).text);
        return (union datum){.integer = (int64_t)a.real};
    case DO_NEW:
        result.array = new_row(r, a.integer);
        for (int64_t i = 0; i < a.integer; i++)
            result.array->items[i] = b;
        return result;
    case DO_SLICE:
        return (union datum){.array = slice(r, node, values)};
    case DO_LENGTH:
        return (union datum){.integer = a.array->length};
    case DO_GET:
        return *item(r, node, a.array, b.integer);
    case DO_SET:
        return *item(r, node, a.array, b.integer) = values[2];
    default:
        break;
    }
    if (node->genus == G_FLOAT)
        result.real = on_floats(node->operation, a.real, b.real);
    else if (node->genus == G_TRUTH)
        result.integer = compare(node, a, b);
    else
        result.integer = on_integers(r, node, a.integer, b.integer);
    return result;
}

static void enter(struct run *r, const struct node *call, const union datum *arguments,
                  union datum *variables) {
    r->crossings++;
    for (int i = 0; i < call->routine->count; i++) {
        enum genus genus = call->routine->parameters[i];
        variables[i] = call->operation == DO_SPAWN ? cross(r, genus, arguments[i]) : arguments[i];
        r->round->traits[TRAIT_ARRAYS_ALIASED] |=
            i > 0 && genus >= G_INTEGERS && arguments[i].array == arguments[0].array;
    }
}

/* What ends a node is evaluated by going round again, so that a loop takes no space. */
static union datum follow(struct run *r, const struct node *node, union datum *variables) {
    union datum own[MOST_VARIABLES], values[MOST_OPERANDS] = {0};
    for (;;) {
        struct node *const *operands = node->operands;
        if (--r->round->steps < 0)
            give_up(r);
        switch (node->operation) {
        case DO_CONSTANT:
            return node->constant;
        case DO_VARIABLE:
            return variables[node->variable];
        case DO_LET:
        case DO_THEN:
            values[0] = evaluate(r, operands[0], variables);
            if (node->operation == DO_LET)
                variables[node->variable] = values[0];
            node = operands[1];
            break;
        case DO_IF:
        case DO_WHEN:
        case DO_BOTH:
            node = operands[evaluate(r, operands[0], variables).integer ? 1 : 2];
            if (!node)
                return (union datum){.integer = 0};
            break;
        case DO_EITHER:
            if (evaluate(r, operands[0], variables).integer)
                return (union datum){.integer = 1};
            node = operands[1];
            break;
        case DO_PRINT:
            print(r, operands[0]->genus, evaluate(r, operands[0], variables));
            return (union datum){.integer = 0};
        case DO_NAMED:
        case DO_FUN: {
            struct closure *function = ARENA_NEW(&r->arena, struct closure);
            function->node = node;
            memcpy(function->variables, variables, (size_t)node->variable * sizeof *variables);
            return (union datum){.function = function};
        }
        default:
            for (int i = 0; operands[i]; i++)
                values[i] = evaluate(r, operands[i], variables);
            if (!node->routine)
                return operate(r, node, values);
            enter(r, node, values, own);
            variables = own;
            node = node->routine->body;
        }
    }
}

static union datum evaluate(struct run *r, const struct node *node, union datum *variables) {
    if (++r->depth > MOST_DEPTH)
        give_up(r);
    union datum value = follow(r, node, variables);
    r->depth--;
    return value;
}

static void run_to_ending(struct run *r, const struct node *body, union datum *variables) {
    if (setjmp(r->end) == 0)
        evaluate(r, body, variables);
}

enum ending routine_run(const struct routine *routine, const int64_t *arguments,
                        struct round *round) {
    struct run r = {.round = round};
    union datum variables[MOST_VARIABLES];
    for (int i = 0; i < routine->count; i++)
        variables[i].integer = arguments[i];
    run_to_ending(&r, routine->body, variables);
    arena_free(&r.arena);
    return r.ending;
}
