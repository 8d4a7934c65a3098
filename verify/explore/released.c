#include "verify/explore/released.h"

#include "verify/explore/audience.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

struct schedule_run {
    uint64_t frame, message, times;
};

static bool parse_number(const char **text, uint64_t *number) {
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    *number = strtoull(*text, &end, 10);
    *text = end;
    return true;
}

static bool parse_draws(const char **text, draw_list *draws) {
    for (uint64_t drawn; **text == 'r';) {
        ++*text;
        if (!parse_number(text, &drawn) || drawn > INT64_MAX)
            return false;
        VECTOR_PUSH(draws, (int64_t)drawn);
    }
    return true;
}

/* Reads the character before a run of steps, and the run. */
static bool parse_run(const char **text, struct schedule_run *run, draw_list *draws) {
    *run = (struct schedule_run){.times = 1};
    draws->count = 0;
    ++*text;
    return parse_number(text, &run->frame) &&
           (**text != 'm' || (++*text, parse_number(text, &run->message))) &&
           parse_draws(text, draws) &&
           (**text != 'x' || (++*text, parse_number(text, &run->times)));
}

bool released_is_well_formed(const char *text) {
    struct schedule_run run;
    draw_list draws = {0};
    bool ok = (*text == 'u' || *text == 'f') && parse_run(&text, &run, &draws);
    while (ok && (*text == '.' || *text == ':'))
        ok = parse_run(&text, &run, &draws);
    VECTOR_FREE(&draws);
    return ok && (!*text || strcmp(text, "+") == 0);
}

static struct choice find_choice(struct state *state, struct schedule_run step, uint64_t number) {
    state_list_choices(state);
    const struct choice *choices = state->choices.items;
    for (size_t end = state->choices.count, start; end > 0; end = start) {
        for (start = end - 1; start > 0 && choices[start - 1].frame == choices[start].frame;)
            start--;
        if (step.frame-- == 0 && step.message < end - start)
            return choices[start + step.message];
    }
    machine_refuse(state->o->m,
                   "the schedule does not fit this program and input: it asks for an impossible "
                   "step, at step %" PRIu64,
                   number);
}

bool released_follow(struct state *state, const char *text) {
    bool runs = true;
    uint64_t steps = 0;
    state->source = DRAW_AS_GIVEN;
    for (struct schedule_run run; runs && *text && *text != '+';) {
        if (*text == ':')
            audience_begin_loop(state);
        parse_run(&text, &run, &state->given);
        while (run.times-- > 0) {
            struct choice choice = find_choice(state, run, ++steps);
            runs = state_run(state, choice);
            if (!runs)
                break;
            state_commit(state, choice);
            audience_step(state);
        }
    }
    if (runs && !*text)
        state_list_choices(state);
    if (runs && !*text && state->choices.count)
        machine_refuse(state->o->m,
                       "the schedule does not fit this program and input: it ends before the "
                       "program does, at step %" PRIu64,
                       steps + 1);
    return runs;
}
