/* The primitives of the world module. They check what they are given, and hand it to the system. */
#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/primitives/primitives.h"

#include <inttypes.h>
#include <string.h>

#define MOST_MS (INT64_C(1) << 40) /* thirty-four years */

static const struct world_calls *world_of(struct machine *m, const char *what) {
    if (!m->options.system->world)
        machine_fail(m, m->pc, "%s works only in a simulation%s", what,
                     advice(&m->options, "; run this with --simulate"));
    return m->options.system->world;
}

_Noreturn static void refuse_name(struct machine *m) {
    machine_fail(m, m->pc, "the name of a host cannot be empty or hold a zero byte");
}

static const char *host_of(struct machine *m, value text) {
    const char *name = text_c_string(&m->heap, text);
    if (!name || !*name)
        refuse_name(m);
    return name;
}

static int64_t milliseconds_of(struct machine *m, value number, const char *what, int64_t least) {
    int64_t milliseconds = integer_of(number);
    if (milliseconds < least)
        machine_fail(m, m->pc, "%s needs at least %" PRId64 " milliseconds, not %" PRId64, what,
                     least, milliseconds);
    return milliseconds < MOST_MS ? milliseconds : MOST_MS;
}

/* Returns false unless the text is just so many words, each ended by a zero byte. */
static bool read_words(struct machine *m, const value *arguments, struct words *words) {
    const char *bytes = text_bytes(&m->heap, arguments[0]);
    size_t length = text_length(arguments[0]);
    *words = (struct words){bytes, 0};
    for (size_t i = 0; i < length; i++)
        words->count += !bytes[i];
    return (int64_t)words->count == integer_of(arguments[1]) && (!length || !bytes[length - 1]);
}

/* Gives the system the chance to act on this very program before it goes much further. */
static value yield(struct machine *m) {
    scheduler_allow(&m->scheduler, 0, 0);
    return 0;
}

value primitive_world_boot(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Boot");
    const char *host = host_of(m, arguments[0]);
    struct words words;
    if (!read_words(m, arguments + 1, &words) || !words.count)
        return text_of(&m->heap, "A program's name and arguments cannot hold a zero byte");
    const char *why_not = world->boot(m->options.system, host, words);
    return text_of(&m->heap, why_not ? why_not : "");
}

value primitive_world_crash(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Crash");
    if (!world->crash(m->options.system, host_of(m, arguments[0])))
        machine_fail(m, m->pc, "the test's own host cannot be crashed");
    return yield(m);
}

value primitive_world_terminate(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Terminate");
    world->terminate(m->options.system, host_of(m, arguments[0]));
    return yield(m);
}

value primitive_world_pause(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Pause");
    const char *host = host_of(m, arguments[0]);
    world->pause(m->options.system, host, milliseconds_of(m, arguments[1], "Pause", 0));
    return yield(m);
}

value primitive_world_partition(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Partition");
    struct words hosts;
    if (!read_words(m, arguments, &hosts) || (uint64_t)integer_of(arguments[2]) > hosts.count)
        refuse_name(m);
    const char *name = hosts.first;
    for (size_t i = 0; i < hosts.count; i++, name += strlen(name) + 1)
        if (!*name)
            refuse_name(m);
    world->partition(m->options.system, hosts, (size_t)integer_of(arguments[2]));
    return 0;
}

value primitive_world_heal(struct machine *m, const value *arguments) {
    (void)arguments;
    world_of(m, "Heal")->heal(m->options.system);
    return 0;
}

value primitive_world_delay(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Delay");
    int64_t least = milliseconds_of(m, arguments[0], "Delay", 0);
    world->delay(m->options.system, least,
                 milliseconds_of(m, arguments[1], "the longest Delay", least));
    return 0;
}

value primitive_world_skew(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "Skew");
    const char *host = host_of(m, arguments[0]);
    world->skew(m->options.system, host, milliseconds_of(m, arguments[1], "Skew", -MOST_MS));
    return 0;
}

value primitive_world_limit_disk(struct machine *m, const value *arguments) {
    const struct world_calls *world = world_of(m, "LimitDisk");
    int64_t bytes = integer_of(arguments[1]);
    if (bytes < 0)
        machine_fail(m, m->pc, "LimitDisk needs at least 0 bytes, not %" PRId64, bytes);
    world->limit_disk(m->options.system, host_of(m, arguments[0]), bytes);
    return 0;
}
