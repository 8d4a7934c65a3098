#include "machine/options.h"

#include "support/command.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { MIN_HEAP_BYTES = 1 << 10 };

struct machine_options machine_defaults(const char *command) {
    const char *stress = getenv("TYCO_GC_STRESS");
    return (struct machine_options){.command = command,
                                    .stress = stress && *stress,
                                    .input = STDIN_FILENO,
                                    .output = stdout,
                                    .messages = stderr};
}

static bool parse_size(const char *text, size_t *size) {
    static const char units[] = "KMGT";
    char *end;
    errno = 0;
    unsigned long long number = strtoull(text, &end, 10);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    *size = (size_t)(number << shift);
    return isdigit((unsigned char)*text) && !errno && !end[unit != NULL] &&
           number <= (unsigned long long)SIZE_MAX >> shift;
}

int machine_option(struct machine_options *options, int option, const char *argument) {
    switch (option) {
    case OPTION_MAX_HEAP:
        if (!parse_size(argument, &options->max_heap) || options->max_heap < MIN_HEAP_BYTES)
            return command_misuse(
                options->command,
                "--max-heap needs a size of 1K or more, such as 64M or 2G, not '%s'", argument);
        return STATUS_OK;
    case OPTION_STATS:
        options->statistics = true;
        return STATUS_OK;
    default:
        return command_misuse(options->command, NULL);
    }
}
