/* Settings by name. Each has a row in the table, and a line in tyco(3). */
#include "api/handle.h"
#include "support/size.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

enum { DEFAULT_MAX_STATES = 1000000, DEFAULT_SIMULATIONS = 1000 };

#define MOST_TIME_MS (UINT64_C(3650) * DAY_MS)

/* One call of tyco_set. */
struct change {
    const char *name, *value;
    void *field; /* of struct settings, as the table gives it */
};

struct settings settings_defaults(void) {
    return (struct settings){.optimise = true,
                             .watch.max_states = DEFAULT_MAX_STATES,
                             .machine = {.command = "tyco",
                                         .cores = 1,
                                         .input_descriptor = NO_DESCRIPTOR,
                                         .output_descriptor = NO_DESCRIPTOR}};
}

enum compile_goal settings_goal(const struct settings *s) {
    return s->list_tests   ? COMPILE_TESTS
           : s->listing    ? COMPILE_LISTING
           : s->desugar    ? COMPILE_DESUGAR
           : s->types      ? COMPILE_TYPES
           : s->signatures ? COMPILE_SIGNATURES
           : s->check      ? COMPILE_CHECK
           : s->emit_c     ? COMPILE_C
                           : COMPILE_CODE;
}

static tyco_status set_switch(tyco *t, const struct change *c) {
    bool on = !c->value || strcmp(c->value, "yes") == 0;
    if (!on && strcmp(c->value, "no") != 0)
        return handle_fail(t, TYCO_REFUSED, "--%s takes yes or no, not '%s'", c->name, c->value);
    *(bool *)c->field = on;
    return TYCO_OK;
}

static tyco_status set_printing(tyco *t, const struct change *c) {
    tyco_status status = set_switch(t, c);
    if (t->settings.types + t->settings.signatures + t->settings.listing + t->settings.desugar <= 1)
        return status;
    *(bool *)c->field = false;
    return handle_fail(t, TYCO_REFUSED, "give only one of --types, --signatures, --desugar and -S");
}

static tyco_status set_trace(tyco *t, const struct change *c) {
    bool folds = c->value && strcmp(c->value, "messages") == 0;
    if (set_switch(t, &(struct change){c->name, folds ? NULL : c->value, c->field}) != TYCO_OK)
        return handle_fail(t, TYCO_REFUSED, "--trace takes messages, yes or no, not '%s'",
                           c->value);
    t->settings.watch.folds = folds;
    return TYCO_OK;
}

static tyco_status set_text(tyco *t, const struct change *c) {
    *(const char **)c->field = handle_copy(&t->settings.arena, c->value);
    return TYCO_OK;
}

static tyco_status set_library(tyco *t, const struct change *c) {
    char folder[PATH_MAX];
    if (!realpath(c->value, folder))
        return handle_fail(t, TYCO_REFUSED, "%s: %s", c->value, strerror(errno));
    t->settings.library = handle_copy(&t->settings.arena, folder);
    return TYCO_OK;
}

static tyco_status add_folder(tyco *t, const struct change *c) {
    VECTOR_PUSH(&t->settings.folders, handle_copy(&t->settings.arena, c->value));
    return TYCO_OK;
}

static tyco_status set_language(tyco *t, const struct change *c) {
    const struct language *language = language_named(c->value);
    if (!language)
        return handle_fail(t, TYCO_REFUSED, "unknown language '%s'", c->value);
    t->settings.language = language;
    return TYCO_OK;
}

static tyco_status set_level(tyco *t, const struct change *c) {
    if (strlen(c->value) != 1 || !strchr("0123", *c->value))
        return handle_fail(t, TYCO_REFUSED, "unknown optimisation level '%s'", c->value);
    t->settings.optimise = *c->value != '0';
    return TYCO_OK;
}

static tyco_status set_count(tyco *t, const struct change *c) {
    char *end;
    errno = 0;
    uint64_t count = strtoull(c->value, &end, 10);
    if (!isdigit((unsigned char)*c->value) || errno || *end)
        return handle_fail(t, TYCO_REFUSED, "--%s needs a whole number, not '%s'", c->name,
                           c->value);
    *(uint64_t *)c->field = count;
    return TYCO_OK;
}

static tyco_status set_seed(tyco *t, const struct change *c) {
    tyco_status status = set_count(t, c);
    t->settings.watch.seeded |= status == TYCO_OK;
    return status;
}

