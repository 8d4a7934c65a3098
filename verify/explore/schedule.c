/* Writing schedules. replay.c reads them. */
#include "verify/explore/schedule.h"

#include <inttypes.h>

struct writer {
    struct soup *soup;
    struct buffer *out;
    uint64_t frame, message, times; /* the last step, which later ones may repeat */
    const char *separator;
};

static uint64_t age_of(const struct soup *soup, uint32_t item) {
    return item == NO_ITEM ? UINT64_MAX : soup->items.items[item].age;
}

void diary_add_step(struct diary *diary, const struct soup *soup, struct choice choice) {
    VECTOR_PUSH(&diary->entries, {ENTRY_STEP, (uint32_t)soup->drawn.count,
                                  age_of(soup, choice.frame), age_of(soup, choice.message)});
    VECTOR_EACH (drawn, &soup->drawn)
        VECTOR_PUSH(&diary->draws, *drawn);
}

/* A whole soup's items are in order of age. */
static uint32_t item_aged(const struct soup *soup, uint64_t age) {
    if (age == UINT64_MAX)
        return NO_ITEM;
    for (uint32_t i = (uint32_t)soup->items.count; i-- > 0;)
        if (soup->items.items[i].age == age)
            return i;
    machine_refuse(soup->o->m, "cannot explore a program that does not do the same thing twice");
}

static void end_repeats(struct writer *w) {
    if (w->times > 1)
        buffer_format(w->out, "x%" PRIu64, w->times);
    w->times = 0;
}

static void write_step(struct writer *w, struct choice choice) {
    struct soup *soup = w->soup;
    uint64_t frame = 0, message = 0;
    soup_index(soup);
    for (size_t i = choice.frame + 1; i < soup->items.count; i++) {
        const struct item *item = &soup->items.items[i];
        frame +=
            item_is_active(item) || (item->kind == ITEM_OBJECT &&
                                     soup->queues.items[item->channel->scratch].message != NO_ITEM);
    }
    if (choice.message != NO_ITEM)
        for (uint32_t i =
                 soup->queues.items[soup->items.items[choice.frame].channel->scratch].message;
             i != choice.message; i = soup->links.items[i])
            message++;
    if (w->times && !soup->given.count && frame == w->frame && message == w->message) {
        w->times++;
        return;
    }
    end_repeats(w);
    buffer_format(w->out, "%s%" PRIu64, w->separator, frame);
    if (message)
        buffer_format(w->out, "m%" PRIu64, message);
    VECTOR_EACH (drawn, &soup->given)
        buffer_format(w->out, "r%" PRId64, *drawn);
    *w = (struct writer){soup, w->out, frame, message, !soup->given.count, "."};
}

void schedule_write(const struct diary *diary, struct soup *soup, bool open, struct buffer *out) {
    struct writer w = {.soup = soup, .out = out, .separator = ""};
    size_t draws = 0;
    buffer_add_byte(out, soup->ordered ? 'f' : 'u');
    VECTOR_EACH (entry, &diary->entries) {
        if (entry->kind == ENTRY_LOOP) {
            end_repeats(&w);
            w.separator = ":";
        } else if (entry->kind == ENTRY_GARBAGE) {
            soup_remove(soup, item_aged(soup, entry->frame));
        } else {
            struct choice choice = {item_aged(soup, entry->frame), item_aged(soup, entry->message)};
            while (soup->given.count < entry->draws)
                VECTOR_PUSH(&soup->given, diary->draws.items[draws++]);
            write_step(&w, choice);
            if (soup_run(soup, choice))
                soup_commit(soup, choice);
            soup->given.count = 0;
        }
    }
    end_repeats(&w);
    buffer_add_text(out, open ? "+" : "");
}
