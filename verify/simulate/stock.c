#include "verify/simulate/stock.h"

#include <string.h>

/* A file that has been read. It lies in a pool of its own, which goes if it cannot be. */
struct stock_item {
    struct stock_item *next;
    struct memory_pool pool;
    const struct simulation *simulation;
    const char *name; /* in `path` */
    struct buffer path, why_not;
    struct program program;
    enum finding finding;
};

static void free_item(struct stock_item *item) {
    if (item)
        memory_release(&item->pool);
    free(item);
}

static void fill(void *context) {
    struct stock_item *item = context;
    const struct simulation *s = item->simulation;
    const char *slash = strrchr(s->name, '/');
    size_t folder = slash && *item->name != '/' ? (size_t)(slash + 1 - s->name) : 0;
    buffer_add(&item->path, s->name, folder);
    if (!folder && strcmp(item->name, "-") == 0) { /* which is not to mean standard input */
        buffer_add_text(&item->path, "./");
        folder = item->path.length;
    }
    buffer_add_text(&item->path, item->name);
    const char *path = buffer_text(&item->path);
    item->name = path + folder;
    item->finding = s->source.find(s->source.context, path, &item->program, &item->why_not);
}

/* Returns NULL if memory has run out. An item that is unreadable is the caller's to free, since a
 * test can think of any number of those. */
static struct stock_item *stock_find(struct stock *stock, const char *name) {
    for (struct stock_item *item = stock->items; item; item = item->next)
        if (strcmp(item->name, name) == 0)
            return item;
    struct stock_item *item = calloc(1, sizeof *item);
    if (!item)
        return NULL;
    item->simulation = stock->simulation;
    item->name = name;
    if (!memory_guard(&item->pool, fill, item)) {
        free_item(item);
        return NULL;
    }
    if (item->finding != CODE_UNREADABLE) {
        item->next = stock->items;
        stock->items = item;
    }
    return item;
}

struct loaded_code *shelf_find(struct shelf *shelf, const char *name, struct buffer *why_not) {
    for (struct loaded_code *code = shelf->first; code; code = code->next)
        if (strcmp(code->name, name) == 0)
            return code;
    pthread_mutex_lock(&shelf->stock->lock);
    struct stock_item *item = stock_find(shelf->stock, name);
    pthread_mutex_unlock(&shelf->stock->lock);
    if (!item)
        memory_exhausted();
    if (item->finding != CODE_FOUND) {
        buffer_add_text(why_not, buffer_text(&item->why_not));
        if (item->finding == CODE_UNREADABLE)
            free_item(item);
        return NULL;
    }
    struct memory_pool *before = memory_switch_pool(&shelf->pool);
    struct loaded_code *code = memory_allocate(1, sizeof *code);
    memory_switch_pool(before);
    *code = (struct loaded_code){shelf->first, item->name, buffer_text(&item->path),
                                 .program = &item->program};
    return shelf->first = code;
}

void shelf_free(struct shelf *shelf) {
    for (struct loaded_code *code = shelf->first; code; code = code->next)
        memory_release(&code->image.pool);
    memory_release(&shelf->pool);
}

void stock_free(struct stock *stock) {
    for (struct stock_item *item; (item = stock->items); free_item(item))
        stock->items = item->next;
    pthread_mutex_destroy(&stock->lock);
}
