#include "verify/explore/settle.h"

#include "verify/observe/sites.h"

enum {
    MAX_WORK = 1 << 14, /* in steps, and items looked at */
    PATIENT_WORK = 1 << 27,
    PATIENT_STEPS = 1 << 17,
    STEP_WORK = 8,
    MAX_OPTIONS = 8, /* at one fork */
    MAX_MATCHES = 4, /* of a mark, at which the whole soup is compared */
    MAX_WAYS = 4,    /* through all of them */
};

/* A step, with the value of its draw if it makes one. */
struct option {
    struct choice choice;
    int64_t drawn;
};

/* Whether adding the item early could hasten a meeting between sites, where the moment matters: an
 * array is copied then, and a site that ends loses the messages that it has taken. */
static bool may_hasten_crossing(struct settler *s, struct choice choice, const struct item *item) {
    const struct soup *soup = s->rivals.soup;
    bool may_be_lost = item->kind == ITEM_MESSAGE && soup->ordered && sites_can_end(soup->o);
    if (item_is_foreign(item))
        return soup->copies && soup->ordered;
    if (may_be_lost && soup_object_at(s->rivals.soup, item->channel, 0, true))
        return true;
    return (may_be_lost || copies_matter(soup, item)) &&
           rivals_exist(&s->rivals, choice.frame, item->channel, USE_WAIT);
}

/* Where a site may end at any moment, a step that its end would undo or prevent is quiet only if
 * nobody else could see it. Copying an array reads it, which is not quiet either. */
static bool is_quiet_among_sites(struct settler *s, struct choice choice) {
    struct soup *soup = s->rivals.soup;
    const struct observer *o = soup->o;
    const struct named_channel *met = soup->items.items[choice.frame].channel;
    if (o->sites->changed || (met && met->home != o->site && site_may_end(o, met->home)))
        return false;
    VECTOR_EACH (item, &soup->made) {
        if (may_hasten_crossing(s, choice, item))
            return false;
        value site = item->channel ? item->channel->home : frame_marks(item->cell)->site;
        if (site != o->site && (site_may_end(o, site) || site_may_end(o, o->site)))
            return false;
        if (item->channel && site_may_end(o, site) &&
            rivals_exist(&s->rivals, choice.frame, item->channel, USE_ANY))
            return false;
    }
    return true;
}

/* In an ordered queue, two messages or two objects don't commute, but a message and an object do.
 *
 * Weak fairness lets an object be passed over for ever, if it is now and then without a message. A
 * message that is sent too early would hide those moments. */
static bool is_quiet_to_add(struct settler *s, struct choice choice, const struct item *item) {
    if (item->kind == ITEM_READY)
        return true;
    if (item->kind == ITEM_TIMER)
        return !rivals_exist(&s->rivals, choice.frame, item->channel, USE_ANY);
    if (s->rivals.soup->ordered)
        return !rivals_exist(&s->rivals, choice.frame, item->channel,
                             item->kind == ITEM_MESSAGE ? USE_SEND : USE_WAIT);
    return !s->fair || item->kind == ITEM_OBJECT || !rivals_may_receive(&s->rivals, item->channel);
}

static void take_back_writes(struct soup *soup) {
    while (soup->trial.writes.count) {
        struct overwritten write = VECTOR_POP(&soup->trial.writes);
        *write.place = write.old;
    }
}

/* Runs the step as a trial, which leaves it ready to be committed. */
static bool is_quiet(struct settler *s, struct option option) {
    struct soup *soup = s->rivals.soup;
    s->rivals.work += STEP_WORK;
    VECTOR_PUSH(&soup->given, option.drawn);
    take_back_writes(soup);
    soup->trial.rivals = &s->rivals;
    soup->trial.choice = option.choice;
    soup->o->trial = true;
    bool quiet = soup_run(soup, option.choice);
    soup->o->trial = false;
    soup->given.count = 0;
    quiet = quiet && (!soup->o->sites || is_quiet_among_sites(s, option.choice));
    for (size_t i = 0; quiet && i < soup->made.count; i++)
        quiet = is_quiet_to_add(s, option.choice, &soup->made.items[i]);
    return quiet;
}

/* Lists each way in which the steps can go. Returns 0 unless they are few, and all quiet. */
static uint32_t list_options(struct settler *s, const struct choice *choices, size_t count,
                             struct option *options) {
    uint32_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        struct option option = {choices[i], 0};
        do {
            if (listed == MAX_OPTIONS || !is_quiet(s, option))
                return 0;
            options[listed++] = option;
        } while (++option.drawn < s->rivals.soup->trial_bound);
    }
    return listed;
}

