/* What the world module does to the world. Each order comes from within a program's turn. */
#include "verify/simulate/driver.h"

#include <inttypes.h>
#include <string.h>

#define MOST_SKEW_MS (INT64_C(1) << 40)

static struct world *world_of(const struct system *system) {
    return program_of(system)->world;
}

static const char *next_word(const char *word) {
    return word + strlen(word) + 1;
}

static const char *start(struct world_host *host, struct words words) {
    struct world *w = host->world;
    buffer_truncate(&w->why_not, 0);
    struct loaded_code *code = shelf_find(w->shelf, words.first, &w->why_not);
    if (!code)
        return buffer_text(&w->why_not);
    char **arguments = memory_allocate(words.count + 1, sizeof *arguments);
    const char *word = words.first;
    for (size_t i = 0; i < words.count; i++, word = next_word(word))
        arguments[i] = world_copy(w, word);
    world_tell(w, NEWS_PROGRAM, host, NULL, "boots %s", code->name);
    return program_start(host, code, (int)words.count, arguments);
}

static const char *boot(const struct system *system, const char *name, struct words words) {
    struct world *w = world_of(system);
    struct memory_pool *before = memory_switch_pool(&w->pool);
    const char *why_not = start(world_host(w, name), words);
    memory_switch_pool(before);
    return why_not;
}

/* A program cannot be ended within its own turn, so what it does to its own host is an event. */
static void act_on(struct world_host *host, void (*act)(void *host)) {
    struct world *w = host->world;
    struct memory_pool *before = memory_switch_pool(&w->pool);
    if (w->running && w->running->host == host)
        world_at(w, w->now, act, host);
    else
        act(host);
    memory_switch_pool(before);
}

static void cut_power(void *context) {
    struct world_host *host = context;
    world_tell(host->world, NEWS_CRASH, host, NULL, "crashes");
    host->crashes++;
    host->paused_until = 0;
    while (host->programs.count)
        program_kill(host->programs.items[0], true);
    WORLD_TELL_PARTS(crash, host);
}

static bool crash(const struct system *system, const char *name) {
    struct world_host *host = world_host(world_of(system), name);
    if (host == host->world->test->host)
        return false;
    act_on(host, cut_power);
    return true;
}

static bool takes_signal(struct world_program *p) {
    for (const struct world_part *const *part = world_parts; *part; part++)
        if (!p->is_lingering && (*part)->terminate && (*part)->terminate(p))
            return true;
    return false;
}

static void send_signal(void *context) {
    struct world_host *host = context;
    world_tell(host->world, NEWS_TROUBLE, host, NULL, "gets SIGTERM");
    for (size_t i = host->programs.count; i--;) {
        struct world_program *p = host->programs.items[i];
        if (takes_signal(p))
            continue;
        if (p == host->world->test) {
            world_fail(host->world, "the test is ended by SIGTERM");
        } else {
            world_tell(host->world, NEWS_PROGRAM, host, NULL, "%s is ended by the signal", p->name);
            program_kill(p, false);
        }
    }
}

static void terminate(const struct system *system, const char *name) {
    act_on(world_host(world_of(system), name), send_signal);
}

static void pause_host(const struct system *system, const char *name, int64_t milliseconds) {
    struct world *w = world_of(system);
    struct world_host *host = world_host(w, name);
    uint64_t until = w->now + (uint64_t)milliseconds * WORLD_MS;
    world_tell(w, NEWS_TROUBLE, host, NULL, "pauses for %" PRId64 " ms", milliseconds);
    if (until > host->paused_until)
        host->paused_until = until;
}

static void part_hosts(struct world_host *a, struct world_host *b) {
    if (a == b || !world_reaches(a, b))
        return;
    world_tell(a->world, NEWS_TROUBLE, a, NULL, "is cut off from %s", b->name);
    VECTOR_PUSH(&a->cut_off, b);
    VECTOR_PUSH(&b->cut_off, a);
}

static void partition(const struct system *system, struct words names, size_t on_one_side) {
    struct world *w = world_of(system);
    struct memory_pool *before = memory_switch_pool(&w->pool);
    struct world_host **hosts = memory_allocate(names.count, sizeof(struct world_host *));
    const char *name = names.first;
    for (size_t i = 0; i < names.count; i++, name = next_word(name))
        hosts[i] = world_host(w, name);
    for (size_t i = 0; i < on_one_side; i++)
        for (size_t j = on_one_side; j < names.count; j++)
            part_hosts(hosts[i], hosts[j]);
    memory_free(hosts);
    WORLD_TELL_PARTS(reroute, w);
    memory_switch_pool(before);
}

static void heal(const struct system *system) {
    struct world *w = world_of(system);
    struct memory_pool *before = memory_switch_pool(&w->pool);
    world_tell(w, NEWS_TROUBLE, program_of(system)->host, NULL, "heals the network");
    VECTOR_EACH (host, &w->hosts)
        (*host)->cut_off.count = 0;
    WORLD_TELL_PARTS(reroute, w);
    memory_switch_pool(before);
}

static void delay(const struct system *system, int64_t least, int64_t most) {
    struct world *w = world_of(system);
    world_tell(w, NEWS_TROUBLE, program_of(system)->host, NULL,
               "sets the network's delay to %" PRId64 " to %" PRId64 " ms", least, most);
    w->least_delay = (uint64_t)least * WORLD_MS;
    w->most_delay = (uint64_t)most * WORLD_MS;
}

static void skew(const struct system *system, const char *name, int64_t milliseconds) {
    struct world_host *host = world_host(world_of(system), name);
    int64_t total = host->skew_ms + milliseconds;
    world_tell(host->world, NEWS_TROUBLE, host, NULL, "has its clock moved by %" PRId64 " ms",
               milliseconds);
    host->skew_ms = total > MOST_SKEW_MS    ? MOST_SKEW_MS
                    : total < -MOST_SKEW_MS ? -MOST_SKEW_MS
                                            : total;
}

static void limit_disk(const struct system *system, const char *name, int64_t bytes) {
    struct world_host *host = world_host(world_of(system), name);
    world_tell(host->world, NEWS_TROUBLE, host, NULL, "has its disk limited to %" PRId64 " bytes",
               bytes);
    host->disk_limit = bytes;
}

const struct world_calls world_orders = {boot, crash, terminate, pause_host, partition,
                                         heal, delay, skew,      limit_disk};
