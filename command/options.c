#include "command/options.h"

#include <string.h>

static int judge(const struct command *c, tyco_status status) {
    return status == TYCO_REFUSED ? command_misuse(c, "%s", tyco_error(c->tyco))
                                  : command_status(c, status);
}

int options_apply(struct command *c, const struct option *names, int option, const char *argument) {
    if (option == 'O')
        return judge(c, tyco_set(c->tyco, "optimise", argument ? argument : "1"));
    c->native |= option == OPTION_NATIVE;
    c->emits_c |= option == OPTION_EMIT_C;
    if (option == OPTION_NATIVE)
        return judge(c, tyco_set(c->tyco, "emit-c", NULL));
    c->checks |= option == OPTION_CHECK;
    c->only_checks |= option == OPTION_CHECK || option == OPTION_TYPES ||
                      option == OPTION_DESUGAR || option == 'S';
    c->has_language |= option == 'x';
    if (option == OPTION_DIAGRAM)
        c->diagram = argument;
    if (option == OPTION_MAX_HEAP)
        c->max_heap = argument;
    if (option == OPTION_CORES)
        c->cores = argument;
    c->explores |= option == OPTION_EXPLORE;
    c->statistics |= option == OPTION_STATS;
    for (; names->name; names++)
        if (names->val == option)
            return judge(c, tyco_set(c->tyco, names->name, names->has_arg ? argument : NULL));
    return command_misuse(c, NULL); /* getopt_long has said what is wrong */
}

bool options_is_watching(const char *word) {
    static const struct option names[] = {MACHINE_LONG_OPTIONS, {0}};
    size_t length = strcspn(word, "=");
    for (const struct option *o = names; o->name && strncmp(word, "--", 2) == 0; o++)
        if (length == strlen(o->name) + 2 && strncmp(word + 2, o->name, length - 2) == 0)
            return o->val != OPTION_MAX_HEAP && o->val != OPTION_CORES && o->val != OPTION_STATS;
    return false;
}

int options_agree(const struct command *c) {
    return judge(c, tyco_validate(c->tyco));
}
