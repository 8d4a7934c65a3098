/* The primitives of the site module. The explorer has a model of its own. */
#include "machine/primitives/primitives.h"

#include "machine/site/far.h"
#include "machine/site/tree.h"

enum { FUEL_PER_SITE = 64 };

/* Each site draws its own random numbers, from a seed that depends on its maker's. */
static value make_site(struct machine *m, bool guarded) {
    struct sites *sites = m->site->sites;
    struct import *import = import_prepare(m);
    sites_lock(sites);
    struct site *site = tree_add(sites, m->site, guarded);
    if (site) {
        link_hold(&site->self);
        site->random = hash_number(hash_number(~m->random) + ++m->site->made);
    }
    sites_unlock(sites);
    if (!site)
        memory_exhausted();
    scheduler_burn(&m->scheduler, FUEL_PER_SITE);
    return import_complete(m, import, &site->self);
}

value primitive_site_new(struct machine *m, const value *arguments) {
    (void)arguments;
    return make_site(m, true);
}

value primitive_site_child(struct machine *m, const value *arguments) {
    (void)arguments;
    return make_site(m, false);
}

static value request_watch(struct machine *m, enum link_kind kind, const value *arguments) {
    VECTOR_RESERVE(&m->site->watch_requests, 1);
    VECTOR_PUSH(&m->site->watch_requests,
                {site_of(m, arguments[0]), link_export(m, kind, cell_of(arguments[1]))});
    return 0;
}

value primitive_site_watch(struct machine *m, const value *arguments) {
    return request_watch(m, LINK_WATCH, arguments);
}

value primitive_site_stop(struct machine *m, const value *arguments) {
    return request_watch(m, LINK_STOP, arguments);
}

/* A service, such as `io`, lives in the main site. */
value primitive_site_home(struct machine *m, const value *arguments) {
    bool is_service =
        value_is_cell(arguments[0]) && header_of(arguments[0])->extra == CHANNEL_SERVICE;
    return far_site_value(m, is_service ? m->site->sites->main : site_of(m, arguments[0]));
}

value primitive_site_cores(struct machine *m, const value *arguments) {
    (void)arguments;
    return value_of_integer((int64_t)m->options.cores);
}

value primitive_site_share(struct machine *m, const value *arguments) {
    int64_t cores = (int64_t)m->options.cores;
    return integer_of(arguments[0]) < cores ? arguments[0] : value_of_integer(cores);
}
