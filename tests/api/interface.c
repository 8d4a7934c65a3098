/* Uses libtyco as a host would, through tyco.h alone. */
#include "tests/api/host.h"

#include <errno.h>
#include <pthread.h>

struct host {
    tyco *t;
    tyco_code *code;
    struct gathered output, messages;
};

static void host_open(struct host *h) {
    *h = (struct host){.t = tyco_new()};
    EXPECT(h->t);
    tyco_on_output(h->t, gather, &h->output);
    tyco_on_messages(h->t, gather, &h->messages);
}

static void host_close(struct host *h) {
    tyco_free(h->t);
    tyco_code_free(h->code);
}

static tyco_status compile(struct host *h, const char *name, const char *source) {
    tyco_code_free(h->code);
    return tyco_compile(h->t, name, source, strlen(source), &h->code);
}

static tyco_status run(struct host *h, const char *name, const char *source) {
    h->output.bytes[h->output.length = 0] = '\0';
    tyco_status status = compile(h, name, source);
    if (status == TYCO_OK)
        status = tyco_start(h->t, h->code, 2, (const char *[]){name, "first"});
    return status == TYCO_OK ? tyco_run(h->t, TYCO_NO_STEP_LIMIT, TYCO_NO_TIME_LIMIT) : status;
}

static bool printed(const struct host *h, const char *text) {
    return strcmp(h->output.bytes, text) == 0;
}

static bool says(const struct host *h, const char *text) {
    return strstr(tyco_error(h->t), text) != NULL;
}

static void languages(struct host *h) {
    EXPECT(run(h, "a.tyco", "import \"math\" let n = Abs[-1] in io!puti[n]") == TYCO_OK &&
           printed(h, "1\n"));
    EXPECT(run(h, "a.pi", "run printi!2") == TYCO_OK && printed(h, "2\n"));
    EXPECT(run(h, "a.abcl", "(print 3)") == TYCO_OK && printed(h, "3\n"));
    EXPECT(tyco_set(h->t, "language", "pict") == TYCO_OK);
    EXPECT(run(h, "a.tyco", "run printi!4") == TYCO_OK && printed(h, "4\n"));
}

static void endings(struct host *h) {
    EXPECT(tyco_run(h->t, 1, 0) == TYCO_REFUSED && tyco_exit_status(h->t) == -1);
    EXPECT(run(h, "a",
               "import \"system\" branch Argument[1] into { some(a) = io!puts[a] | Exit[7], none() "
               "= inaction }") == TYCO_OK);
    EXPECT(printed(h, "first\n") && tyco_exit_status(h->t) == 7);
    EXPECT(run(h, "a", "io!puti[1 / 0]") == TYCO_FAILED && tyco_exit_status(h->t) == 1);
    EXPECT(strcmp(tyco_error(h->t), "a:1:11: run-time error: division by zero") == 0);
    EXPECT(strcmp(h->messages.bytes, "a:1:11: run-time error: division by zero\n") == 0);
}

/* Writes a line for each step, and stops at the first that prints. */
static bool note_step(void *context, const tyco_step *step) {
    struct gathered *notes = context;
    char line[200];
    const tyco_waiting *last = step->waiting_count ? &step->waiting[step->waiting_count - 1] : NULL;
    snprintf(line, sizeof line, "%d %s<%s %s @%u [%s] %s\n", (int)step->kind, step->actor,
             step->sender ? step->sender : "", step->text, step->place.line, step->output,
             last ? last->text : "");
    gather(notes, line, strlen(line));
    return step->kind != TYCO_STEP_OUTSIDE;
}

static void replayed_steps(struct host *h) {
    struct gathered notes = {0};
    tyco_on_step(h->t, note_step, &notes);
    EXPECT(tyco_set(h->t, "replay", "u0x3") == TYCO_OK &&
           tyco_set(h->t, "optimise", "0") == TYCO_OK);
    EXPECT(
        run(h, "a", "new c c?{ get(r) = r![7] } |\nlet n = c!get[] in io!puti[n] | io!puti[8]") ==
        TYCO_OK);
    EXPECT(strcmp(notes.bytes, "0 main<  @1 [] let n = c!get[]\n"
                               "2 c<main get[] @1 [] (reply)![7]\n"
                               "3 main<c [7] @2 [] \n"
                               "4 main< puti[7] @2 [7\n] \n") == 0);
    EXPECT(printed(h, ""));
}

