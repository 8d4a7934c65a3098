#include "machine/outside/deadline.h"

#include "machine/core/machine.h"
#include "machine/primitives/primitives.h"

static void stop_alarm(struct stream *stream) {
    if (stream->alarm)
        timer_stop(stream->m, stream->alarm);
    stream->alarm = NULL;
}

void deadline_review(struct stream *stream) {
    if (!stream->deadline || !stream->blocked) {
        stop_alarm(stream);
    } else if (!stream->alarm) {
        stream->alarm = cell_of(primitive_timer_new(stream->m, NULL));
        timer_start(stream->m, stream->alarm, stream->deadline, value_of_cell(stream->handle));
    }
}

static value set_deadline(struct stream *stream, int64_t deadline) {
    stop_alarm(stream);
    stream->deadline = deadline;
    deadline_review(stream);
    return 0;
}

value primitive_stream_deadline(struct machine *m, const value *arguments) {
    return set_deadline(stream_in_use(m, arguments[0]), timers_after(m, integer_of(arguments[1])));
}

value primitive_stream_no_deadline(struct machine *m, const value *arguments) {
    return set_deadline(stream_in_use(m, arguments[0]), 0);
}
