/* The grammar takes any cases after any source. This tells which of them belong together. */
#include "parser/tyco/cases.h"

bool tyco_has_pattern(const struct tyco_binder *parameters) {
    while (parameters && !parameters->pattern)
        parameters = parameters->next;
    return parameters != NULL;
}

bool tyco_cases_match(const struct tyco_node *wait) {
    if (wait->kind == TYCO_SEQUENCE)
        return false;
    bool matches = false, is_branch = wait->kind == TYCO_BRANCH;
    struct table seen = {0};
    for (const struct tyco_method *m = wait->wait.cases; m && !matches; m = m->next)
        matches = m->label.written != is_branch || m->guard ||
                  tyco_has_pattern(m->code.parameters) ||
                  table_at(&seen, m->label.name->id)->number++;
    table_free(&seen);
    return matches;
}

static void refuse_value(struct diagnostics *d, const struct tyco_node *wait) {
    const struct tyco_node *source = wait->wait.source;
    const struct tyco_method *first = wait->wait.cases;
    while (first && first->next && !first->label.written)
        first = first->next;
    const char *label = first ? first->label.name->text : "label";
    if (wait->kind == TYCO_SEQUENCE)
        diagnostic_error(d, source->span,
                         "';' waits for a call, but this is a value; write ',' between values");
    else if (wait->kind == TYCO_BRANCH)
        diagnostic_error(d, source->span,
                         "this is a value, but a case such as '%s(...)' waits for a call; match a "
                         "variant with '#%s[...]', or a list with '[]' and '[x, ..rest]'",
                         label, label);
    else if (first && first->label.written)
        diagnostic_error(
            d, source->span,
            "this is a value, but 'let %s(...)' waits for a call; match a variant with "
            "'let #%s[...]', or define a function with 'let %s = fun(...) => ...'",
            label, label, label);
    else
        diagnostic_error(d, source->span,
                         "'let' has several names, but this is one value; open a tuple with "
                         "'let #[a, b] = ...'");
}

static bool is_lone_wildcard(const struct tyco_binder *b) {
    return !b->name && !b->pattern && !b->annotation && !b->next;
}

static void check_label_cases(struct diagnostics *d, const struct tyco_node *wait) {
    const struct tyco_node *second = wait->wait.source->next;
    for (const struct tyco_method *m = wait->wait.cases; m; m = m->next) {
        if (!m->label.written && !is_lone_wildcard(m->code.parameters)) {
            diagnostic_error(d, m->label.span,
                             "this case is on a value, but another is on the label of a reply; "
                             "write all as 'label(...)' or '_', or all as patterns, such as "
                             "'#label[...]'");
            return;
        }
    }
    if (second)
        diagnostic_error(d, second->span,
                         "a 'branch' on the label of a reply waits for one call; for several "
                         "values, each case needs a pattern for each");
    else if (tyco_source_of(wait) == TYCO_NAMES)
        refuse_value(d, wait);
}

static void check_value_cases(struct diagnostics *d, const struct tyco_node *wait) {
    size_t values = 1;
    for (const struct tyco_node *e = wait->wait.source->next; e; e = e->next)
        values++;
    for (const struct tyco_method *m = wait->wait.cases; m; m = m->next) {
        size_t patterns = 0;
        for (const struct tyco_binder *p = m->code.parameters; p; p = p->next)
            patterns++;
        if (patterns == values || (wait->kind == TYCO_BRANCH && tyco_takes_anything(m)))
            continue;
        if (wait->kind == TYCO_BRANCH)
            diagnostic_error(d, m->label.span,
                             "this case has %zu pattern%s, but the 'branch' is on %zu value%s",
                             patterns, patterns == 1 ? "" : "s", values, values == 1 ? "" : "s");
        else if (m->next)
            diagnostic_error(d, m->label.span,
                             "a 'let' with an 'else' takes one pattern; for a reply of several "
                             "values write 'let val(a, b) = ...'");
        else
            refuse_value(d, wait);
    }
}

void tyco_cases_check(struct diagnostics *d, const struct tyco_node *wait) {
    if (tyco_is_on_label(wait))
        check_label_cases(d, wait);
    else if (tyco_source_of(wait) == TYCO_NAMES)
        check_value_cases(d, wait);
    for (const struct tyco_method *m = wait->wait.cases; m && tyco_is_match(wait); m = m->next)
        if (m->code.arrow)
            diagnostic_error(d, (struct span){m->code.arrow, m->code.arrow + 2},
                             "a case of a 'branch' with patterns or guards takes '=', not '=>'");
}