static tyco_status read_runs(tyco *t, const struct change *c, uint64_t *runs) {
    if (set_count(t, &(struct change){c->name, c->value, runs}) != TYCO_OK || !*runs)
        return handle_fail(t, TYCO_REFUSED, "--%s needs a number of runs, from 1 up, not '%s'",
                           c->name, c->value);
    return TYCO_OK;
}

static tyco_status set_runs(tyco *t, const struct change *c) {
    uint64_t runs = 0;
    if (read_runs(t, c, &runs) != TYCO_OK)
        return TYCO_REFUSED;
    t->settings.watch.runs = runs;
    t->settings.watch.explore = true;
    return TYCO_OK;
}

static tyco_status set_simulations(tyco *t, const struct change *c) {
    uint64_t runs = DEFAULT_SIMULATIONS;
    if (c->value && read_runs(t, c, &runs) != TYCO_OK)
        return TYCO_REFUSED;
    t->settings.watch.simulations = runs;
    return TYCO_OK;
}

static tyco_status set_max_time(tyco *t, const struct change *c) {
    static const struct {
        const char *name;
        uint64_t milliseconds;
    } units[] = {{"", 1000}, {"ms", 1}, {"s", 1000}, {"m", 60000}, {"h", 3600000}, {"d", DAY_MS}};
    char *end;
    uint64_t count = strtoull(c->value, &end, 10);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (isdigit((unsigned char)*c->value) && strcmp(end, units[i].name) == 0 && count &&
            count <= MOST_TIME_MS / units[i].milliseconds) {
            t->settings.watch.max_time_ms = count * units[i].milliseconds;
            return TYCO_OK;
        }
    return handle_fail(t, TYCO_REFUSED,
                       "--max-time needs a number of seconds, or a time from 1ms to 3650d such as "
                       "90s, 10m or 2h, not '%s'",
                       c->value);
}

static tyco_status set_descriptor(tyco *t, const struct change *c) {
    uint64_t number = 0;
    if (set_count(t, &(struct change){c->name, c->value, &number}) != TYCO_OK || number > INT_MAX)
        return handle_fail(t, TYCO_REFUSED, "--%s needs a descriptor, not '%s'", c->name, c->value);
    *(int *)c->field = (int)number;
    return TYCO_OK;
}

static tyco_status set_heap(tyco *t, const struct change *c) {
    size_t size;
    if (!size_parse_heap(c->value, &size))
        return handle_fail(t, TYCO_REFUSED, "--max-heap needs " SIZE_HEAP_WANTED ", not '%s'",
                           c->value);
    t->settings.machine.max_heap = size;
    return TYCO_OK;
}

static tyco_status set_cores(tyco *t, const struct change *c) {
    size_t cores;
    if (!size_parse_cores(c->value, &cores))
        return handle_fail(t, TYCO_REFUSED, "--cores needs " SIZE_CORES_WANTED ", not '%s'",
                           c->value);
    t->settings.machine.cores = cores;
    return TYCO_OK;
}

#define FIELD(member) offsetof(struct settings, member)

