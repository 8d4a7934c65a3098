#include "verify/simulate/verdict.h"

#include "verify/simulate/checks.h"
#include "verify/simulate/simulation.h"

void tally_add(struct tally *sum, const struct tally *more) {
    sum->microseconds += more->microseconds;
    sometimes_merge(&sum->sometimes, &more->sometimes);
    if (more->chart_error)
        sum->chart_error = more->chart_error;
}

/* A program's text may hold zero bytes, so it goes through no format. */
static void fail(struct world_program *program, const char *words, const struct buffer *text) {
    struct world *world = program->world;
    if (world->fault.length || program->is_killed)
        return;
    world->culprit = program->host;
    world_fail(world, "%s", words);
    world_append(world, &world->fault, buffer_text(text), text->length);
}

void verdict_fail(struct world_program *program, const struct buffer *why) {
    fail(program, "", why);
}

void verdict_sometimes(struct world *world, struct machine *m, const value *arguments) {
    struct memory_pool *pool = memory_switch_pool(&world->tally->pool);
    sometimes_add(&world->tally->sometimes, m, arguments);
    memory_switch_pool(pool);
}

/* For a test that can do nothing more. */
static void check_main_process(struct world *world) {
    const struct machine *m = world->test->machine;
    const struct program *program = m->image.program;
    const struct instruction *wait = machine_awaited(m);
    if (wait)
        world_fail(world, "%s:%u:%u: nothing more can happen, and `%s` still awaits its reply",
                   program_text(program, wait->place.file), wait->place.line, wait->place.column,
                   program_text(program, wait->operands[WAIT_AWAITING]));
    else if (world->simulation->watch->is_test)
        world_fail(world, "nothing more can happen, and the test has not replied");
}

static void equip(struct world_program *program, struct machine_options *options) {
    options->referee = &checks_referee;
    options->notes_awaiting = program == program->world->test;
}

static void booted(struct world_program *program) {
    struct tally *tally = program->world->tally;
    struct memory_pool *pool = memory_switch_pool(&tally->pool);
    if (!table_at(&tally->programs, (uintptr_t)program->machine->image.program)->number++)
        sometimes_add_constants(&tally->sometimes, program->machine);
    memory_switch_pool(pool);
}

static void ran(struct world_program *program, enum stop why) {
    struct world *world = program->world;
    struct machine *m = program->machine;
    if (why != STOP_ENDED)
        return;
    if (m->failure.length)
        verdict_fail(program, &m->failure);
    else
        checks_finish(program);
    if (program != world->test)
        return;
    if (m->status)
        world_fail(world, "the test has exited with status %d", m->status);
    else if (m->ran_out)
        check_main_process(world);
}

static void finish(struct world *world) {
    const struct buffer *goal = checks_open_goal(world->test);
    if (goal)
        fail(world->test, "the test has ended with a goal unmet: ", goal);
    world->tally->microseconds += (world->now - WORLD_START) / WORLD_US;
}

const struct world_part verdict_part = {
    .equip = equip, .booted = booted, .ran = ran, .stall = check_main_process, .finish = finish};