static void note_event(void *context, const tyco_event *event) {
    char line[200];
    snprintf(line, sizeof line, "%d %s %d %.*s\n", (int)event->kind, event->host,
             (int)(event->nanoseconds / 1000000000), (int)event->length, event->text);
    gather(context, line, strlen(line));
}

static void simulated_events(struct host *h) {
    struct gathered notes = {0};
    tyco_on_event(h->t, note_event, &notes);
    EXPECT(tyco_set(h->t, "simulate", "1") == TYCO_OK);
    EXPECT(
        run(h, "a", "import \"time\" import \"world\" Sleep[2000]; Crash[\"b\"]; io!puti[1 / 0]") ==
        TYCO_OK);
    EXPECT(strcmp(notes.bytes,
                  "2 b 2 crashes\n7 test 2 a:1:65: run-time error: division by zero\n") == 0);
}

/* The schedule is a release's, and counts the steps of the string library that it had. */
static void old_schedule(struct host *h) {
    tyco_on_import(h->t, supply, NULL);
    EXPECT(tyco_set(h->t, "optimise", "0") == TYCO_OK);
    EXPECT(compile(h, "app/a", "import \"double\" import \"string\" io!puts[Upper[\"a\"]]") ==
           TYCO_OK);
    EXPECT(tyco_set(h->t, "replay", "u0x12") == TYCO_OK);
    EXPECT(tyco_start(h->t, h->code, 0, NULL) == TYCO_OK);
    EXPECT(tyco_run(h->t, TYCO_NO_STEP_LIMIT, TYCO_NO_TIME_LIMIT) == TYCO_OK && printed(h, "A\n"));
}

static void settings(struct host *h) {
    EXPECT(tyco_set(h->t, "speed", "11") == TYCO_REFUSED && says(h, "unknown setting 'speed'"));
    EXPECT(tyco_set(h->t, "max-heap", NULL) == TYCO_REFUSED && says(h, "needs a value"));
    EXPECT(tyco_set(h->t, "trace", "perhaps") == TYCO_REFUSED);
    EXPECT(tyco_set(h->t, "json", NULL) == TYCO_OK && tyco_validate(h->t) == TYCO_REFUSED);
    EXPECT(run(h, "a", "inaction") == TYCO_REFUSED && says(h, "--explore"));
    EXPECT(tyco_set(h->t, "json", "no") == TYCO_OK && tyco_set(h->t, "types", NULL) == TYCO_OK);
    EXPECT(compile(h, "a", "def A() = inaction in A[]") == TYCO_OK && !h->code);
    EXPECT(h->output.bytes[0] == 'A');
}

static void diagnostics(struct host *h) {
    EXPECT(compile(h, "typo.tyco", "new total\n  totl![1]") == TYCO_FAILED && !h->code);
    const tyco_diagnostic *d = tyco_diagnostic_at(h->t, 0);
    EXPECT(d && d->severity == TYCO_ERROR && strcmp(d->file, "typo.tyco") == 0);
    EXPECT(d->line == 2 && d->column == 3 && d->end_line == 2 && d->end_column == 7);
    EXPECT(strcmp(d->message, "unknown variable 'totl'; did you mean 'total'?") == 0);
    EXPECT(strstr(d->text, "typo.tyco:2:3: error: unknown") == d->text &&
           strstr(d->text, "^~~~\n"));
    EXPECT(!tyco_diagnostic_at(h->t, 1) && !h->messages.length && says(h, "typo.tyco:2:3"));
    EXPECT(compile(h, "a", "new c c![1] | c![true]") == TYCO_FAILED);
    EXPECT(tyco_diagnostic_at(h->t, 1)->severity == TYCO_NOTE);
    EXPECT(compile(h, "a", "inaction") == TYCO_OK && !tyco_diagnostic_at(h->t, 0) &&
           !*tyco_error(h->t));
}

