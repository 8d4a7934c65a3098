/* Makes each allocation of a compile and a run fail in turn. The host must be told, and get back
 * all memory and descriptors. The linker sends the library's allocations through here. */
#include "tests/api/host.h"

#include <errno.h>
#include <fcntl.h>

static long until_failure, live_blocks;
static bool has_failed, keeps_failing;

static bool refuses(void) {
    bool refused = until_failure-- == 0 || (has_failed && keeps_failing);
    has_failed |= refused;
    if (refused)
        errno = ENOMEM;
    return refused;
}

static void *counted(void *block) {
    live_blocks += block != NULL;
    return block;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker picks the names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

void *__wrap_malloc(size_t size) {
    return refuses() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return refuses() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (!block)
        return __wrap_malloc(size);
    return refuses() ? NULL : __real_realloc(block, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    int error = refuses() ? ENOMEM : __real_posix_memalign(block, alignment, size);
    live_blocks += !error;
    return error;
}

void __wrap_free(void *block) {
    live_blocks -= block != NULL;
    __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#define RACE "new c c![1] | c![2] | c?(n) = io!puti[n]"

static const struct trial {
    const char *name, *setting, *value, *source;
    tyco_status status;
    const char *output; /* a part of it, or of the messages */
} trials[] = {
    {"app/import.tyco", "max-heap", "8M",
     "import \"double\" import \"math\" let n = Double[-21] in let a = Abs[n] in io!puti[a]",
     TYCO_OK, "42\n"},
    {"disk.tyco", "include", ".", "import \"on-disk\" Greet[]", TYCO_OK, "from disk\n"},
    {"app/import.pi", "optimise", "1", "import \"double\" run printi!(double 21)", TYCO_OK, "42\n"},
    {"sites.tyco", "max-heap", "8M",
     "import \"site\" import \"array\" import \"time\" "
     "def Take(c, a, r) = c?(k) = Sleep[1]; r![k + Get[a, 0]] "
     "in new c c![40] | let n = spawn Take[c, New[9, 2]] in Stop[NewSite[]]; io!puti[n]",
     TYCO_OK, "42\n"},
    {"count.abcl", "optimise", "1", "(print (+ 40 2))", TYCO_OK, "42\n"},
    {"syntax.tyco", "colour", "yes", "def A( = inaction in new x x![1", TYCO_FAILED, ""},
    {"types.tyco", "colour", "no", "new total totl![1] | io!puti[true]", TYCO_FAILED, ""},
    {"app/inspect.tyco", "colour", "no", "import \"double\" io!", TYCO_FAILED, ""},
    {"format.tyco", "colour", "no", "def F( n )=>n -- why\r\nin io!puti[F[ 1]]", TYCO_OK,
     "io!puti[F[1]]\r\n"},
    {"types.pi", "colour", "no", "run printi!\"one\"", TYCO_FAILED, ""},
    {"types.abcl", "colour", "no", "(print (+ 1 true))", TYCO_FAILED, ""},
    {"print.tyco", "types", "yes", "def Id(x, r) = r![x] in inaction", TYCO_OK, "Id"},
    {"list.tyco", "listing", "yes", RACE, TYCO_OK, "procedure"},
    {"host.tyco", "stats", "yes", MIRROR_PROGRAM, TYCO_OK, MIRROR_OUTPUT},
    {"fault.tyco", "optimise", "0", "let n = io!geti[] in io!puti[1 / n]", TYCO_FAILED,
     "division by zero"},
    {"heap.tyco", "optimise", "1",
     "import \"array\" def Grow(n, last) = if n = 0 then last![] else new c (c?() = last![]) | "
     "Grow[n - 1, c] in "
     "let a = New[50000, 0] in Grow[20000]; io!puts[\"grown\"]",
     TYCO_OK, "grown\n"},
    {"wait.tyco", "optimise", "1", "import \"time\" Sleep[1]; io!puts[\"awake\"]", TYCO_OK,
     "awake\n"},
    {"file.tyco", "optimise", "1",
     "import \"file\" import \"stream\" branch Open[\"on-disk.tyco\"] into { error(w) = "
     "io!puts[w], ok(f) = "
     "branch ReadLine[f] into { line(l) = io!puts[l], end() = inaction, error(w) = io!puts[w] } }",
     TYCO_OK, "Greet"},
    {"trace.tyco", "trace", "yes", MIRROR_PROGRAM, TYCO_OK, "mirror"},
    {"chart.tyco", "diagram", "chart.svg", RACE, TYCO_OK, "1\n"},
    {"stuck.tyco", "stuck", "yes", "new c let n = c![] in io!puti[n]", TYCO_OK, "let"},
    {"test.tyco", "simulate", "1", SIMULATED_PROGRAM, TYCO_OK, "served\n"},
    {"explore.tyco", "explore", "yes", RACE, TYCO_OK, "2 outcomes"},
};

static ptrdiff_t read_zero(void *context, char *bytes, size_t size) {
    (void)context;
    return snprintf(bytes, size, "0\n");
}

static tyco_status compile_and_run(tyco *t, const struct trial *trial, tyco_code **code,
                                   struct gathered *output) {
    static struct gathered file;
    file.length = 0;
    tyco_status status;
    if (strcmp(trial->name, "app/inspect.tyco") == 0) {
        status = tyco_inspect(t, trial->name, trial->source, strlen(trial->source), 1, 99);
        EXPECT((status == TYCO_NO_MEMORY) == !tyco_completion_at(t, 0));
        return status;
    }
    if (strcmp(trial->name, "format.tyco") == 0)
        return tyco_format(t, trial->name, trial->source, strlen(trial->source), gather, output);
    if ((status = tyco_set(t, trial->setting, trial->value)) ||
        (status = tyco_offer(t, "glass", "mirror", MIRROR_TYPE, mirror, NULL)) ||
        (status = tyco_compile(t, trial->name, trial->source, strlen(trial->source), code)) ||
        !*code || (status = tyco_save(t, *code, gather, &file)))
        return status;
    tyco_code_free(*code);
    if ((status = tyco_load(t, "saved.tyb", file.bytes, file.length, code)) ||
        (status = tyco_start(t, *code, 1, &trial->name)))
        return status;
    while ((status = tyco_run(t, 10000, TYCO_NO_TIME_LIMIT)) == TYCO_PAUSED)
        continue;
    return status;
}

static int open_descriptors(void) {
    int count = 0;
    for (int descriptor = 0; descriptor < 32; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

/* The library may do without the memory, but then it must give the right result. */
static void attempt(const struct trial *trial, long allowed) {
    static struct gathered output;
    output.bytes[output.length = 0] = '\0';
    until_failure = allowed;
    has_failed = false;
    tyco *t = tyco_new();
    if (!t)
        return;
    tyco_code *code = NULL;
    tyco_on_output(t, gather, &output);
    tyco_on_messages(t, gather, &output);
    tyco_on_input(t, read_zero, NULL);
    if (strcmp(trial->setting, "include") != 0)
        tyco_on_import(t, supply, NULL);
    tyco_status status = compile_and_run(t, trial, &code, &output);
    bool right = status == TYCO_NO_MEMORY
                     ? has_failed && strcmp(tyco_error(t), "out of memory") == 0
                     : status == trial->status && strstr(output.bytes, trial->output);
    if (!right)
        fprintf(stderr, "%s, after %ld allocations: status %d, %s\n%s", trial->name, allowed,
                status, tyco_error(t), output.bytes);
    EXPECT(right);
    tyco_free(t);
    tyco_code_free(code);
}

static void exhaust(const struct trial *trial) {
    attempt(trial, -1); /* libuv keeps a pipe for the whole process, from its first use */
    int descriptors = open_descriptors();
    long allowed = 0;
    do {
        attempt(trial, allowed++);
        if (live_blocks || open_descriptors() != descriptors)
            fprintf(stderr, "%s leaks after %ld allocations\n", trial->name, allowed - 1);
        EXPECT(live_blocks == 0 && open_descriptors() == descriptors);
    } while (has_failed);
    EXPECT(allowed > 20);
}

int main(void) {
    for (size_t i = 0; i < sizeof trials / sizeof *trials; i++) {
        keeps_failing = false;
        exhaust(&trials[i]);
        keeps_failing = true;
        exhaust(&trials[i]);
    }
    puts("survived");
    return 0;
}
