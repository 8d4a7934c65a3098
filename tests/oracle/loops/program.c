/* Puts a program of loops together, with its input and its outcome. The program plays one round
 * for each line of input: it fills some arrays, calls its loops and prints the arrays. In most
 * programs a round has a guarded site, so that many can fail, and each error is printed. */
#include "tests/oracle/loops/maker.h"
#include "tests/oracle/outcomes.h"

#include <inttypes.h>

enum { ROUNDS = 24, SHORT_STEPS = 20000, LONG_STEPS = 1200000, MOST_ITEMS_SHOWN = 48 };

/* More than the machine allows in one turn. */
enum { LONG_LAPS = 17000 };

/* A round's parameters. The first three stand as a counter, a bound and a stride. */
enum { FROM, TO, STRIDE, SIZE, BASE, INPUTS };

static const char imports[] =
    "import \"array\"\nimport \"bits\"\nimport \"math\"\nimport \"site\"\n";

/* Churn runs beside a long round, to make the collector move its arrays between its turns. */
static const char driver[] =
    "def Churn(left) = if left > 0 then Churn[Get[New[20000, left], 0] - 1]\n"
    "def Play(churn, a, b, c, d, e) => (Churn[churn] | Round[a, b, c, d, e])\n"
    "def Main() = let churn = io!geti[] in if churn >= 0 then\n"
    "  let a = io!geti[] in let b = io!geti[] in let c = io!geti[] in\n"
    "  let d = io!geti[] in let e = io!geti[] in\n";
static const char unguarded[] = "  Play[churn, a, b, c, d, e]; Main[]\nin Main[]\n";
static const char guarded[] =
    "  let s = NewSite[] in\n"
    "  branch Watch[s] into { failed(why) = io!puts[why]; Main[], stopped() = Main[] } |\n"
    "  spawn Play[churn, a, b, c, d, e] at s; Stop[s];\n"
    "in Main[]\n";

static struct node *call(const struct routine *routine, struct node *arguments) {
    arguments->routine = routine;
    return arguments;
}

static struct node *last_index(struct maker *m, int array) {
    return NODE(m, DO_SUBTRACT, G_INTEGER, NODE(m, DO_LENGTH, G_INTEGER, node_variable(m, array)),
                node_integer(m, 1));
}

/* Starts a definition that takes an array, an index and an integer. */
static struct routine *begin_pass(struct maker *m, enum genus array) {
    struct routine *pass = routine_begin(m, G_NOTHING);
    routine_add_parameter(m, pass, array);
    routine_add_parameter(m, pass, G_INTEGER);
    routine_add_parameter(m, pass, G_INTEGER);
    return pass;
}

/* It does the work and goes on, down to index 0. */
static void end_pass(struct maker *m, struct routine *pass, struct node *work,
                     struct node *stride) {
    struct node *next = NODE(m, DO_SUBTRACT, G_INTEGER, node_variable(m, 1), stride);
    struct node *again =
        NODE(m, DO_CALL, G_NOTHING, node_variable(m, 0), next, node_variable(m, 2));
    pass->body = NODE(m, DO_WHEN, G_NOTHING,
                      NODE(m, DO_AT_LEAST, G_TRUTH, node_variable(m, 1), node_integer(m, 0)),
                      NODE(m, DO_THEN, G_NOTHING, work, call(pass, again)));
}

/* The items differ from the integer in their last few bits. */
static const struct routine *make_fill(struct maker *m, enum genus array) {
    struct routine *fill = begin_pass(m, array);
    struct node *mixed = NODE(m, DO_MULTIPLY, G_INTEGER, node_variable(m, 1), node_integer(m, 7));
    struct node *item = NODE(m, DO_XOR, G_INTEGER, node_variable(m, 2),
                             NODE(m, DO_AND, G_INTEGER, mixed, node_integer(m, 15)));
    if (array == G_FLOATS)
        item = NODE(m, DO_MULTIPLY, G_FLOAT, NODE(m, DO_FLOAT, G_FLOAT, item),
                    invent_constant(m, G_FLOAT));
    end_pass(m, fill, NODE(m, DO_SET, G_NOTHING, node_variable(m, 0), node_variable(m, 1), item),
             node_integer(m, 1));
    return fill;
}

/* The integer is the stride. */
static const struct routine *make_show(struct maker *m, enum genus array) {
    struct routine *show = begin_pass(m, array);
    struct node *item =
        NODE(m, DO_GET, genus_of_item(array), node_variable(m, 0), node_variable(m, 1));
    end_pass(m, show, NODE(m, DO_PRINT, G_NOTHING, item), node_variable(m, 2));
    return show;
}

static const struct routine *make_helper(struct maker *m) {
    struct routine *helper = routine_begin(m, G_INTEGER);
    routine_add_parameter(m, helper, G_INTEGER);
    helper->body = invent_value(m, G_INTEGER, 2);
    return helper;
}

/* Each of these adds a step at *end, and moves that to where the rest will go. */

