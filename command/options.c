/* The table of options, from which getopt_long's arguments and the text of --help are made. */
#include "command/options.h"

#include "support/bytes.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ABBREVIATIONS = 2, MOST_TIMEOUT_SECONDS = 1000000000 };

struct row {
    unsigned commands; /* those that have the option */
    int letter;        /* of its short form, or 0 */
    const char *name;  /* of its long form, or NULL */
    const char *value; /* what --help calls its argument, or NULL if it takes none */
    const char *help;
    /* What it does. By default, it gives its argument to the library's setting of the same name. */
    int (*apply)(struct command *c, const char *argument);
    size_t kept;      /* NOTE(the member of struct command that records it), or 0 */
    bool is_optional; /* the argument of its long form may be left out */
    bool only_checks; /* the program is neither run nor saved */
    bool shows_run;   /* it prints something about a run */
    bool watches;     /* it watches or steers a run, which native code cannot do */
    /* Scripts may use any prefix that was once unambiguous. getopt_long would refuse those that a
     * later option shares, so they are listed. */
    const char *abbreviations[MOST_ABBREVIATIONS];
};

static int judge(const struct command *c, tyco_status status) {
    return status == TYCO_REFUSED ? command_misuse(c, "%s", tyco_error(c->tyco))
                                  : command_status(c, status);
}

static int set_nothing(struct command *c, const char *argument) {
    (void)c, (void)argument;
    return STATUS_OK;
}

static int set_native(struct command *c, const char *argument) {
    return judge(c, tyco_set(c->tyco, "emit-c", argument));
}

static int set_level(struct command *c, const char *argument) {
    return judge(c, tyco_set(c->tyco, "optimise", argument ? argument : "1"));
}

static int add_folder(struct command *c, const char *argument) {
    VECTOR_PUSH(&c->folders, argument);
    return STATUS_OK;
}

static int set_editor(struct command *c, const char *argument) {
    char *end;
    long long number = strtoll(argument, &end, 10);
    if (*end || number <= 0 || number > INT_MAX)
        return command_misuse(c, "'%s' is not the number of a process", argument);
    c->editor = (int)number;
    return STATUS_OK;
}

static int set_timeout(struct command *c, const char *argument) {
    char *end;
    double seconds = strtod(argument, &end);
    if (end == argument || (*end && strcmp(end, "s") != 0) ||
        !(seconds == 0 || (seconds >= 0.001 && seconds <= MOST_TIMEOUT_SECONDS)))
        return command_misuse(c, "--timeout needs a number of seconds, or 0 for no limit, not '%s'",
                              argument);
    c->timeout_ms = (int64_t)(seconds * 1000 + 0.5);
    return STATUS_OK;
}

#define NOTE(member) .kept = offsetof(struct command, member)

enum {
    COMPILES = FOR_TYCO | FOR_COMPILER,
    RUNS = FOR_TYCO | FOR_MACHINE,
    ALL = COMPILES | RUNS | FOR_SERVER | FOR_FORMATTER,
};

