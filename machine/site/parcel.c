/* Parcels pass from pool to pool, so they are in none. */
#include "machine/site/parcel.h"

enum {
    LOOK_BACK = 8, /* parcels, for one to the same site; a second one to it does no harm */
    FIRST_WORDS = 16,
    SPARE_WORDS = 64,
    SPARE_CARGO = 8,
};

static void *resize(void *block, size_t count, size_t size) {
    void *moved = count <= PTRDIFF_MAX / size ? realloc(block, count * size) : NULL;
    if (!moved)
        memory_exhausted();
    return moved;
}

struct parcel *parcel_for(struct site *from, struct site *to) {
    struct parcel *parcel = from->outbox;
    for (int i = 0; parcel && i < LOOK_BACK; i++, parcel = parcel->next)
        if (parcel->to == to)
            return parcel;
    parcel = from->spare;
    from->spare = NULL;
    if (!parcel) {
        parcel = resize(NULL, 1, sizeof *parcel);
        *parcel = (struct parcel){0};
    }
    parcel->from = from;
    parcel->to = to;
    parcel->next = from->outbox;
    return from->outbox = parcel;
}

void parcel_grow(struct parcel *parcel, size_t more) {
    size_t room = 2 * parcel->room + more + FIRST_WORDS;
    parcel->words = resize(parcel->words, room, sizeof(value));
    parcel->room = room;
}

struct cargo *parcel_add_cargo(struct parcel *parcel) {
    if (parcel->cargo_count == parcel->cargo_room) {
        size_t room = 2 * parcel->cargo_room + 2;
        parcel->cargo = resize(parcel->cargo, room, sizeof *parcel->cargo);
        parcel->cargo_room = room;
    }
    parcel->cargo[parcel->cargo_count] = (struct cargo){.descriptor = NO_DESCRIPTOR};
    return &parcel->cargo[parcel->cargo_count++];
}

void parcel_free(struct parcel *parcel, struct site *keeper) {
    if (keeper && !keeper->spare && parcel->room <= SPARE_WORDS &&
        parcel->cargo_room <= SPARE_CARGO) {
        parcel->length = parcel->complete = parcel->cargo_count = 0;
        keeper->spare = parcel;
        return;
    }
    free(parcel->words);
    free(parcel->cargo);
    free(parcel);
}

void parcels_append(struct parcels *parcels, struct parcel *parcel) {
    parcel->next = NULL;
    *(parcels->first ? &parcels->last->next : &parcels->first) = parcel;
    parcels->last = parcel;
}
