#include "verify/verify.h"

#include "verify/explore/explore.h"
#include "verify/explore/stranded.h"

static void start(struct machine *m, struct frame *first) {
    observer_init(m, first);
    if (m->options.observation.chooses_steps)
        m->observer->first = first;
    else
        scheduler_enqueue(&m->scheduler, first);
}

static void run(struct machine *m) {
    struct observer *o = m->observer;
    if (o->options->explore) {
        explore(o, o->first);
    } else if (o->options->replay) {
        if (o->options->stuck)
            waiting_ask(o, stranded_find);
        schedule_replay(o, o->first);
    } else {
        observer_watch(o);
    }
}

void verify_attach(struct machine_options *options, const struct watch_options *watch) {
    static const struct observer_hooks hooks = {observer_bodies, start, run, observer_finish,
                                                observer_reply};
    if (!watch_is_wanted(watch))
        return;
    options->observation = (struct observation){.hooks = &hooks,
                                                .options = watch,
                                                .narrates = watch_narrates(watch),
                                                .chooses_steps = watch->explore || watch->replay};
    options->warns_if_stuck &= !watch->stuck && !options->observation.chooses_steps;
}
