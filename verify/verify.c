#include "verify/verify.h"

#include "verify/explore/explore.h"
#include "verify/explore/replay.h"
#include "verify/explore/sites.h"
#include "verify/observe/watch.h"

static void start(struct machine *m, struct frame *first) {
    m->observer = observer_new(m, &state_driver, first);
}

static void run(struct machine *m) {
    struct observer *o = m->observer;
    if (o->options->explore)
        explore(o, o->first);
    else if (o->options->json)
        explorer_judge_replay(o, o->first);
    else
        replay_run(o, o->first);
}

static void finish(struct machine *m) {
    struct observer *o = m->observer;
    if (o->options->stuck && o->options->replay && m->status != STATUS_TROUBLE)
        replay_note_stranded(o);
    observer_finish(o);
}

static void reply(struct machine *m, value to, const value *arguments, size_t count) {
    observer_reply(m->observer, to, arguments, count);
}

/* The explorer uses neither the machine's queues nor its sites, so it needs no other hooks. */
static const struct observer_hooks explorer_hooks = {.bodies = observer_bodies,
                                                     .start = start,
                                                     .run = run,
                                                     .finish = finish,
                                                     .reply = reply,
                                                     .kind_modelled = kind_modelled};

void verify_attach(struct machine_options *options, const struct watch_options *watch) {
    bool chooses_steps = watch->explore || watch->replay;
    if (!watch_is_wanted(watch))
        return;
    options->observation =
        (struct observation){.channel_words = WORDS_FOR(sizeof(struct named_channel)),
                             .hooks = chooses_steps ? &explorer_hooks : &watch_hooks,
                             .options = watch,
                             .narrates = watch_narrates(watch),
                             .chooses_steps = chooses_steps};
    options->warns_if_stuck &= !watch->stuck && !options->observation.chooses_steps;
}