static void imports(struct host *h) {
    EXPECT(compile(h, "a", "import \"on-disk\" Greet[]") == TYCO_OK);
    tyco_on_import(h->t, supply, NULL);
    EXPECT(compile(h, "a", "import \"on-disk\" Greet[]") == TYCO_FAILED && says(h, "cannot find"));
    EXPECT(tyco_set(h->t, "include", "extra") == TYCO_OK);
    EXPECT(run(h, "app/a", "import \"double\" import \"far\" let n = Far[] in io!puti[n]") ==
           TYCO_OK);
    EXPECT(printed(h, "8\n") && strcmp(tyco_import_at(h->t, 1), "extra/far.tyco") == 0);
    EXPECT(!tyco_import_at(h->t, 2));
    EXPECT(compile(h, "app/a", "import \"circle\" Round[]") == TYCO_FAILED && says(h, "cycle"));
    EXPECT(run(h, "app/a.pi", "import \"double\" run printi!(double 3)") == TYCO_OK &&
           printed(h, "6\n"));
}

/* Gives one byte at a time. The context points at the rest, which is NULL while none is ready. */
static ptrdiff_t drip(void *context, char *bytes, size_t size) {
    const char **rest = context;
    EXPECT(size > 0);
    if (!*rest) {
        errno = EAGAIN;
        return -1;
    }
    return **rest ? (*bytes = *(*rest)++, 1) : 0;
}

static bool lose(void *context, const char *bytes, size_t length) {
    (void)context, (void)bytes, (void)length;
    errno = ENOSPC;
    return false;
}

static void streams(struct host *h) {
    static const char sum[] = "let a = io!geti[] in let b = io!geti[] in io!puti[a + b]";
    EXPECT(run(h, "a", sum) == TYCO_OK && printed(h, ""));
    const char *rest = NULL;
    tyco_on_input(h->t, drip, &rest);
    EXPECT(tyco_start(h->t, h->code, 0, NULL) == TYCO_OK);
    EXPECT(tyco_run(h->t, TYCO_NO_STEP_LIMIT, 0) == TYCO_WAITING);
    rest = "40 2";
    EXPECT(tyco_run(h->t, TYCO_NO_STEP_LIMIT, TYCO_NO_TIME_LIMIT) == TYCO_OK && printed(h, "42\n"));
    rest = "1 2";
    EXPECT(tyco_set(h->t, "explore", NULL) == TYCO_OK && run(h, "a", sum) == TYCO_OK);
    EXPECT(strstr(h->output.bytes, "| 3\n") && tyco_set(h->t, "explore", "no") == TYCO_OK);
    tyco_on_output(h->t, lose, NULL);
    EXPECT(run(h, "a", "io!puti[1]") == TYCO_FAILED && says(h, strerror(ENOSPC)));
}

static const char counting[] = "def Count(n, tag) = if n > 50000 then inaction else "
                               "(if n % 10000 = 0 then io!puts[tag] else inaction) | Count[n + 1, "
                               "tag] in Count[1, \"a\"] | Count[1, \"b\"]";

static void steps(struct host *h) {
    EXPECT(run(h, "a", counting) == TYCO_OK && h->output.length == 20);
    struct gathered whole = h->output;
    h->output.length = 0;
    EXPECT(tyco_start(h->t, h->code, 0, NULL) == TYCO_OK);
    int pauses = 0;
    while (tyco_run(h->t, 100, TYCO_NO_TIME_LIMIT) == TYCO_PAUSED)
        pauses++;
    EXPECT(pauses >= 900 && tyco_exit_status(h->t) == 0 && printed(h, whole.bytes));

    EXPECT(compile(h, "a", "def Spin() = Spin[] in io!puts[\"early\"] | Spin[]") == TYCO_OK);
    h->output.length = 0;
    EXPECT(tyco_start(h->t, h->code, 0, NULL) == TYCO_OK);
    EXPECT(tyco_run(h->t, 1000, TYCO_NO_TIME_LIMIT) == TYCO_PAUSED && printed(h, "early\n"));
    EXPECT(compile(h, "a", "import \"time\" Sleep[1000000]; inaction") == TYCO_OK);
    EXPECT(tyco_start(h->t, h->code, 0, NULL) == TYCO_OK &&
           tyco_run(h->t, 1000, 1) == TYCO_WAITING);
}

