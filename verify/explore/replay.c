#include "verify/explore/replay.h"

#include "support/status.h"
#include "verify/explore/audience.h"
#include "verify/explore/naming.h"
#include "verify/explore/released.h"
#include "verify/observe/sites.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* What stands between two dots: a step, and the default ones after it. */
struct part {
    bool is_named;
    struct step_name name;
    draw_list draws;
    uint64_t most_calls, most_steps; /* that the fixed rule takes after the step */
    uint64_t times;
};

struct replayer {
    struct naming naming;
    bool runs;
    const draw_list *draws;
    size_t drawn;
};

/* Reads the letter, if it is not 0, and a number. Reads nothing unless both are there. */
static bool parse_field(const char **text, char letter, uint64_t most, uint64_t *number) {
    const char *digits = *text + (letter != 0);
    if ((letter && **text != letter) || !isdigit((unsigned char)*digits))
        return false;
    char *end;
    uint64_t parsed = strtoull(digits, &end, 10);
    if (parsed > most)
        return false;
    *number = parsed;
    *text = end;
    return true;
}

static bool parse_name(const char **text, struct step_name *name) {
    enum step_kind kind = **text == NAME_TIMER || **text == NAME_CHANNEL || **text == NAME_INNER
                              ? (enum step_kind)(unsigned char)**text
                              : NAME_USER;
    uint64_t line = 0, message = 0, rank = 0;
    bool is_named = parse_field(text, (char)kind, UINT32_MAX, &line);
    if (kind == NAME_USER)
        is_named |= parse_field(text, 'm', UINT32_MAX, &message);
    if (is_named)
        parse_field(text, 'n', UINT32_MAX, &rank);
    *name = (struct step_name){kind, (uint32_t)line, (uint32_t)message, (uint32_t)rank};
    return is_named;
}

/* Reads the character before a part, and the part. */
static bool parse_part(const char **text, struct part *part) {
    ++*text;
    *part = (struct part){
        .draws = part->draws, .most_calls = UINT64_MAX, .most_steps = UINT64_MAX, .times = 1};
    part->draws.count = 0;
    part->is_named = parse_name(text, &part->name);
    for (uint64_t drawn; part->is_named && parse_field(text, 'r', INT64_MAX, &drawn);)
        VECTOR_PUSH(&part->draws, (int64_t)drawn);
    if (part->is_named) {
        parse_field(text, 'd', INT64_MAX, &part->most_calls);
        parse_field(text, 'h', INT64_MAX, &part->most_steps);
    }
    return (parse_field(text, 'x', INT64_MAX, &part->times) || part->is_named) && part->times;
}

static bool is_well_formed(const char *text) {
    struct part part = {0};
    bool ok = (*text == 'a' || *text == 'q') && parse_part(&text, &part);
    while (ok && (*text == '.' || *text == ':'))
        ok = parse_part(&text, &part);
    VECTOR_FREE(&part.draws);
    return ok && (!*text || strcmp(text, "+") == 0);
}

static void describe_missing(struct step_name name, struct buffer *out) {
    if (name.kind == NAME_TIMER)
        buffer_format(out, "no timer or Stop of line %u is pending", name.line);
    else if (name.kind == NAME_CHANNEL)
        buffer_format(out, "the call of line %u has no message to take", name.line);
    else if (name.message && name.line)
        buffer_format(out, "no object of line %u can take a message of line %u", name.line,
                      name.message);
    else if (name.message)
        buffer_format(out, "no object of the library can take a message of line %u", name.message);
    else
        buffer_format(out, "nothing on line %u can run", name.line);
    if (name.rank)
        buffer_format(out, ", or not in %" PRIu64 " ways", (uint64_t)name.rank + 1);
}

/* The observer's line says why. */
_Noreturn static void refuse_step(struct replayer *r) {
    struct soup *soup = r->naming.soup;
    naming_end(&r->naming);
    machine_refuse(soup->o->m,
                   "the schedule does not fit this program and input: at step %" PRIu64
                   ", %s. Add --trace to see how far it gets, or --explore again for a new one",
                   soup->replayed, soup->o->line.bytes);
}

static struct buffer *start_reason(const struct replayer *r) {
    buffer_truncate(&r->naming.soup->o->line, 0);
    return &r->naming.soup->o->line;
}

