#include "verify/observe/story.h"

#include "machine/outside/console.h"

struct scene_place story_place(const struct observer *o, const struct instruction *instruction) {
    if (!instruction)
        return (struct scene_place){0};
    return (struct scene_place){program_text(o->m->image.program, instruction->place.file),
                                instruction->place.line, instruction->place.column};
}

void story_take_output(struct observer *o) {
    struct buffer *printed = &o->m->console->output.text;
    if (printed->length)
        buffer_add(&VECTOR_LAST(&o->story->scenes).output, printed->bytes, printed->length);
    printed->length = 0;
}

void story_add(struct observer *o, struct untold scene, const char *text) {
    if (!o->story)
        return;
    story_take_output(o);
    scene.actor = o->lane;
    scene.starts_loop = o->story->starts_loop;
    o->story->starts_loop = false;
    buffer_add_text(&scene.text, text);
    VECTOR_PUSH(&o->story->scenes, scene);
}

void story_remark(struct observer *o, struct untold_remark remark, const char *text) {
    if (!o->story)
        return;
    struct untold *last = &VECTOR_LAST(&o->story->scenes);
    buffer_add_text(&remark.text, text);
    VECTOR_PUSH(&last->remarks, remark);
}
