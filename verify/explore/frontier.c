#include "verify/explore/frontier.h"

enum { CANDIDATES = 32, LANDMARK_BYTES = 64 };

void frontier_start(struct frontier *f, struct dice *dice, struct walk *w, bool resumes) {
    struct landmark *best = NULL;
    for (int i = 0; resumes && f->landmarks.count && i < CANDIDATES; i++) {
        struct landmark *other = &f->landmarks.items[dice_below(dice, f->landmarks.count)];
        best = best && best->visits <= other->visits ? best : other;
    }
    f->trail = best ? best->trail : 0;
    f->length = best ? best->length : 0;
    f->way_in.count = f->stale = f->circling = 0;
    f->run++;
    if (best)
        best->visits++;
    for (uint32_t at = f->trail; at; at = f->trails.items[at - 1].before)
        VECTOR_PUSH(&f->way_in, f->trails.items[at - 1].transition);
    VECTOR_REVERSE(&f->way_in, 0);
    walk_follow(w, &f->way_in, f->way_in.count);
    f->likeness = walk_likeness(w);
}

void frontier_visit(struct frontier *f, struct walk *w) {
    uint64_t likeness = walk_likeness(w);
    f->stale++;
    f->circling++;
    if (likeness == f->likeness)
        return;
    f->likeness = likeness;
    union table_value *known = table_at(&f->known, likeness);
    if (!known->number) {
        VECTOR_PUSH(&f->landmarks, {.length = UINT32_MAX});
        known->number = f->landmarks.count;
    }
    struct landmark *own = &f->landmarks.items[known->number - 1];
    f->stale = own->visits++ ? f->stale : 0;
    f->circling = own->run == f->run ? f->circling : 0;
    own->run = f->run;
    if (own->length <= w->path.count)
        return;
    for (; f->length < w->path.count; f->length++) {
        VECTOR_PUSH(&f->trails, {f->trail, w->path.items[f->length]});
        f->trail = (uint32_t)f->trails.count;
    }
    own->trail = f->trail;
    own->length = f->length;
}

size_t frontier_bytes(const struct frontier *f) {
    return f->landmarks.count * LANDMARK_BYTES + f->trails.count * sizeof(struct trail);
}
