/* The counts of messages and waits behind --stuck, where there are sites. */
#include "verify/observe/describe.h"
#include "verify/observe/sites.h"

void pending_count(struct observer *o, value site, int32_t word, int change) {
    uint32_t instruction = o->m->image.origins[word];
    if (site == MAIN_SITE || o->searches) {
        o->pending[instruction] += change;
        return;
    }
    struct observed_sites *sites = o->sites;
    union table_value *known =
        table_at(&sites->pending_index, table_pair(site_number(site), instruction));
    if (!known->number) {
        known->number = sites->pending.count + 1;
        VECTOR_PUSH(&sites->pending, {site, instruction, 0});
    }
    sites->pending.items[known->number - 1].count += change;
}

void pending_gather(struct observer *o) {
    VECTOR_EACH (pending, &o->sites->pending)
        if (pending->count && !site_is_over(o, pending->site))
            o->pending[pending->instruction] += pending->count;
}

bool pending_is_awaited(const struct observer *o, const struct instruction *wait) {
    const struct instruction *first = o->m->image.program->instructions.items;
    return *awaiting_form(o, wait) && !(o->sites && o->sites->watching[wait - first]);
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

void pending_find_watching(struct observer *o) {
    const struct program *program = o->m->image.program;
    bool *watches = memory_allocate(program->procedures.count, sizeof *watches);
    o->sites->watching = memory_allocate(program->instructions.count, sizeof(bool));
    while (find_watchers(program, watches))
        continue;
    VECTOR_EACH (call, &program->instructions) {
        const struct instruction *wait = leads_to_watch(call, watches) ? awaited_by(o, call) : NULL;
        if (wait)
            o->sites->watching[wait - program->instructions.items] = true;
    }
    memory_free(watches);
}