static void add_up(void *total, tyco_request *request) {
    *(int64_t *)total += tyco_get_int(request, 0);
}

static void misbehave(void *context, tyco_request *request) {
    struct host *h = context;
    int64_t way = tyco_get_int(request, 0);
    EXPECT(tyco_run(h->t, 1, 0) == TYCO_REFUSED &&
           tyco_start(h->t, h->code, 0, NULL) == TYCO_REFUSED);
    if (way == 0)
        tyco_fail(request, "not today");
    else if (way == 1)
        tyco_reply_bool(request, true);
    else if (way == 2)
        tyco_reply_int(request, INT64_MAX);
    else if (way == 3)
        tyco_reply_int(request, *tyco_get_string(request, 0, NULL));
}

static void objects(struct host *h) {
    int64_t total = 0;
    EXPECT(tyco_offer(h->t, "glass", "mirror", MIRROR_TYPE, mirror, NULL) == TYCO_OK);
    EXPECT(tyco_offer(h->t, "till", "add", "int", add_up, &total) == TYCO_OK);
    EXPECT(tyco_offer(h->t, "till", "mirror", "int->", add_up, &total) == TYCO_OK);
    EXPECT(run(h, "a", MIRROR_PROGRAM) == TYCO_OK && printed(h, MIRROR_OUTPUT));
    EXPECT(run(h, "a", "new c c![till] | c?(t) = t!mirror[1]; t!add[2]") == TYCO_OK && total == 3);
    EXPECT(run(h, "a.pi",
               "import \"till\" val [] = (add 4) run mirror![5 \\[] = print!\"done\"]") == TYCO_OK);
    EXPECT(total == 12 && printed(h, "done\n"));
    EXPECT(compile(h, "a", "till!add[true]") == TYCO_FAILED &&
           compile(h, "a", "till!take[1]") == TYCO_FAILED);
    EXPECT(compile(h, "a", "let n = till!mirror[1] in inaction") == TYCO_FAILED);
    EXPECT(compile(h, "a.pi", "import \"till\" val [] = (add true)") == TYCO_FAILED);
    EXPECT(compile(h, "a", "import \"primitive\" host_call[]; inaction") == TYCO_FAILED);
    EXPECT(tyco_set(h->t, "trace", NULL) == TYCO_OK && run(h, "a", MIRROR_PROGRAM) == TYCO_OK);
    EXPECT(printed(h, MIRROR_OUTPUT) &&
           strstr(h->messages.bytes, "glass!mirror[7, true, \"abc\", 3.0"));
    EXPECT(tyco_set(h->t, "trace", "no") == TYCO_OK && tyco_set(h->t, "explore", NULL) == TYCO_OK);
    EXPECT(run(h, "a", MIRROR_PROGRAM) == TYCO_REFUSED && says(h, "host's object 'glass'"));
    EXPECT(run(h, "a", "io!puti[1]") == TYCO_OK);
}

