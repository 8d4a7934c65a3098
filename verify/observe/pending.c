#include "verify/observe/pending.h"

#include "verify/observe/describe.h"

struct pending_by_site {
    bool *watching; /* by instruction: it is a wait for a Watch */
    VECTOR(struct site_pending {
        value site;
        uint32_t instruction;
        int64_t count;
    }) pending;
    struct table
        pending_index; /* from a site's number and an instruction to a place there, plus one */
};

void pending_count(struct observer *o, value site, int32_t word, int change) {
    uint32_t instruction = o->m->image.origins[word];
    if (site == MAIN_SITE || o->searches) {
        o->pending[instruction] += change;
        return;
    }
    struct pending_by_site *sites = o->by_site;
    union table_value *known =
        table_at(&sites->pending_index, table_pair(o->driver->site_number(site), instruction));
    if (!known->number) {
        known->number = sites->pending.count + 1;
        VECTOR_PUSH(&sites->pending, {site, instruction, 0});
    }
    sites->pending.items[known->number - 1].count += change;
}

void pending_gather(struct observer *o) {
    if (!o->by_site)
        return;
    VECTOR_EACH (pending, &o->by_site->pending)
        if (pending->count && !site_is_over(o, pending->site))
            o->pending[pending->instruction] += pending->count;
}

bool pending_is_awaited(const struct observer *o, const struct instruction *wait) {
    const struct instruction *first = o->m->image.program->instructions.items;
    return *awaiting_form(o, wait) && !(o->by_site && o->by_site->watching[wait - first]);
}

/* Whether it calls site_watch, or starts a procedure that is known to watch. */
static bool leads_to_watch(const struct instruction *instruction, const bool *watches) {
    return instruction->opcode == OP_PRIMITIVE
               ? instruction->operands[CALL_PRIMITIVE] == PRIMITIVE_site_watch
               : (instruction->opcode == OP_SPAWN || instruction->opcode == OP_PLACE) &&
                     watches[instruction->operands[SPAWN_PROCEDURE]];
}

/* A procedure watches if it calls the primitive, or comes to one that does within its own file.
 * Returns whether another has been found. */
static bool find_watchers(const struct program *program, bool *watches) {
    bool found = false;
    VECTOR_EACH (procedure, &program->procedures) {
        const struct instruction *code = procedure_code(program, procedure);
        bool *own = &watches[procedure - program->procedures.items];
        for (const struct instruction *i = code; !*own && i < code + procedure->count; i++)
            if (leads_to_watch(i, watches) &&
                (i->opcode == OP_PRIMITIVE ||
                 procedure_code(program, &program->procedures.items[i->operands[SPAWN_PROCEDURE]])
                         ->place.file == i->place.file))
                found = *own = true;
    }
    return found;
}

static void find_waits_for_watch(struct observer *o) {
    const struct program *program = o->m->image.program;
    bool *watches = memory_allocate(program->procedures.count, sizeof *watches);
    o->by_site->watching = memory_allocate(program->instructions.count, sizeof(bool));
    while (find_watchers(program, watches))
        continue;
    VECTOR_EACH (call, &program->instructions) {
        const struct instruction *wait = leads_to_watch(call, watches) ? awaited_by(o, call) : NULL;
        if (wait)
            o->by_site->watching[wait - program->instructions.items] = true;
    }
    memory_free(watches);
}

void pending_init(struct observer *o) {
    const struct program *program = o->m->image.program;
    o->pending = memory_allocate(program->instructions.count, sizeof *o->pending);
    if (!program_uses(program, TRAIT_SITES))
        return;
    o->by_site = memory_allocate(1, sizeof *o->by_site);
    find_waits_for_watch(o);
}