/* It leaves out cells, which differ from one round of a loop to the next. */
static uint64_t hash_frame(const struct soup *soup, const struct item *item) {
    uint64_t hash = (uintptr_t)((const struct frame *)item->cell)->pc;
    for (size_t i = item_values(item, soup->places); i-- > 0;)
        if (!value_is_cell(*soup->places[i]))
            hash = hash * 31 + *soup->places[i];
    return hash;
}

/* Takes one of the steps, which are all that can happen to the first one's frame and its partners.
 */
static bool take_if_quiet(struct settler *s, const struct choice *choices, size_t count) {
    struct soup *soup = s->rivals.soup;
    struct option options[MAX_OPTIONS];
    uint32_t listed = list_options(s, choices, count, options);
    if (!listed || s->ways * listed > (s->forks ? MAX_WAYS : 1)) {
        take_back_writes(soup);
        soup->items.items[choices->frame].loud = true;
        return false;
    }
    uint32_t taken = listed > 1 ? soup_fork(soup, listed) : 0;
    if (taken != listed - 1)
        is_quiet(s, options[taken]);
    if (s->diary)
        diary_add_step(s->diary, soup, options[taken].choice);
    s->circle.last = hash_frame(soup, &soup->items.items[options[taken].choice.frame]);
    soup_commit(soup, options[taken].choice);
    soup->trial.writes.count = 0;
    s->rivals.work += soup->has_goals ? soup->items.count * soup->made.count : 0;
    s->rivals.indexed = false;
    s->ways *= listed;
    return true;
}

static bool settle_ready(struct settler *s) {
    const struct soup *soup = s->rivals.soup;
    for (uint32_t i = (uint32_t)soup->items.count; i-- > 0; s->rivals.work++) {
        const struct item *item = &soup->items.items[i];
        if (item->kind == ITEM_READY && !item->loud &&
            take_if_quiet(s, &(struct choice){i, NO_ITEM}, 1))
            return true;
    }
    return false;
}

/* Returns 0 if there are too many. */
static size_t list_meetings(const struct soup *soup, const struct soup_queue *queue,
                            struct choice *choices) {
    size_t count = 0;
    for (uint32_t i = queue->object; i != NO_ITEM; i = soup->links.items[i])
        for (uint32_t k = queue->message; k != NO_ITEM; k = soup->links.items[k]) {
            if (soup_overtakes(soup, (struct choice){i, k}))
                continue;
            if (count == MAX_OPTIONS || soup->items.items[i].loud)
                return 0;
            choices[count++] = (struct choice){i, k};
        }
    return count;
}

/* Looks for a channel to which nothing can be added until a meeting there: typically, a reply's. */
static bool settle_meeting(struct settler *s) {
    const struct soup *soup = s->rivals.soup;
    struct choice choices[MAX_OPTIONS];
    rivals_index(&s->rivals);
    for (size_t i = soup->queues.count; i-- > 0;) {
        const struct soup_queue *queue = &soup->queues.items[i];
        size_t count = queue->channel->pin ? 0 : list_meetings(soup, queue, choices);
        if (count && !rivals_exist(&s->rivals, choices->frame, queue->channel, USE_ANY) &&
            take_if_quiet(s, choices, count))
            return true;
    }
    return false;
}

static bool settle_step(struct settler *s) {
    return settle_ready(s) || (!s->rivals.soup->ordered && settle_meeting(s));
}

/* Brent's method, with a mark at each power of two. A step like the marked one is only a hint, and
 * then the soups are compared. A wrong answer would merely end the quiet steps early. */
static bool has_come_round(struct settler *s) {
    if (s->circle.matches && s->circle.last == s->circle.mark &&
        s->circle.matches++ <= MAX_MATCHES) {
        codec_encode(s->codec, ENCODE_WHOLE);
        uint64_t before = s->circle.soup;
        s->circle.soup = hash_bytes(s->codec->bytes.bytes, s->codec->bytes.length);
        s->rivals.indexed = false;
        s->rivals.work += STEP_WORK * s->rivals.soup->items.count;
        if (s->circle.soup == before)
            return true;
    }
    if (!(s->steps & (s->steps - 1))) {
        s->circle.mark = s->circle.last;
        s->circle.matches = 1;
    }
    return false;
}

bool settle(struct settler *s, bool patient) {
    s->rivals.indexed = false;
    s->rivals.work = s->steps = s->circle.soup = s->circle.matches = 0;
    s->ways = 1;
    while (s->rivals.work < (patient ? PATIENT_WORK : MAX_WORK) && s->steps++ < PATIENT_STEPS)
        if (!settle_step(s) || has_come_round(s))
            return true;
    return false;
}