/* In the order of --help. A short option with no long form has an optional argument. */
static const struct row table[] = {
    {FOR_COMPILER, 'o', "output", "OUT",
     .help = "write OUT instead of FILE's name with the suffix .tyb", .apply = set_nothing,
     NOTE(output)},
    {FOR_COMPILER, 0, "native", .help = "write an executable, by way of the C compiler $CC",
     .apply = set_native, NOTE(native), .abbreviations = {"n"}},
    {FOR_COMPILER, 0, "emit-c", .help = "write the C that --native compiles", NOTE(emit_c)},
    {COMPILES, 'x', "language", "NAME",
     .help = "read FILE as tyco, pict or abcl, whatever its suffix", NOTE(language)},
    {COMPILES, 'I', "include", "DIR", .help = "also look for imports in DIR"},
    {COMPILES, 0, "check", .help = "only check the program", NOTE(check), .only_checks = true,
     .abbreviations = {"c"}},
    {COMPILES, 0, "types", .help = "only print the type of each definition", .only_checks = true},
    {COMPILES, 0, "signatures", .help = "only print each TyCO definition's head, with its types",
     .only_checks = true},
    {COMPILES, 0, "desugar", .help = "only print a TyCO program, its calls and values spelt out",
     .only_checks = true},
    {COMPILES, 0, "core", .help = "accept only the language of the Core-TyCO report",
     .abbreviations = {"co", "cor"}},
    {COMPILES, 'S', "listing", .help = "only print the machine code, with source lines",
     .only_checks = true, .abbreviations = {"li"}},
    {COMPILES, 'O', NULL, "0", .help = "do not optimise: every reduction happens in the machine",
     .apply = set_level},
    {FOR_TYCO, 0, "native", .help = "run it as native code, made by the C compiler $CC",
     .apply = set_native, NOTE(native), .abbreviations = {"n"}},
    {FOR_TYCO, 0, "test", "NAME", .is_optional = true,
     .help = "run the tests in each PATH, or only the test NAME", .apply = set_nothing, NOTE(test)},
    {FOR_TYCO, 0, "only", "TEXT", .help = "run only the tests whose names contain TEXT",
     .apply = set_nothing, NOTE(only)},
    {FOR_TYCO, 0, "tap", .help = "report on the tests in TAP", .apply = set_nothing, NOTE(tap)},
    {FOR_TYCO, 0, "timeout", "SECONDS",
     .help = "fail a test that takes longer (10; 60 for a search)", .apply = set_timeout,
     NOTE(timeout)},
    {RUNS, 0, "max-heap", "SIZE",
     .help = "stop with an error when the heap outgrows SIZE (64M, 2G)", NOTE(max_heap)},
    {RUNS, 0, "cores", "N", .help = "run sites on N threads (default: one a usable processor)",
     NOTE(cores)},
    {RUNS, 0, "stats", .help = "at exit, print counts of reductions, memory and collections",
     NOTE(stats), .shows_run = true},
    {RUNS, 0, "trace", "messages", .is_optional = true,
     .help = "print each reduction, or only messages; with --explore, of each fault",
     .shows_run = true, .watches = true},
    {RUNS, 0, "diagram", "FILE", .help = "draw the run, or the first fault, as a chart in SVG",
     NOTE(diagram), .watches = true, .abbreviations = {"d"}},
    {RUNS, 0, "stuck", .help = "at exit, list awaited replies and messages never taken",
     .shows_run = true, .watches = true},
    {RUNS, 0, "seed", "N", .help = "run a random schedule, the same for the same N",
     .watches = true},
    {RUNS, 0, "explore", .help = "try every schedule, and list the outcomes", NOTE(explore),
     .watches = true},
    {RUNS, 0, "random", "RUNS", .help = "explore a sample of so many runs, which --seed picks",
     NOTE(explore), .watches = true},
    {RUNS, 0, "fifo", .help = "explore with queues kept in order", .watches = true,
     .abbreviations = {"f", "fi"}},
    {RUNS, 0, "first", .help = "stop exploring at the first fault", .watches = true},
    {RUNS, 0, "no-reduction", .help = "explore every order of steps, even those that commute",
     .watches = true},
    {RUNS, 0, "links", .help = "explore with queues, and the traffic between two sites, in order",
     .watches = true},
    {RUNS, 0, "fair-luck", .help = "explore as if a draw that recurs takes each of its ways",
     .watches = true},
    {RUNS, 0, "refines", "SPEC", .help = "explore whether SPEC can print the lines that this can",
     .watches = true},
    {RUNS, 0, "simulate", "RUNS", .is_optional = true,
     .help = "run it in a simulated world, once for each seed (1000)", NOTE(explore),
     .watches = true},
    {RUNS, 0, "max-time", "TIME", .help = "fail a simulated run that lasts longer (90s, 2h; 1d)",
     .watches = true},
    {RUNS, 0, "json", .help = "list the outcomes, or a simulation's verdict, as JSON",
     .watches = true},
    {RUNS, 0, "max-states", "N", .help = "stop exploring after N states", .watches = true},
    {RUNS, 0, "replay", "STEPS", .help = "run a schedule that --explore has printed", NOTE(replay),
     .shows_run = true, .watches = true, .abbreviations = {"r", "re"}},
    {FOR_SERVER, 'I', "include", "FOLDER", .help = "look for imports in FOLDER too",
     .apply = add_folder},
    {FOR_SERVER, 0, "clientProcessId", "PID",
     .help = "exit once the editor, which is that process, has ended", .apply = set_editor},
    {FOR_SERVER, 0, "stdio", .help = "do nothing; some editors always give it",
     .apply = set_nothing},
    {FOR_FORMATTER, 0, "check", .help = "change nothing, and name the files that would change",
     .apply = set_nothing, NOTE(check)},
    {ALL, 0, "help", .help = "print this help", .apply = set_nothing, NOTE(help)},
    {ALL, 0, "version", .help = "print the version", .apply = set_nothing, NOTE(version)},
};

static void print_row(const struct row *row, int column) {
    int width =
        row->letter ? printf("  -%c%s", row->letter, row->name ? ", " : "") : printf("%6s", "");
    if (row->name)
        width += printf("--%s%s", row->name, row->is_optional ? "[=" : row->value ? "=" : "");
    if (row->value)
        width += printf("%s%s", row->value, row->is_optional ? "]" : "");
    if (width + 2 > column) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", column - width, "", row->help);
}

