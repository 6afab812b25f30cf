/* Which FLINT a call belongs to. A process can hold several, each private to the modules that loaded
 * it, as Python's do.
 *
 * The return address names a library, and the loader's rules give that library's FLINT. But after a
 * tail call the address is that of an earlier caller, which may have another FLINT or none. So the
 * matrix has the last word: if it is not laid out for that FLINT, the call goes to one that it is
 * laid out for. Two copies with one layout cannot be told apart so, and need not be: each takes and
 * frees the other's integers, as it does those of another thread.
 *
 * What is found is kept in lists that only grow, with no lock: two threads that race add it twice. */
#include "dropin.h"
#include <dlfcn.h>
#include <link.h>
#include <stdlib.h>

/* A loaded program or library. */
typedef struct {
    const char *file; /* NULL if there is no such object, and "" for the program */
    uintptr_t start, end;
    size_t position; /* in the order of loading */
} object;

typedef struct {
    uintptr_t address;
    size_t position;
    object found;
} query;

static int visit(struct dl_phdr_info *info, size_t size, void *data)
{
    query *q = data;
    object o = {info->dlpi_name, UINTPTR_MAX, 0, q->found.position++};

    (void)size;
    for (const ElfW(Phdr) *p = info->dlpi_phdr; p < info->dlpi_phdr + info->dlpi_phnum; p++)
        if (p->p_type == PT_LOAD) {
            uintptr_t start = info->dlpi_addr + p->p_vaddr, end = start + p->p_memsz;
            o.start = start < o.start ? start : o.start;
            o.end = end > o.end ? end : o.end;
        }
    if (o.position != q->position && (q->address < o.start || q->address >= o.end))
        return 0;
    q->found = o;
    return 1;
}

/* The object that holds the address, or has the position. */
static object search(const void *address, size_t position)
{
    query q = {.address = (uintptr_t)address, .position = position};
    dl_iterate_phdr(visit, &q);
    return q.found;
}

static object object_at(const void *address) { return search(address, SIZE_MAX); }

static object ourselves(void) { return object_at(&verbose); }

bool is_ours(const void *address)
{
    object o = ourselves();
    return o.start <= (uintptr_t)address && (uintptr_t)address < o.end;
}

static void *handle_of(object o)
{
    return o.file ? dlopen(*o.file ? o.file : NULL, RTLD_LAZY | RTLD_NOLOAD) : NULL;
}

/* The FLINT among an object and the libraries that it needs; for the program, the global one. */
static object flint_seen_by(object o)
{
    void *handle = handle_of(o);
    if (!handle)
        return (object){0};
    object found = object_at(dlsym(handle, "fmpz_mat_init"));
    dlclose(handle);
    return found;
}

/* The loader binds an object to a global FLINT that was there before it, and else to its own. */
static object bound_flint(object caller)
{
    object global = flint_seen_by(search(NULL, 0)), own = flint_seen_by(caller);
    return own.file && !(global.file && global.position < caller.position) ? own : global;
}

typedef struct copy {
    flint flint;
    object library;
    struct copy *next;
} copy;

static _Atomic(copy *) copies;

/* The FLINT in a library, which from then on stays loaded. NULL if there is no library. */
static const copy *copy_in(object library)
{
    for (const copy *c = copies; c; c = c->next)
        if (c->library.start == library.start && library.file)
            return c;
    void *handle = handle_of(library);
    copy *c = handle ? calloc(1, sizeof *c) : NULL;
    if (c) {
        probe(&c->flint, handle);
        c->library = library;
        while (!atomic_compare_exchange_weak(&copies, &c->next, c)) {}
    }
    return c;
}

static int count_loads(struct dl_phdr_info *info, size_t size, void *loads)
{
    (void)size;
    *(unsigned long long *)loads = info->dlpi_adds;
    return 1;
}

static void find_every_copy(void)
{
    static atomic_ullong loads_seen;
    unsigned long long loads;
    object o;

    dl_iterate_phdr(count_loads, &loads);
    if (loads == loads_seen)
        return;
    for (size_t position = 0; (o = search(NULL, position)).file; position++)
        copy_in(flint_seen_by(o));
    dlerror();
    loads_seen = loads;
}

/* The last field of a matrix is a stride from FLINT 3.3 on, and before that an address, or NULL if
 * it has no rows. Linux maps no data below 4 MiB. A matrix of 0 x 0 looks the same in both. */
static bool is_laid_out_for(const flint *f, const fmpz_mat_t a)
{
    bool has_stride = a->stride == a->c || (a->c < a->stride && a->stride < 1 << 22);
    return f->understood && (has_stride == f->has_stride || (a->r == 0 && a->c == 0));
}

/* A FLINT that the matrix is laid out for. Failing that, one that we do not understand. */
__attribute__((cold, noinline)) static const flint *flint_of_matrix(function_id id,
                                                                    const fmpz_mat_t a)
{
    const flint *other = NULL;

    find_every_copy();
    for (const copy *c = copies; c; c = c->next) {
        if (is_laid_out_for(&c->flint, a))
            return &c->flint;
        if (!other || (!c->flint.understood && c->flint.own[id]))
            other = &c->flint;
    }
    if (!other)
        give_up("this call has no FLINT whose names are visible. Link without -lhnf_flint");
    return other;
}

/* The FLINT of the code between two addresses, or NULL. */
typedef struct binding {
    uintptr_t start, end;
    const flint *flint;
    struct binding *next;
} binding;

static _Atomic(binding *) bindings;

static const char *name_of(object o) { return *o.file ? o.file : "the program"; }

__attribute__((cold, noinline)) static const flint *add_binding(const void *address)
{
    /* The build that is linked to a FLINT stands in for that one, whoever calls. */
    object linked = flint_seen_by(ourselves());
    object caller = linked.file ? (object){"", 0, UINTPTR_MAX, 0} : object_at(address);
    const copy *c = copy_in(linked.file ? linked : bound_flint(caller));
    binding *b = calloc(1, sizeof *b);

    /* This handle is never closed, so that other code cannot come to stand at these addresses. */
    (void)handle_of(caller);
    dlerror();
    if (!caller.file)
        caller = (object){"generated code", (uintptr_t)address, (uintptr_t)address + 1, 0};
    if (b) {
        *b = (binding){caller.start, caller.end, c ? &c->flint : NULL, NULL};
        while (!atomic_compare_exchange_weak(&bindings, &b->next, b)) {}
    }
    if (b && c)
        say("%s FLINT %s (%s) for %s",
            c->flint.understood ? "in use with" : "standing aside from the unknown",
            c->flint.version, name_of(c->library), name_of(caller));
    return c ? &c->flint : NULL;
}

const flint *flint_of(const void *caller, function_id id, const fmpz_mat_t a)
{
    const binding *b = bindings;

    while (b && ((uintptr_t)caller < b->start || (uintptr_t)caller >= b->end))
        b = b->next;
    const flint *f = b ? b->flint : add_binding(caller);
    return f && (!f->understood || is_laid_out_for(f, a)) ? f : flint_of_matrix(id, a);
}

const char *shadowed_by(void)
{
    void *first = dlsym(RTLD_DEFAULT, "fmpz_mat_hnf");
    return first && !is_ours(first) ? name_of(object_at(first)) : NULL;
}
