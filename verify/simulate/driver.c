/* A program's turn is an event like any other. It is set for when the program has been woken, or
 * for its machine's next timer, so a program that waits costs nothing. A turn itself takes no time;
 * what its steps would have taken must pass before the next. So programs compute side by side. */
#include "verify/simulate/driver.h"

#include <errno.h>
#include <string.h>

enum {
    MOST_TURN_STEPS = 1 << 16,
    TIRING_STEPS = 1 << 26, /* see charge */
    MOST_STEP_NS = 100000,
    MOST_BLOCKED = 64, /* programs, each of which is deeper in the C stack */
};

static uint64_t later(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static uint64_t lesser(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* ---- What programs print. */

static bool is_heard(const struct world_program *p) {
    return p->number == 0 && p->world->simulation->runs == 1 && !p->world->simulation->watch->json;
}

static void tell_lines(struct world_program *p, const char *bytes, size_t length) {
    while (p->world->listen && length) {
        const char *end = memchr(bytes, '\n', length);
        size_t line = end ? (size_t)(end - bytes) : length;
        world_say(p->world, NEWS_TRACE_ONLY, p->host, NULL, "%s prints: %.*s", p->name, (int)line,
                  bytes);
        world_show(p->world, NEWS_PRINT, p->host, NULL, bytes, line);
        line += end != NULL;
        bytes += line;
        length -= line;
    }
}

static bool take_output(void *context, const char *bytes, size_t length) {
    struct world_program *p = context;
    if (p->is_killed)
        return true;
    if (is_heard(p))
        return simulation_print(p->world->simulation, bytes, length);
    tell_lines(p, bytes, length);
    return true;
}

/* The failure that a machine ends with is left to the verdict. */
static bool take_message(void *context, const char *bytes, size_t length) {
    struct world_program *p = context;
    if (p->is_killed || !p->machine || (p->machine->ended && p->machine->failure.length))
        return true;
    if (is_heard(p))
        return sink_write(&p->world->simulation->options.messages, bytes, length);
    tell_lines(p, bytes, length);
    return true;
}

/* ---- Ending. */

static int shut_nothing(const struct system *system, int socket) {
    (void)system, (void)socket;
    return EBADF;
}

static size_t owe_nothing(const struct system *system, int socket) {
    (void)system, (void)socket;
    return 0;
}

/* All that a machine asks of its sockets while it is freed. */
static const struct socket_calls closed_sockets = {.shut_writing = shut_nothing,
                                                   .undelivered = owe_nothing};

static void leave_host(struct world_program *p, bool power_failed) {
    struct world_host *host = p->host;
    size_t kept = 0;
    p->has_ended = true;
    VECTOR_EACH (other, &host->programs)
        if (*other != p)
            host->programs.items[kept++] = *other;
    host->programs.count = kept;
    for (size_t i = 0; i < p->descriptors.count; i++)
        if (p->descriptors.items[i])
            endpoint_close(p->descriptors.items[i], power_failed);
    p->system.sockets = &closed_sockets;
}

/* The machine closes its connections as it is freed, which can take a while. The program may be
 * killed meanwhile. */
static void dismantle(struct world_program *p) {
    p->is_lingering = true;
    world_cancel(p->world, &p->turn);
    ring_remove(&p->member);
    machine_free(p->machine);
    p->machine = NULL;
    if (!p->has_ended)
        leave_host(p, false);
    WORLD_TELL_PARTS(release, p, p->has_lost_power);
    VECTOR_FREE(&p->descriptors);
}

void program_kill(struct world_program *p, bool power_failed) {
    bool was_lingering = p->is_lingering;
    p->is_killed = p->is_lingering = true;
    p->has_lost_power = power_failed;
    leave_host(p, power_failed);
    if (!was_lingering)
        dismantle(p);
}

static void free_machine(void *machine) {
    machine_free(machine);
}

/* Memory may have run out in the midst of anything, so the parts are left out of this. */
void programs_discard(struct world *w) {
    w->is_over = true;
    w->listen = NULL;
    w->running = NULL;
    RING_EACH (link, &w->programs) {
        struct world_program *p = OWNER_OF(link, struct world_program, member);
        p->is_killed = p->is_lingering = p->has_ended = true;
        p->descriptors.count = 0;
        p->system.sockets = &closed_sockets;
        if (!memory_guard(&w->pool, free_machine, p->machine))
            w->lacks_memory = true;
    }
}

static void ring(void *context) {
    *(bool *)context = true;
}

struct blocking {
    struct world_program *p;
    uint64_t until;
    struct world_timer timer;
    bool is_due;
};

static void let_others_run(void *context) {
    struct blocking *b = context;
    struct world *w = b->p->world;
    do {
        b->is_due = false;
        world_set(w, &b->timer, later(b->until, b->p->host->paused_until), ring, &b->is_due);
        while (!b->is_due && !w->is_over && !b->p->is_killed)
            world_step(w);
    } while (b->is_due && w->now < b->p->host->paused_until);
}

/* The rest of the world goes on within this call. Where it cannot, only the program's own clock
 * moves, so that it soon stops waiting. */
void program_block(struct world_program *p, int milliseconds) {
    struct world *w = p->world;
    uint64_t span = milliseconds < 0 ? WORLD_SECOND : (uint64_t)milliseconds * WORLD_MS;
    if (p->is_killed || w->is_over || w->running || w->blocked == MOST_BLOCKED) {
        p->ahead += p->is_lingering ? later(span, WORLD_SECOND) : span;
        return;
    }
    struct blocking b = {.p = p, .until = w->now + span};
    w->blocked++;
    if (!memory_guard(&w->pool, let_others_run, &b))
        w->lacks_memory = w->is_over = true;
    world_cancel(w, &b.timer);
    w->blocked--;
}

/* ---- Turns. */

static void take_turn(void *program);

/* Brings the next turn forward to this time, or as near as may be. */
static void plan_turn(struct world_program *p, uint64_t time) {
    time = later(time, later(p->busy_until, p->host->paused_until));
    if (!p->turn.place || time < p->turn_at) {
        p->turn_at = time;
        world_set(p->world, &p->turn, time, take_turn, p);
    }
}

static uint64_t draw_latency(struct world_program *p) {
    return world_between(p->world, 0, p->world->character.latency * p->host->slowness);
}

void program_wake(struct world_program *p) {
    if (p->is_woken || p->is_lingering)
        return;
    p->is_woken = true;
    if (p != p->world->running)
        plan_turn(p, p->world->now + draw_latency(p));
}

/* A program that computes on and on without waiting gets slower, as on a processor that overheats.
 * So one that never stops reaches --max-time before the user's patience ends. */
static void charge(struct world_program *p, uint64_t steps) {
    uint64_t step_ns = p->world->character.step_ns * p->host->slowness;
    step_ns = lesser(step_ns << lesser(p->streak / TIRING_STEPS, 16), MOST_STEP_NS);
    p->streak += steps;
    p->busy_until = p->world->now + WORLD_US + steps * step_ns;
}

static void take_turn(void *program) {
    struct world_program *p = program;
    struct world *w = p->world;
    if (w->now < p->host->paused_until) {
        plan_turn(p, w->now);
        return;
    }
    /* Short turns show more orders, but a long computation would be slow in them. */
    uint64_t steps =
        lesser(world_between(w, 1, w->character.turn_steps) + p->streak / 8, MOST_TURN_STEPS);
    p->is_woken = false;
    w->running = p;
    enum stop why = machine_run(p->machine, steps, 0);
    w->running = NULL;
    if (p->machine->out_of_memory)
        memory_exhausted();
    charge(p, steps - machine_steps_left(p->machine));
    WORLD_TELL_PARTS(ran, p, why);
    if (why == STOP_ENDED && p == w->test) {
        w->is_over = true;
    } else if (why == STOP_ENDED) {
        world_tell(w, NEWS_PROGRAM, p->host, NULL, "%s ends with status %d", p->name,
                   p->machine->status);
        if (!w->is_over)
            dismantle(p);
    } else if (why == STOP_PAUSED || p->is_woken || program_has_news(p)) {
        p->is_woken = true;
        plan_turn(p, w->now);
    } else {
        uint64_t due = machine_due(p->machine);
        p->streak = 0;
        if (due != UINT64_MAX)
            plan_turn(p, due + draw_latency(p));
    }
}

/* ---- Starting. */

const char *program_start(struct world_host *host, struct loaded_code *code, int count,
                          char *const *arguments) {
    struct world *w = host->world;
    const struct machine_options *given = &w->simulation->options;
    struct world_program *p = memory_allocate(1, sizeof *p);
    *p = (struct world_program){.world = w,
                                .host = host,
                                .system = simulated_system,
                                .name = code->name,
                                .number = w->programs_made++};
    p->system.context = p;
    if (!w->test)
        w->test = p;
    struct machine_options options = {.system = &p->system,
                                      .command = given->command,
                                      .max_heap = given->max_heap,
                                      .cores = w->character.cores,
                                      .stress = given->stress,
                                      .compact_heap = true,
                                      .kept_image = &code->image,
                                      .argument_count = count,
                                      .arguments = arguments,
                                      .input_descriptor = NO_DESCRIPTOR,
                                      .output_descriptor = NO_DESCRIPTOR,
                                      .host = given->host,
                                      .output = {take_output, p},
                                      .messages = {take_message, p}};
    VECTOR_PUSH(&host->programs, p);
    ring_append(&w->programs, &p->member);
    WORLD_TELL_PARTS(equip, p, &options);
    p->machine = machine_new(&options, code->path, code->program);
    if (!p->machine || p->machine->out_of_memory)
        memory_exhausted();
    if (p->machine->ended) {
        const char *why = world_copy(w, buffer_text(&p->machine->failure));
        program_kill(p, false);
        return why;
    }
    p->machine->draws = world_draw(w, 0);
    if (p == w->test)
        p->machine->random = world_draw(w, 0);
    WORLD_TELL_PARTS(booted, p);
    program_wake(p);
    return NULL;
}