static void add(struct maker *m, struct node ***end, struct node *step) {
    **end = step->genus == G_NOTHING ? NODE(m, DO_THEN, G_NOTHING, step) : node_let(m, step);
    *end = &(**end)->operands[1];
}

static void add_array(struct maker *m, struct node ***end, const struct routine *fill) {
    enum genus genus = fill->parameters[0], item = genus_of_item(genus);
    int array = m->scope_count, roll = dice_roll(&m->dice, 100);
    struct node *size = node_variable(m, SIZE);
    if (roll < 25)
        size = roll < 6 ? node_integer(m, 8) : NODE(m, DO_ADD, G_INTEGER, size, node_integer(m, 1));
    add(m, end, NODE(m, DO_NEW, genus, size, invent_constant(m, item)));
    struct node *base = dice_chance(&m->dice, 70) ? node_variable(m, BASE) : node_integer(m, 16);
    if (dice_chance(&m->dice, 85))
        add(m, end,
            call(fill,
                 NODE(m, DO_CALL, G_NOTHING, node_variable(m, array), last_index(m, array), base)));
    if (dice_chance(&m->dice, 60))
        return;
    /* One item that is unlike the rest makes a loop fail part of the way through. */
    struct node *middle = NODE(m, DO_DIVIDE, G_INTEGER, last_index(m, array), node_integer(m, 2));
    struct node *odd = item == G_FLOAT ? invent_constant(m, item) : node_integer(m, invent_edge(m));
    add(m, end, NODE(m, DO_SET, G_NOTHING, node_variable(m, array), middle, odd));
}

static void add_show(struct maker *m, struct node ***end, const struct routine *show, int array) {
    struct node *skipped =
        NODE(m, DO_DIVIDE, G_INTEGER, node_variable(m, SIZE), node_integer(m, MOST_ITEMS_SHOWN));
    add(m, end,
        call(show, NODE(m, DO_CALL, G_NOTHING, node_variable(m, array), last_index(m, array),
                        NODE(m, DO_ADD, G_INTEGER, skipped, node_integer(m, 1)))));
}

static bool takes(const struct routine *routine, enum genus genus) {
    for (int i = 0; i < routine->count; i++)
        if (routine->parameters[i] == genus)
            return true;
    return false;
}

static const struct routine *make_round(struct maker *m, const struct routine *loop) {
    const struct routine *fills[G_GRID + 1] = {0}, *shows[G_GRID + 1] = {0};
    for (enum genus array = G_INTEGERS; array <= G_FLOATS; array++)
        if (takes(loop, array)) {
            fills[array] = make_fill(m, array);
            shows[array] = make_show(m, array);
        }
    struct routine *round = routine_begin(m, G_NOTHING);
    struct node **end = &round->body;
    for (int i = 0; i < INPUTS; i++)
        routine_add_parameter(m, round, G_INTEGER);
    m->counter = FROM;
    for (int i = 0; i < loop->count; i++)
        if (fills[loop->parameters[i]])
            add_array(m, &end, fills[loop->parameters[i]]);
        else if (loop->parameters[i] == G_GRID)
            add(m, &end,
                NODE(m, DO_NEW, G_GRID, node_integer(m, 3), invent_variable(m, G_INTEGERS)));
    for (int calls = 1 + dice_chance(&m->dice, m->sample->spawns ? 50 : 20); calls > 0; calls--) {
        struct node *start = invent_call(m, loop);
        if (m->sample->spawns && dice_chance(&m->dice, 75))
            start->operation = DO_SPAWN;
        add(m, &end, start);
        if (loop->result == G_INTEGER || loop->result == G_FLOAT)
            add(m, &end, NODE(m, DO_PRINT, G_NOTHING, node_variable(m, m->scope_count - 1)));
    }
    /* An array that was sent to a site and is not shown may have been moved there. */
    for (int i = 0; i < m->scope_count; i++)
        if (shows[m->scope[i]] && (!m->sample->spawns || dice_chance(&m->dice, 60)))
            add_show(m, &end, shows[m->scope[i]], i);
    *end = NODE(m, DO_PRINT, G_NOTHING, node_variable(m, SIZE));
    return round;
}

static int64_t clamped(int64_t n) {
    return n > LARGEST ? LARGEST : n < SMALLEST ? SMALLEST : n;
}

