/* Reading and following schedules. */
#include "verify/explore/schedule.h"

#include "verify/explore/audience.h"
#include "verify/observe/sites.h"
#include "verify/observe/story.h"

#include <ctype.h>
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

static bool is_well_formed(const char *text) {
    struct schedule_run run;
    draw_list draws = {0};
    bool ok = (*text == 'u' || *text == 'f') && parse_run(&text, &run, &draws);
    while (ok && (*text == '.' || *text == ':'))
        ok = parse_run(&text, &run, &draws);
    VECTOR_FREE(&draws);
    return ok && (!*text || strcmp(text, "+") == 0);
}

_Noreturn static void refuse(struct machine *m, const char *why) {
    machine_refuse(m, "the schedule %s", why);
}

static struct choice find_choice(struct soup *soup, struct schedule_run step) {
    soup_list_choices(soup);
    const struct choice *choices = soup->choices.items;
    for (size_t end = soup->choices.count, start; end > 0; end = start) {
        for (start = end - 1; start > 0 && choices[start - 1].frame == choices[start].frame;)
            start--;
        if (step.frame-- == 0 && step.message < end - start)
            return choices[start + step.message];
    }
    refuse(soup->o->m, "does not fit this program and input: it asks for an impossible step");
}

static void begin_loop(struct soup *soup) {
    static const char line[] = "      the steps from here on can repeat for ever\n";
    struct machine *m = soup->o->m;
    soup->loop_age = soup->clock;
    if (soup->o->story)
        soup->o->story->starts_loop = true;
    if (soup->o->options->trace)
        output_message(&m->console->output, line, sizeof line - 1);
}

bool schedule_follow(struct soup *soup, const char *text) {
    bool runs = true;
    soup->source = DRAW_AS_GIVEN;
    for (struct schedule_run run; runs && *text && *text != '+';) {
        if (*text == ':')
            begin_loop(soup);
        parse_run(&text, &run, &soup->given);
        while (run.times-- > 0) {
            struct choice choice = find_choice(soup, run);
            runs = soup_run(soup, choice);
            if (!runs)
                break;
            soup_commit(soup, choice);
            audience_step(soup);
        }
    }
    soup->given.count = 0;
    soup->source = DRAW_FROM_FORKS;
    return runs;
}

/* What the loop has made is under way where the schedule stops, and not stuck. */
static void excuse_loop(struct soup *soup) {
    VECTOR_EACH (item, &soup->items) {
        if (item->age > soup->loop_age && item->kind == ITEM_MESSAGE)
            observe_count_message(soup->o, item->cell, &item->channel->channel, -1);
        else if (item->age > soup->loop_age && item->kind == ITEM_OBJECT)
            pending_count(soup->o, frame_marks(item->cell)->site, frame_marks(item->cell)->wait,
                          -1);
    }
}

void schedule_replay(struct observer *o, struct frame *first) {
    const char *text = o->options->replay;
    if (!is_well_formed(text))
        refuse(o->m, "is malformed; give one that --explore has printed");
    struct soup *soup = soup_new(o, *text == 'f', first);
    audience_begin(soup);
    bool runs = schedule_follow(soup, text);
    audience_end(soup);
    if (!runs)
        machine_stop(o->m, o->m->status);
    if (strchr(text, ':'))
        excuse_loop(soup);
    soup_list_choices(soup);
    if (soup->choices.count && !strchr(text, '+'))
        refuse(o->m, "does not fit this program and input: it ends before the program does");
}
