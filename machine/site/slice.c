#include "machine/site/slice.h"

#include "machine/memory/shared.h"
#include "machine/outside/children.h"
#include "machine/outside/console.h"
#include "machine/outside/loop.h"
#include "machine/outside/outside.h"
#include "machine/outside/stream.h"
#include "machine/site/far.h"
#include "machine/site/home.h"
#include "machine/site/runqueue.h"
#include "machine/site/tree.h"

/* The nurseries of all sites together grow to about this size, or an eighth of the heap limit. */
enum { NURSERY_BYTES = 32 << 20, NURSERY_SHARE = 8 };

static void wake_for_event(void *context) {
    struct site *site = context;
    sites_lock(site->sites);
    runqueue_wake(site);
    sites_unlock(site->sites);
}

void slice_connect(struct machine *m) {
    m->far = &far_hooks;
    m->scheduler.world.release = home_release;
    heap_add_root(&m->heap, &m->site->main_proxy);
    relay_connect(m->site->sites->relay, &m->outside->loop, wake_for_event, m->site);
}

static void prepare(struct machine *m) {
    m->site->sites->machinery.prepare(m);
    slice_connect(m);
}

static void print_reports(struct machine *m) {
    struct slice_agenda *agenda = &m->site->agenda;
    m->console->output.relaying = true;
    for (struct exit_reason *reason; (reason = agenda->reports);) {
        output_message(&m->console->output, reason->why, reason->length);
        output_message(&m->console->output, "\n", 1);
        if (reason->callers && reason->callers->count) {
            struct buffer notes = {0};
            callers_print(reason->callers, m->image.program, &notes);
            output_message(&m->console->output, notes.bytes, notes.length);
            buffer_free(&notes);
        }
        sites_lock(m->site->sites);
        agenda->reports = reason->next;
        reason->next = NULL;
        sites_unlock(m->site->sites);
        exit_reason_release(reason);
    }
    m->console->output.relaying = false;
}

_Noreturn static void end_program(struct machine *m, const struct exit_reason *reason) {
    m->out_of_memory = reason->out_of_memory;
    buffer_add(&m->failure, reason->why, reason->length);
    if (reason->callers)
        m->callers = *reason->callers;
    machine_stop(m, reason->failed ? STATUS_FAILED : STATUS_OK);
}

static bool has_ended(const struct machine *m, value channel) {
    return site_has_ended(site_of(m, channel));
}

static void act_as_main(struct machine *m) {
    print_reports(m);
    if (m->site->agenda.closes)
        end_program(m, m->site->agenda.exit_reason);
    if (m->site->agenda.readers_ended)
        console_forget_ended(m, has_ended);
}

static void look_after_heap(struct machine *m) {
    const struct slice_agenda *agenda = &m->site->agenda;
    size_t share = m->options.max_heap / NURSERY_SHARE;
    m->scheduler.backlog.shared_words = agenda->shared_bytes / sizeof(value);
    if (m->secondary)
        heap_limit_nursery(&m->heap, (share && share < NURSERY_BYTES ? share : NURSERY_BYTES) /
                                         agenda->sites);
    if (agenda->collection.is_victim) {
        m->heap.max_words = 0;
        heap_request_collection(&m->heap, true);
        scheduler_collect_if_due(&m->scheduler);
    }
}

/* The site's part in a global collection. Connections that it has dropped start to linger. */
static void collect(struct machine *m) {
    const struct collection_orders *orders = &m->site->agenda.collection;
    struct slice_result *result = &m->site->result;
    uint64_t started = system_nanoseconds(m->options.system);
    heap_request_collection(&m->heap, orders->extent == COLLECT_ALL);
    scheduler_collect_if_due(&m->scheduler);
    if (orders->lacks_descriptors)
        linger_close_delivered(&m->outside->streams);
    result->milliseconds =
        loop_sooner(result->milliseconds, streams_soonest(&m->outside->streams.lingering));
    if (orders->extent == COLLECT_ALL && orders->pauses)
        result->reached_bytes = shared_reach(m->heap.holds.items, m->heap.holds.count);
    if (orders->extent == COLLECT_ALL) {
        result->traced_bytes = sizeof *m + m->heap.old.words * sizeof(value);
        result->collection_ns = system_nanoseconds(m->options.system) - started;
    }
}

/* For a site that runs no code until a shortage is over. If it has work it counts as awaiting,
 * which keeps it and the program alive; if not, it may be found to be garbage. */