static void invent_inputs(struct maker *m, bool is_long, int64_t *inputs) {
    static const int lows[] = {0, 0, 0, 0, 1, 1, 2, 2, -1}, strides[] = {0, 1, 1, 1, 2, 3, -1, -2};
    static const int margins[] = {0, 0, 0, 1, 1, 2, 3, 5, -1};
    struct dice *dice = &m->dice;
    int least = !is_long ? 0 : dice_chance(dice, 70) ? LONG_LAPS : 190;
    inputs[SIZE] = least + dice_roll(dice, dice_chance(dice, 30) ? 10 : MOST_ITEMS_SHOWN);
    inputs[FROM] = DICE_PICK(dice, lows);
    inputs[TO] = inputs[SIZE] - DICE_PICK(dice, margins);
    inputs[STRIDE] = dice_chance(dice, 90) ? DICE_PICK(dice, strides) : invent_edge(m);
    inputs[BASE] = dice_chance(dice, 45) ? invent_edge(m) : dice_roll(dice, 64) - 16;
    int roll = is_long ? 100 : dice_roll(dice, 100);
    if (roll < 15) {
        /* The counter runs close to an edge, and the stride may bring it back as an index. */
        inputs[FROM] = invent_edge(m);
        if (inputs[FROM] > 0)
            inputs[FROM] -= inputs[TO] > 0 ? inputs[TO] : 0;
        inputs[TO] = clamped(inputs[FROM] + inputs[TO]);
        if (roll < 8)
            inputs[STRIDE] = clamped(roll % 2 ? inputs[FROM] : -inputs[FROM]);
    } else if (roll < 22) {
        inputs[roll < 19 ? TO : FROM] = invent_edge(m);
    } else if (roll < 32) {
        inputs[TO] /= 2;
    }
}

/* Adds to the input and the output. Returns whether a failure has ended the program. */
static bool play(struct maker *m, const struct routine *routine, bool is_long, bool is_guarded,
                 bool may_fail, struct buffer *output) {
    int64_t inputs[INPUTS];
    invent_inputs(m, is_long, inputs);
    struct round round = {.steps = is_long ? LONG_STEPS : SHORT_STEPS};
    enum ending ending = routine_run(routine, inputs, &round);
    bool kept = ending == ENDS_WELL || (ending == ENDS_IN_ERROR && may_fail);
    if (kept) {
        buffer_format(&m->sample->input, "%d", is_long ? 40 : 0);
        for (int i = 0; i < INPUTS; i++)
            buffer_format(&m->sample->input, " %" PRId64, inputs[i]);
        buffer_add_byte(&m->sample->input, '\n');
        buffer_add_text(output, buffer_text(&round.output));
        if (ending == ENDS_IN_ERROR && is_guarded)
            buffer_format(output, "%s\n", buffer_text(&round.error));
        round.traits[TRAIT_ROUND_FINISHED] = ending == ENDS_WELL;
        round.traits[TRAIT_LONG_LOOP] = is_long && ending == ENDS_WELL;
        for (int i = 0; i < TRAIT_COUNT; i++)
            m->sample->traits[i] |= round.traits[i];
    }
    buffer_free(&round.output);
    buffer_free(&round.error);
    return kept && ending == ENDS_IN_ERROR && !is_guarded;
}

static void write_program(struct maker *m) {
    static const int wildness[] = {0, 3, 10, 25};
    struct sample *sample = m->sample;
    m->wildness = DICE_PICK(&m->dice, wildness);
    m->in_step = dice_chance(&m->dice, 30);
    m->floats = dice_chance(&m->dice, m->in_step ? 15 : 45);
    sample->spawns = dice_chance(&m->dice, 20);
    bool is_guarded = dice_chance(&m->dice, 85);
    if (dice_chance(&m->dice, 40))
        m->helper = make_helper(m);
    const struct routine *loop = invent_loop(m, NULL);
    for (int depth = 1; depth < 3 && dice_chance(&m->dice, 30); depth++) {
        loop = invent_loop(m, loop);
        sample->traits[TRAIT_NESTED_LOOPS] = true;
    }
    const struct routine *round = make_round(m, loop);
    buffer_add_text(&sample->source, imports);
    for (int i = 0; i < m->routine_count; i++)
        routine_show(&m->routines[i], &sample->source);
    buffer_format(&sample->source, "def Round(a, b, c, d, e) => D%d[a, b, c, d, e]\n%s%s",
                  round->number, driver, is_guarded ? guarded : unguarded);

    struct buffer output = {0};
    bool failed = false;
    for (int i = 1; i <= ROUNDS && !failed; i++) {
        bool is_long =
            i == ROUNDS / 2 && sample->traits[TRAIT_ROUND_FINISHED] && dice_chance(&m->dice, 25);
        failed = play(m, round, is_long, is_guarded, is_guarded || i > ROUNDS - 3, &output);
    }
    buffer_add_text(&sample->input, "-1\n");
    struct outcome *outcome = ARENA_NEW(&sample->arena, struct outcome);
    *outcome = (struct outcome){arena_copy(&sample->arena, buffer_text(&output), output.length),
                                failed, ""};
    sample->outcome = outcome;
    buffer_free(&output);
}

/* A program in which every round fails would test little, so another takes its place. */
void generate_loops(uint64_t seed, struct sample *sample) {
    for (uint64_t attempt = hash_number(seed);; attempt++) {
        *sample = (struct sample){0};
        write_program(&(struct maker){.sample = sample, .dice.seed = attempt});
        if (sample->traits[TRAIT_ROUND_FINISHED])
            return;
        generate_free(sample);
    }
}