static void take(struct replayer *r, const struct named_step *step) {
    struct soup *soup = r->naming.soup;
    size_t left = r->drawn < r->draws->count ? r->draws->count - r->drawn : 0;
    soup_give(soup, left ? r->draws->items + r->drawn : NULL, left);
    r->runs = naming_run(&r->naming, step->choice);
    r->drawn += soup->drawn.count;
    if (!r->runs && soup->o->m->status == STATUS_TROUBLE && soup->o->m->failure.length) {
        naming_end(&r->naming); /* the step has been refused, as for an impossible draw */
        machine_stop(soup->o->m, STATUS_TROUBLE);
    }
    if (!r->runs)
        return;
    naming_commit(&r->naming, step->choice);
    audience_step(soup);
}

/* Returns false if there is none to take. */
static bool take_inner(struct replayer *r, uint32_t since) {
    const struct named_step *step = r->runs ? naming_next_inner(&r->naming, since) : NULL;
    if (step)
        take(r, step);
    return step;
}

static void take_with_sequel(struct replayer *r, const struct named_step *step,
                             const struct part *part) {
    uint32_t since = r->naming.soup->last_serial;
    take(r, step);
    for (uint64_t steps = 0, calls = 0; r->runs && steps < part->most_steps; steps++) {
        if (take_inner(r, since))
            continue;
        step = calls++ < part->most_calls ? naming_next_call(&r->naming, since) : NULL;
        if (!step)
            break;
        take(r, step);
    }
}

static const struct named_step *find_step(struct replayer *r, const struct part *part) {
    if (!r->runs)
        return NULL;
    return part->is_named ? naming_find(&r->naming, part->name) : naming_default(&r->naming);
}

/* A halt and an inner step count the library's steps, so in a reworded library they may fall
 * elsewhere. An inner step that is not there has then been taken already, and a halted call goes on
 * if a later step needs it to. */
static void follow_step(struct replayer *r, const struct part *part) {
    const struct named_step *step = find_step(r, part);
    r->naming.soup->replayed++;
    r->draws = &part->draws;
    r->drawn = 0;
    if (!step && part->is_named && part->name.kind == NAME_INNER)
        return;
    while (!step && take_inner(r, 0))
        step = find_step(r, part);
    if (!step && r->runs && part->is_named && naming_default(&r->naming))
        describe_missing(part->name, start_reason(r));
    else if (!step)
        buffer_add_text(start_reason(r), "the program has already ended");
    if (!step)
        refuse_step(r);
    take_with_sequel(r, step, part);
}

static void finish(struct replayer *r) {
    while (take_inner(r, 0))
        continue;
    const struct named_step *step = r->runs ? naming_default(&r->naming) : NULL;
    if (!step)
        return;
    r->naming.soup->replayed++;
    buffer_format(start_reason(r), "it has ended, but the program can go on at line %u",
                  step->name.line ? step->name.line : step->name.message);
    refuse_step(r);
}

bool replay_follow(struct soup *soup, const char *text) {
    struct replayer r = {.naming = naming_start(soup), .runs = true};
    struct part part = {0};
    const struct part unnamed = {.most_calls = UINT64_MAX, .most_steps = UINT64_MAX};
    soup->source = DRAW_AS_GIVEN;
    while (*text && *text != '+') {
        if (*text == ':')
            audience_begin_loop(soup);
        parse_part(&text, &part);
        follow_step(&r, &part);
        while (--part.times > 0)
            follow_step(&r, &unnamed);
    }
    r.draws = &unnamed.draws;
    if (!*text)
        finish(&r);
    soup_give(soup, NULL, 0);
    soup->source = DRAW_FROM_FORKS;
    soup->replayed = 0;
    naming_end(&r.naming);
    VECTOR_FREE(&part.draws);
    return r.runs;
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

void replay_run(struct observer *o, struct frame *first) {
    const char *text = o->options->replay;
    bool is_released = released_is_well_formed(text);
    if (!is_released && !is_well_formed(text))
        machine_refuse(o->m, "the schedule is malformed; give one that --explore has printed");
    struct soup *soup = soup_new(o, *text == 'q' || *text == 'f', first);
    audience_begin(soup);
    bool runs = is_released ? released_follow(soup, text) : replay_follow(soup, text);
    audience_end(soup);
    if (!runs)
        machine_stop(o->m, o->m->status);
    if (strchr(text, ':'))
        excuse_loop(soup);
}