static void note_pause(struct machine *m) {
    const struct scheduler *s = &m->scheduler;
    struct slice_result *result = &m->site->result;
    result->awaits |= s->stack || s->queue.first || result->holding || m->site->printers.count;
    result->runnable = result->holding = false;
    result->milliseconds = WAIT_FOR_EVER;
}

static void note_result(struct machine *m) {
    const struct scheduler *s = &m->scheduler;
    struct slice_result *result = &m->site->result;
    bool may_print = m->site->printers.count && !output_is_full(&m->console->output);
    result->runnable = s->stop == STOP_PAUSED || may_print;
    result->awaits = outside_is_pending(m) || s->withheld;
    result->listens = outside_awaits_signal(m);
    result->holding = s->backlog.held.first;
    result->reading = m->console->requests.first;
    if (!result->runnable && (result->awaits || result->holding || outside_has_leftovers(m)))
        result->milliseconds = outside_next_wait(m);
}

static void work(struct machine *m) {
    struct site *site = m->site;
    uint64_t before = scheduler_fuel_used(&m->scheduler);
    home_receive(m);
    if (!m->secondary)
        act_as_main(m);
    look_after_heap(m);
    site->result.pauses |= site->agenda.collection.pauses && !site->agent;
    if (!site->result.pauses) {
        m->outside->streams.starves = false;
        scheduler_allow(&m->scheduler, site->agenda.steps, 0);
        site->sites->machinery.run(m);
    }
    site->result.steps = scheduler_fuel_used(&m->scheduler) - before;
    note_result(m);
    if (site->agent)
        site->agent->work(m);
    if (site->agenda.collection.extent)
        collect(m);
    if (site->result.pauses && !site->agent)
        note_pause(m);
}

static void close_handles(struct machine *m) {
    if (m->observer)
        m->options.observation.hooks->close(m);
    if (m->site->agent && m->site->agent->close)
        m->site->agent->close(m);
    if (m->outside && m->scheduler.world.has_requests && !m->failure.length && !m->out_of_memory &&
        !site_has_ended(m->site))
        outside_serve(m); /* `Write[...] | Exit[0]` has asked for the write first */
    if (m->outside)
        outside_close(m);
}

static void linger(struct machine *m) {
    if (!m->outside)
        return;
    if (m->site->agenda.collection.lacks_descriptors)
        linger_close_delivered(&m->outside->streams);
    m->site->result.milliseconds = outside_linger(m);
}

static void report_shared(struct machine *m) {
    m->site->result.shared_bytes += m->heap.shared_bytes;
    m->heap.shared_bytes = 0;
}

/* A site that is gone keeps its machine, less the heap, until its peers have what it has written to
 * them and its child processes have ended. */
static void wind_down(struct site *site) {
    struct machine *m = site->machine;
    if (site_has_ended(site))
        children_terminate_all(m);
    if (site->agenda.gone) {
        heap_free(&m->heap);
        report_shared(m);
        machine_attempt(m, linger);
    } else {
        machine_attempt(m, close_handles);
        machine_attempt(m, far_cancel_all);
    }
    site->result.has_processes = m->outside && ring_first(&m->outside->streams.orphans);
    if (site->agenda.gone && site->result.milliseconds == WAIT_FOR_EVER &&
        !site->result.has_processes) {
        site->sites->machinery.free(m);
        site->machine = NULL;
    }
}

static bool start(struct site *site) {
    struct machine *m = site->machine = site->sites->machinery.make(site->sites->first);
    if (!m)
        return false;
    m->site = site;
    m->random = site->random;
    return machine_attempt(m, prepare);
}

static void run(struct site *site, const struct workbench *bench) {
    struct machine *m = site->machine;
    if (m->secondary) {
        m->arguments = bench->arguments;
        m->awaiting = bench->awaiting;
    }
    if (m->secondary && site->agenda.closes)
        wind_down(site);
    else
        site->result.halted = !machine_attempt(m, work);
}

void slice_run(struct site *site, const struct workbench *bench) {
    site->result = (struct slice_result){.milliseconds = WAIT_FOR_EVER};
    if (!site->machine && (site->agenda.parcels.first || site->agent) && !site->agenda.closes)
        site->result.halted = !start(site);
    if (site->machine && !site->result.halted)
        run(site, bench);
    if (site->machine)
        report_shared(site->machine);
    if (site->machine && !site->agenda.closes)
        site->result.usage.bytes +=
            sizeof(struct machine) + heap_words(&site->machine->heap) * sizeof(value);
    if (site->machine && site->machine->outside)
        site->result.usage.descriptors = site->machine->outside->streams.open;
}