static void print_help(const struct usage *usage) {
    printf("%s\n", usage->before);
    for (const struct row *row = table; row < table + COUNT_OF(table); row++)
        if (row->commands & usage->kind)
            print_row(row, usage->column);
    printf("\n%s", usage->after);
}

/* What getopt_long returns for the option. No two rows of a command have the same, or it would take
 * an abbreviation that fits both. */
static int code_of(const struct row *row) {
    return row->letter ? row->letter : UCHAR_MAX + 1 + (int)(row - table);
}

/* The long form, and then its abbreviations, until NULL. */
static const char *spelling(const struct row *row, size_t index) {
    return index == 0                    ? row->name
           : index <= MOST_ABBREVIATIONS ? row->abbreviations[index - 1]
                                         : NULL;
}

/* The two lists that getopt_long takes, each ended by zeros. */
struct lists {
    char letters[COUNT_OF(table) * sizeof "O::"];
    struct option names[COUNT_OF(table) * (1 + MOST_ABBREVIATIONS) + 1];
};

static void fill_lists(struct lists *lists, enum command_kind kind) {
    char *letter = lists->letters;
    struct option *name = lists->names;
    if (kind & RUNS)
        *letter++ = '+'; /* whatever follows the file is left to the program */
    for (const struct row *row = table; row < table + COUNT_OF(table); row++) {
        if (!(row->commands & kind))
            continue;
        if (row->letter) {
            *letter++ = (char)row->letter;
            letter = stpcpy(letter, !row->name ? "::" : row->value ? ":" : "");
        }
        int argument = row->is_optional ? optional_argument
                       : row->value     ? required_argument
                                        : no_argument;
        for (size_t i = 0; spelling(row, i); i++)
            *name++ = (struct option){spelling(row, i), argument, NULL, code_of(row)};
    }
}

static int apply(struct command *c, const struct row *row, const char *argument) {
    if (!row->value)
        argument = NULL;
    if (row->kept)
        *(const char **)((char *)c + row->kept) = argument ? argument : "";
    c->only_checks |= row->only_checks;
    c->shows_run |= row->shows_run;
    return row->apply ? row->apply(c, argument) : judge(c, tyco_set(c->tyco, row->name, argument));
}

static bool is_watching(const char *word) {
    if (strncmp(word, "--", 2) != 0)
        return false;
    for (const struct row *row = table; row < table + COUNT_OF(table); row++)
        for (size_t i = 0; row->watches && spelling(row, i); i++)
            if (bytes_are(word + 2, strcspn(word + 2, "="), spelling(row, i)))
                return true;
    return false;
}

/* Acts on what getopt_long has returned. `word` is the last that it has read. */
static int take(struct command *c, enum command_kind kind, int code, const char *word) {
    for (const struct row *row = table; row < table + COUNT_OF(table); row++)
        if (row->commands & kind && code_of(row) == code)
            return apply(c, row, optarg);
    if (kind == FOR_COMPILER && is_watching(word))
        return command_misuse(c,
                              "%s is for a run on the threaded machine; give it to tyco or "
                              "tyco-machine, without --native",
                              word);
    return command_misuse(c, NULL); /* getopt_long has said what is wrong */
}

/* A test has no arguments of its own, so after --test options and paths may come in any order. */
static int next_option(struct command *c, const struct lists *lists, int argc, char **argv) {
    for (;;) {
        int before = optind, code = getopt_long(argc, argv, lists->letters, lists->names, NULL);
        if (code >= 0 || !c->test || optind >= argc)
            return code;
        bool are_all_paths = optind > before; /* it has stepped over a `--` */
        do
            VECTOR_PUSH(&c->paths, argv[optind++]);
        while (are_all_paths && optind < argc);
        if (optind == argc)
            return code;
    }
}

bool options_read(struct command *c, const struct usage *usage, int argc, char **argv,
                  int *status) {
    struct lists lists = {0};
    fill_lists(&lists, usage->kind);
    *status = STATUS_OK;
    for (int code; (code = next_option(c, &lists, argc, argv)) >= 0;) {
        if (take(c, usage->kind, code, argv[optind - 1]) != STATUS_OK)
            *status = STATUS_TROUBLE;
        else if (c->help)
            print_help(usage);
        else if (c->version)
            printf("%s (TyCO) %s\n", c->name, tyco_version());
        else
            continue;
        return false;
    }
    return true;
}

int options_agree(const struct command *c) {
    if (!c->test && (c->only || c->tap || c->timeout))
        return command_misuse(c, "--only, --tap and --timeout go with --test");
    return judge(c, tyco_validate(c->tyco));
}