static void bad_offers(struct host *h) {
    EXPECT(tyco_offer(h->t, "io", "put", "int", NULL, NULL) == TYCO_REFUSED);
    EXPECT(tyco_offer(h->t, "Imp", "ask", "int", NULL, NULL) == TYCO_REFUSED);
    EXPECT(tyco_offer(h->t, "imp", "ask", "integer", NULL, NULL) == TYCO_REFUSED);
    EXPECT(tyco_offer(h->t, "imp", "ask", "int -> int -> int", NULL, NULL) == TYCO_REFUSED);
    EXPECT(tyco_offer(h->t, "imp", "ask", "int -> int", misbehave, h) == TYCO_OK);
    EXPECT(tyco_offer(h->t, "imp", "ask", "int", NULL, NULL) == TYCO_REFUSED);
    static const char *const faults[] = {"a:1:9: run-time error: imp!ask: not today",
                                         "type that it has declared", "2^62", "reads an argument",
                                         "type that it has declared"};
    for (int way = 0; way < 5; way++) {
        char source[64];
        snprintf(source, sizeof source, "let n = imp!ask[%d] in io!puti[n]", way);
        EXPECT(run(h, "a", source) == TYCO_FAILED && says(h, faults[way]) && printed(h, ""));
    }
}

/* Loads the file in a host that offers `glass` with that one method. */
static bool loads_with(const struct gathered *file, const char *method, const char *type,
                       const char *refusal) {
    struct host h;
    host_open(&h);
    EXPECT(tyco_offer(h.t, "glass", method, type, mirror, NULL) == TYCO_OK);
    EXPECT(tyco_load(h.t, "a.tyb", file->bytes, file->length, &h.code) == TYCO_OK);
    bool right = tyco_start(h.t, h.code, 0, NULL) == TYCO_REFUSED
                     ? refusal && says(&h, refusal)
                     : !refusal && tyco_run(h.t, 1000, 0) == TYCO_OK && printed(&h, MIRROR_OUTPUT);
    host_close(&h);
    return right;
}

static void files(struct host *h) {
    struct gathered file = {0};
    tyco_code *code;
    EXPECT(tyco_offer(h->t, "glass", "mirror", MIRROR_TYPE, mirror, NULL) == TYCO_OK);
    EXPECT(compile(h, "a", MIRROR_PROGRAM) == TYCO_OK &&
           tyco_save(h->t, h->code, gather, &file) == TYCO_OK);
    EXPECT(loads_with(&file, "mirror", MIRROR_TYPE, NULL));
    EXPECT(loads_with(&file, "shatter", MIRROR_TYPE, "the method 'glass!mirror'"));
    EXPECT(loads_with(&file, "mirror", "int bool string float -> float", "another type"));
    EXPECT(tyco_load(h->t, "a.tyb", file.bytes, file.length - 1, &code) == TYCO_REFUSED && !code);
    EXPECT(tyco_save(h->t, h->code, lose, NULL) == TYCO_REFUSED);
    FILE *saved = fopen("hosted.tyb", "wb");
    EXPECT(saved && fwrite(file.bytes, file.length, 1, saved) == 1 && fclose(saved) == 0);
}

static void *work(void *context) {
    const struct host *first = context;
    struct host *h = malloc(sizeof *h);
    EXPECT(h);
    host_open(h);
    EXPECT(tyco_start(h->t, first->code, 0, NULL) == TYCO_OK);
    while (tyco_run(h->t, 5000, TYCO_NO_TIME_LIMIT) == TYCO_PAUSED)
        continue;
    EXPECT(printed(h, first->output.bytes));
    languages(h);
    host_close(h);
    free(h);
    return NULL;
}

static void threads(struct host *h) {
    pthread_t workers[6];
    EXPECT(run(h, "a",
               "import \"time\" def Chain(n, last) = if n = 0 then last![0] else new c "
               "(c?(k) = last![k + n]) | Chain[n - 1, c] in "
               "Sleep[1]; let sum = Chain[100000] in io!puti[sum]") == TYCO_OK);
    EXPECT(printed(h, "5000050000\n"));
    for (size_t i = 0; i < sizeof workers / sizeof *workers; i++)
        EXPECT(pthread_create(&workers[i], NULL, work, h) == 0);
    for (size_t i = 0; i < sizeof workers / sizeof *workers; i++)
        EXPECT(pthread_join(workers[i], NULL) == 0);
}

struct caller {
    pthread_t thread;
    struct gathered *output;
    int64_t sum;
};

