/* nats.c has no option for two things that it must not do here. It ignores SIGPIPE for the whole
 * process, and it opens its socket so that children inherit it, and shows it to nobody until it has
 * logged in. To undo either afterwards would race with other threads, and would leave no way to
 * break off a TLS handshake, for which it has no deadline. So its calls of `signal` and `socket`
 * are redirected, in its own table of imports. So is SSL_new, since it does not tell whether it has
 * used TLS. They act as ever on threads that are not ours. */
#include "machine/system/broker_library.h"

#include "machine/system/posix.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#define TEXT_OF(number) #number
#define VERSION_OF(major, minor) TEXT_OF(major) "." TEXT_OF(minor)
#ifdef __APPLE__
#define NATS_LIBRARY "libnats." VERSION_OF(NATS_VERSION_MAJOR, NATS_VERSION_MINOR) ".dylib"
#else
#define NATS_LIBRARY "libnats.so." VERSION_OF(NATS_VERSION_MAJOR, NATS_VERSION_MINOR)
#endif

/* The library is one for the process, and the redirected calls have no room for a context. */
static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static bool is_open;
static _Thread_local bool is_loading;
static _Thread_local struct socket_observer *current_observer;
static void *(*openssl_new)(void *context);

typedef void (*signal_handler)(int);

static signal_handler spare_signal(int number, signal_handler handler) {
    return is_loading ? SIG_DFL : signal(number, handler);
}

static int open_socket(int family, int type, int protocol) {
    if (!current_observer)
        return socket(family, type, protocol);
    int opened = descriptor_socket(family);
    if (opened < 0 || current_observer->opened(current_observer->context, opened))
        return opened;
    close(opened);
    errno = ECANCELED;
    return -1;
}

static void *begin_tls(void *context) {
    if (current_observer)
        current_observer->uses_tls = true;
    return openssl_new(context);
}

#ifdef __ELF__
#include <link.h>

// NOLINTBEGIN(performance-no-int-to-ptr)
struct redirection {
    const struct link_map *library;
    const char *name;
    uintptr_t function;
    bool is_done;
};

static uintptr_t dynamic_value(const struct link_map *library, int tag) {
    for (const ElfW(Dyn) *entry = library->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Some loaders add the library's base to these addresses, and some do not. */
static const char *dynamic_table(const struct link_map *library, int tag) {
    uintptr_t address = dynamic_value(library, tag);
    return (const char *)(address < library->l_addr ? address + library->l_addr : address);
}

/* The loader makes the whole pages of one segment read-only once it has filled them in. */
static bool overwrite(const struct dl_phdr_info *info, uintptr_t slot, uintptr_t function) {
    uintptr_t size = (uintptr_t)sysconf(_SC_PAGESIZE), page = slot - slot % size;
    bool is_sealed = false;
    for (const ElfW(Phdr) *p = info->dlpi_phdr; p < info->dlpi_phdr + info->dlpi_phnum; p++)
        is_sealed |= p->p_type == PT_GNU_RELRO && slot >= info->dlpi_addr + p->p_vaddr &&
                     page + size <= info->dlpi_addr + p->p_vaddr + p->p_memsz;
    if (is_sealed && mprotect((void *)page, size, PROT_READ | PROT_WRITE) != 0)
        return false;
    *(uintptr_t *)slot = function;
    if (is_sealed)
        mprotect((void *)page, size, PROT_READ);
    return true;
}

/* A relocation with an addend starts as one without does. */
static void redirect_in(const struct dl_phdr_info *info, struct redirection *r, int table,
                        int table_size, bool has_addends) {
    const ElfW(Sym) *symbols = (const ElfW(Sym) *)dynamic_table(r->library, DT_SYMTAB);
    const char *names = dynamic_table(r->library, DT_STRTAB);
    size_t step = has_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel));
    for (size_t at = 0, end = dynamic_value(r->library, table_size); at < end; at += step) {
        const ElfW(Rel) *relocation = (const ElfW(Rel) *)(dynamic_table(r->library, table) + at);
        uint64_t what = relocation->r_info;
        size_t symbol = sizeof(void *) == 8 ? ELF64_R_SYM(what) : ELF32_R_SYM(what);
        if (strcmp(names + symbols[symbol].st_name, r->name) == 0)
            r->is_done |= overwrite(info, info->dlpi_addr + relocation->r_offset, r->function);
    }
}

static int visit_library(struct dl_phdr_info *info, size_t size, void *redirection) {
    struct redirection *r = redirection;
    (void)size;
    if (info->dlpi_addr != r->library->l_addr)
        return 0;
    redirect_in(info, r, DT_JMPREL, DT_PLTRELSZ, dynamic_value(r->library, DT_PLTREL) == DT_RELA);
    redirect_in(info, r, DT_RELA, DT_RELASZ, true);
    redirect_in(info, r, DT_REL, DT_RELSZ, false);
    return 1;
}
// NOLINTEND(performance-no-int-to-ptr)

static bool redirect(void *library, const char *name, uintptr_t function) {
    struct redirection r = {.name = name, .function = function};
    if (dlinfo(library, RTLD_DI_LINKMAP, &r.library) == 0)
        dl_iterate_phdr(visit_library, &r);
    return r.is_done;
}
#else
static bool redirect(void *library, const char *name, uintptr_t function) {
    (void)library, (void)name, (void)function;
    return false;
}
#endif

/* The library frees a closed connection on a thread that nobody can wait for, so OpenSSL must not
 * take itself apart when the process exits. */
static void keep_openssl(void *library) {
    enum { OPENSSL_INIT_NO_ATEXIT = 0x80000 };
    int (*init)(uint64_t, const void *) =
        (int (*)(uint64_t, const void *))dlsym(library, "OPENSSL_init_crypto");
    if (init)
        init(OPENSSL_INIT_NO_ATEXIT, NULL);
}

static void open_library(const struct nats *nats, void *library) {
    struct sigaction before;
    keep_openssl(library);
    openssl_new = (void *(*)(void *))dlsym(library, "SSL_new");
    redirect(library, "SSL_new", (uintptr_t)begin_tls);
    redirect(library, "socket", (uintptr_t)open_socket);
    bool is_spared = redirect(library, "signal", (uintptr_t)spare_signal);
    sigaction(SIGPIPE, NULL, &before);
    is_loading = true;
    nats->nats_Open(-1);
    is_loading = false;
    if (!is_spared)
        sigaction(SIGPIPE, &before, NULL);
}

const char *nats_load(struct nats *nats) {
    pthread_mutex_lock(&loading);
    void *library = dlopen(NATS_LIBRARY, RTLD_NOW);
#define X(name) \
    library = library && (nats->name = (__typeof__(name) *)dlsym(library, #name)) ? library : NULL;
    NATS_FUNCTIONS(X)
#undef X
    if (library && !is_open)
        open_library(nats, library);
    is_open |= library != NULL;
    pthread_mutex_unlock(&loading);
    return library ? NULL : "cannot load " NATS_LIBRARY ", the NATS client (Debian's libnats-dev)";
}

natsStatus nats_connect(const struct nats *nats, natsConnection **connection, natsOptions *options,
                        struct socket_observer *observer) {
    current_observer = observer;
    natsStatus status = nats->natsConnection_Connect(connection, options);
    current_observer = NULL;
    return status;
}