static const struct setting {
    const char *name;
    tyco_status (*set)(tyco *t, const struct change *c);
    size_t field;
} table[] = {
    {"language", set_language, 0},
    {"include", add_folder, 0},
    {"library", set_library, 0},
    {"optimise", set_level, 0},
    {"check", set_switch, FIELD(check)},
    {"types", set_printing, FIELD(types)},
    {"signatures", set_printing, FIELD(signatures)},
    {"listing", set_printing, FIELD(listing)},
    {"desugar", set_printing, FIELD(desugar)},
    {"emit-c", set_switch, FIELD(emit_c)},
    {"list-tests", set_switch, FIELD(list_tests)},
    {"test", set_text, FIELD(test)},
    {"core", set_switch, FIELD(core)},
    {"colour", set_switch, FIELD(colour)},
    {"full-paths", set_switch, FIELD(full_paths)},
    {"command", set_text, FIELD(machine.command)},
    {"input-descriptor", set_descriptor, FIELD(machine.input_descriptor)},
    {"output-descriptor", set_descriptor, FIELD(machine.output_descriptor)},
    {"shared-output", set_switch, FIELD(machine.shared_output)},
    {"max-heap", set_heap, 0},
    {"cores", set_cores, 0},
    {"stats", set_switch, FIELD(machine.statistics)},
    {"gc-stress", set_switch, FIELD(machine.stress)},
    {"progress", set_switch, FIELD(machine.shows_progress)},
    {"no-advice", set_switch, FIELD(machine.omits_advice)},
    {"live", set_switch, FIELD(watch.live)},
    {"warn-if-stuck", set_switch, FIELD(machine.warns_if_stuck)},
    {"trace", set_trace, FIELD(watch.trace)},
    {"diagram", set_text, FIELD(watch.diagram)},
    {"stuck", set_switch, FIELD(watch.stuck)},
    {"seed", set_seed, FIELD(watch.seed)},
    {"explore", set_switch, FIELD(watch.explore)},
    {"fifo", set_switch, FIELD(watch.fifo)},
    {"first", set_switch, FIELD(watch.first)},
    {"no-reduction", set_switch, FIELD(watch.plain)},
    {"links", set_switch, FIELD(watch.links)},
    {"fair-luck", set_switch, FIELD(watch.fair_luck)},
    {"refines", set_text, FIELD(watch.refines)},
    {"json", set_switch, FIELD(watch.json)},
    {"random", set_runs, 0},
    {"simulate", set_simulations, 0},
    {"max-time", set_max_time, 0},
    {"max-states", set_count, FIELD(watch.max_states)},
    {"replay", set_text, FIELD(watch.replay)},
};

static tyco_status set(tyco *t, void *context) {
    struct change *c = context;
    for (const struct setting *s = table; s < table + COUNT_OF(table); s++) {
        if (strcmp(s->name, c->name) != 0)
            continue;
        if (!c->value && s->set != set_switch && s->set != set_printing && s->set != set_trace &&
            s->set != set_simulations)
            return handle_fail(t, TYCO_REFUSED, "--%s needs a value", c->name);
        c->field = (char *)&t->settings + s->field;
        return s->set(t, c);
    }
    return handle_fail(t, TYCO_REFUSED, "unknown setting '%s'", c->name);
}

tyco_status tyco_set(tyco *t, const char *name, const char *value) {
    return handle_call(t, &t->pool, set, &(struct change){name, value, NULL});
}

void tyco_on_interrupt(tyco *t, const volatile sig_atomic_t *flag) {
    t->settings.watch.interrupted = flag;
}

static const char *find_conflict_with_simulating(const struct settings *s) {
    const struct watch_options *w = &s->watch;
    if (s->emit_c)
        return "--simulate needs the threaded machine, without --native";
    if (w->explore || w->replay)
        return "give only one of --simulate, --explore, --random and --replay";
    if (w->first || w->plain || w->refines || w->fair_luck || w->links || w->fifo)
        return "--first, --no-reduction, --fifo, --links, --fair-luck and --refines go with "
               "--explore, not with --simulate";
    if (w->stuck || s->machine.statistics)
        return "--stuck and --stats are about one program, so they do not go with --simulate";
    return "";
}

static const char *find_conflict(const struct settings *s) {
    const struct watch_options *w = &s->watch;
    if (w->simulations)
        return find_conflict_with_simulating(s);
    if (w->max_time_ms)
        return "--max-time goes with --simulate";
    if (s->emit_c && (watch_is_wanted(w) || w->fifo || w->json))
        return "native code cannot be watched or steered; --trace, --diagram, --stuck, --seed, "
               "--explore and --replay need the threaded machine, without --native";
    if (w->explore + (w->seeded && !w->runs) + (w->replay != NULL) > 1)
        return "give only one of --explore, --seed and --replay";
    if (w->explore && w->stuck)
        return "--stuck shows one run; give it with the --replay that --explore prints";
    if (!w->explore && (w->first || w->plain))
        return "--first and --no-reduction go with --explore";
    if (w->refines && w->runs)
        return "--refines needs a search, so it does not go with --random";
    if (!w->explore && (w->refines || w->fair_luck || (w->links && !w->replay)))
        return "--links, --fair-luck and --refines go with --explore";
    if (!w->explore && !w->replay && (w->json || w->fifo))
        return "--fifo and --json go with --explore";
    if (w->json && w->stuck)
        return "--json lists the faults, so it does not go with --stuck";
    return "";
}

tyco_status tyco_validate(tyco *t) {
    t->error = find_conflict(&t->settings);
    return *t->error ? TYCO_REFUSED : TYCO_OK;
}