static bool gather_at_home(void *context, const char *bytes, size_t length) {
    const struct caller *c = context;
    EXPECT(pthread_equal(pthread_self(), c->thread));
    return gather(c->output, bytes, length);
}

static ptrdiff_t read_at_home(void *context, char *bytes, size_t size) {
    const struct caller *c = context;
    EXPECT(pthread_equal(pthread_self(), c->thread) && size >= 2);
    bytes[0] = '7';
    bytes[1] = '\n';
    return 2;
}

static void add_at_home(void *context, tyco_request *request) {
    struct caller *c = context;
    EXPECT(pthread_equal(pthread_self(), c->thread));
    c->sum += tyco_get_int(request, 0);
}

static void cores(struct host *h) {
    static const char count[] = "import \"site\" io!puti[Cores[]]";
    EXPECT(run(h, "a", count) == TYCO_OK && printed(h, "1\n"));
    EXPECT(tyco_set(h->t, "cores", "4") == TYCO_OK);
    EXPECT(tyco_set(h->t, "cores", "0") == TYCO_REFUSED && says(h, "from 1 to 1024"));
    EXPECT(tyco_set(h->t, "cores", "1025") == TYCO_REFUSED);
    EXPECT(run(h, "a", count) == TYCO_OK && printed(h, "4\n"));

    struct caller caller = {pthread_self(), &h->output, 0};
    tyco_on_output(h->t, gather_at_home, &caller);
    tyco_on_input(h->t, read_at_home, &caller);
    EXPECT(tyco_offer(h->t, "tally", "add", "int", add_at_home, &caller) == TYCO_OK);
    EXPECT(run(h, "a",
               "def Work(n) = if n > 0 then Work[n - 1] else let k = io!geti[] in "
               "tally!add[k] | io!puti[k] "
               "in spawn Work[50000] | spawn Work[50000] | spawn Work[50000]") == TYCO_OK);
    EXPECT(printed(h, "7\n7\n7\n") && caller.sum == 21);
}

/* Endless sites use up the steps, though the main one takes none. */
static void shared_steps(struct host *h) {
    EXPECT(tyco_set(h->t, "cores", "3") == TYCO_OK);
    EXPECT(compile(h, "a",
                   "def Spin(n) = Spin[1 - n] in spawn Spin[0] | spawn Spin[0] | spawn Spin[0]") ==
           TYCO_OK);
    EXPECT(tyco_start(h->t, h->code, 0, NULL) == TYCO_OK);
    for (int i = 0; i < 3; i++)
        EXPECT(tyco_run(h->t, 100000, TYCO_NO_TIME_LIMIT) == TYCO_PAUSED);
    EXPECT(tyco_exit_status(h->t) == -1);
}

static void simulation(struct host *h) {
    tyco_on_import(h->t, supply, NULL);
    EXPECT(tyco_set(h->t, "simulate", "1") == TYCO_OK);
    EXPECT(run(h, "test.tyco", SIMULATED_PROGRAM) == TYCO_OK && printed(h, "served\n"));
    EXPECT(tyco_exit_status(h->t) == 0);
    EXPECT(tyco_run(h->t, TYCO_NO_STEP_LIMIT, TYCO_NO_TIME_LIMIT) == TYCO_REFUSED);
    EXPECT(tyco_set(h->t, "simulate", NULL) == TYCO_OK);
    EXPECT(tyco_set(h->t, "max-time", "600ms") == TYCO_OK);
    EXPECT(run(h, "test.tyco", SIMULATED_PROGRAM) == TYCO_OK && tyco_exit_status(h->t) == 3);
}

int main(void) {
    static void (*const tests[])(struct host *) = {
        languages,   endings, replayed_steps, simulated_events, old_schedule, settings,
        diagnostics, imports, steps,          objects,          bad_offers,   files,
        threads,     streams, cores,          shared_steps,     simulation};
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        struct host h;
        host_open(&h);
        tests[i](&h);
        host_close(&h);
    }
    puts("passed");
    return 0;
}
