#include "machine/primitives/host.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/primitives.h"
#include "support/limits.h"

static void check_service(struct machine *m, const struct constant *service) {
    const struct program *program = m->image.program;
    const char *name = program_text(program, service->text);
    const struct offer *offer = offer_named(&m->options.host.offers, name);
    if (!offer)
        machine_refuse(m, "%s needs the object '%s', which this host does not offer", m->name,
                       name);
    for (uint32_t i = 0; i < service->method_count; i++) {
        const char *label = program_label(program, service->methods[i].label);
        const struct offered_method *method = offer_method(offer, label);
        if (!method)
            machine_refuse(m, "%s needs the method '%s!%s', which this host does not offer",
                           m->name, name, label);
        if (strcmp(program_text(program, service->methods[i].signature), method->signature) != 0)
            machine_refuse(m, "%s needs '%s!%s' with another type than this host gives it", m->name,
                           name, label);
    }
    if (m->options.observation.chooses_steps)
        machine_refuse(m,
                       "cannot explore or replay a program that uses the host's object '%s': "
                       "what it does is not modelled",
                       name);
}

static bool is_the_hosts(const struct constant *constant) {
    for (uint32_t i = 0; i < constant->method_count; i++)
        if (constant->methods[i].primitive == PRIMITIVE_host_call)
            return true;
    return false;
}

void host_check(struct machine *m) {
    VECTOR_EACH (constant, &m->image.program->constants)
        if (is_the_hosts(constant))
            check_service(m, constant);
}

static struct host_value to_host(struct machine *m, char letter, value v) {
    switch (letter) {
    case 'i':
        return (struct host_value){letter, .integer = integer_of(v)};
    case 'b':
        return (struct host_value){letter, .integer = v == VALUE_TRUE};
    case 'f':
        return (struct host_value){letter, .real = real_of(v)};
    default:
        return (struct host_value){letter, .bytes = text_bytes(&m->heap, v),
                                   .length = text_length(v)};
    }
}

static value from_host(struct machine *m, const struct host_value *v) {
    switch (v->letter) {
    case 'i':
        return value_of_integer(v->integer);
    case 'b':
        return value_of_boolean(v->integer != 0);
    case 'f':
        return real_new(&m->heap, v->real);
    default:
        return text_new(&m->heap, v->bytes, v->length);
    }
}

/* Returns NULL, or what is wrong. The checker has believed the type, so the host is held to it. */
static const char *judge_reply(const struct host_call *call, const char *letters) {
    static const char mismatch[] = "the host's reply does not have the type that it has declared";
    if (call->reply_count != strlen(letters))
        return mismatch;
    for (const struct host_value *v = call->reply; *letters; v++) {
        if (v->letter != *letters++)
            return mismatch;
        if (v->integer < LIMIT_INTEGER_MIN || v->integer > LIMIT_INTEGER_MAX)
            return "the host's reply has an integer that is not from -2^62 to 2^62-1";
    }
    return NULL;
}

void host_send(struct machine *m, const struct channel *service, const value *arguments) {
    const struct program *program = m->image.program;
    const struct host *host = &m->options.host;
    const struct instruction *send = image_instruction(&m->image, m->pc);
    const char *name = program_text(program, service_table(service)->name);
    const char *label = program_label(program, send->operands[SEND_LABEL]);
    struct host_call call = {.method = offer_method(offer_named(&host->offers, name), label)};
    if (!call.method) /* only in a file that no compiler has made */
        machine_fail(m, m->pc, "'%s' has no method '%s'", name, label);
    const char *letters = call.method->signature;
    call.argument_count = strcspn(letters, ">@");
    for (size_t i = 0; i < call.argument_count; i++)
        call.arguments[i] = to_host(m, *letters++, arguments[i]);
    m->flush(m);
    host->answer(host->context, &call);
    const char *fault = call.failure ? call.failure : judge_reply(&call, letters + 1);
    if (fault)
        machine_fail(m, m->pc, "%s!%s: %s", name, label, fault);
    value reply[OFFER_MOST_VALUES];
    for (size_t i = 0; i < call.reply_count; i++)
        reply[i] = from_host(m, &call.reply[i]);
    if (*letters == '@')
        channel_reply(m, arguments[call.argument_count], reply, call.reply_count);
}

/* It only marks a method as the host's, and no compiler emits a call of it. */
value primitive_host_call(struct machine *m, const value *arguments) {
    (void)arguments;
    machine_fail(m, m->pc, "host_call can only be the method of a service");
}
