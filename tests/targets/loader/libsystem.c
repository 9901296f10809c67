// Stand-ins for the functions of libSystem that the runtime imports, but for those of signals.c.
// Each takes and returns what macOS does, and refuses what it has not been taught.

#include "darwin.h"

static int darwin_errno;

// Up to 34, the two systems number their errors alike, except for this one.
enum { LINUX_EAGAIN = 11, LINUX_EDQUOT = 122 };

long darwin_result(long result) {
    if (result >= 0) {
        return result;
    }
    if (-result == LINUX_EAGAIN) {
        darwin_errno = EAGAIN;
    } else if (-result == LINUX_EDQUOT) {
        darwin_errno = EDQUOT;
    } else {
        darwin_errno = (int)-result;
    }
    return -1;
}

static int *darwin_error(void) {
    return &darwin_errno;
}

static void darwin_exit(int status) {
    LINUX(LINUX_EXIT, status);
}

static int darwin_getpid(void) {
    return (int)LINUX(LINUX_GETPID, 0);
}

static long darwin_write(int descriptor, const void *bytes, size_t count) {
    return darwin_result(count > INT32_MAX ? -EINVAL
                                           : LINUX(LINUX_WRITE, descriptor, bytes, count));
}

static int darwin_isatty(int descriptor) {
    const long get_terminal_settings = 0x5401;
    char settings[64];
    return darwin_result(LINUX(LINUX_IOCTL, descriptor, get_terminal_settings, settings)) == 0;
}

static int darwin_poll(struct pollfd *waits, unsigned count, int timeout) {
    require(count == 1 && waits->events == POLLOUT && timeout == -1, "poll waits to write");
    const int linux_pollout = 4;
    int linux_wait[2] = {waits->fd, linux_pollout};
    waits->revents = POLLOUT;
    return (int)darwin_result(LINUX(LINUX_PPOLL, linux_wait, 1));
}

static size_t whole_pages(size_t size) {
    return (size + DARWIN_PAGE - 1) & ~(DARWIN_PAGE - 1);
}

enum { LINUX_ZEROED = LINUX_MAP_PRIVATE | LINUX_MAP_ANONYMOUS | LINUX_MAP_NORESERVE };

long reserve_pages(uintptr_t hint, size_t size, int protection) {
    const long start = LINUX(LINUX_MMAP, hint, size + DARWIN_PAGE, protection, LINUX_ZEROED, -1);
    return start < 0 ? start : (long)whole_pages(start);
}

static long darwin_mmap(uintptr_t address, size_t size, int protection, int flags, int descriptor,
                        long offset) {
    require((flags & ~(MAP_FIXED | MAP_NORESERVE)) == (MAP_PRIVATE | MAP_ANON) &&
                (protection & ~(PROT_READ | PROT_WRITE)) == 0 && descriptor == -1 && offset == 0,
            "mmap asks for plain zeroed memory");
    if (!(flags & MAP_FIXED)) {
        return darwin_result(reserve_pages(address, whole_pages(size), protection));
    }
    require((address | size) % DARWIN_PAGE == 0, "mmap replaces whole pages");
    const int linux_flags = LINUX_ZEROED | LINUX_MAP_FIXED;
    return darwin_result(LINUX(LINUX_MMAP, address, size, protection, linux_flags, -1));
}

static int darwin_mprotect(uintptr_t address, size_t size, int protection) {
    require(address % DARWIN_PAGE == 0, "mprotect starts on a page");
    return (int)darwin_result(LINUX(LINUX_MPROTECT, address, whole_pages(size), protection));
}

static int darwin_getrlimit(int resource, struct rlimit *limit) {
    require(resource == RLIMIT_AS || resource == RLIMIT_DATA, "getrlimit asks about memory");
    const int linux_resource = resource == RLIMIT_AS ? 9 : 2;
    uint64_t found[2] = {0};
    LINUX(LINUX_PRLIMIT, 0, linux_resource, 0, found);
    limit->rlim_cur = found[0] < RLIM_INFINITY ? found[0] : RLIM_INFINITY;
    limit->rlim_max = found[1] < RLIM_INFINITY ? found[1] : RLIM_INFINITY;
    return 0;
}

static int darwin_sysctlbyname(const char *name, uint64_t *value, const size_t *size,
                               const void *new_value, size_t new_size) {
    require(same_text(name, "hw.memsize") && *size == sizeof *value && !new_value && !new_size,
            "sysctlbyname reads the size of memory");
    const int total_memory = 4;
    uint64_t information[16] = {0};
    LINUX(LINUX_SYSINFO, information);
    *value = information[total_memory];
    return 0;
}

void *libsystem_function(const char *symbol) {
    static const struct {
        const char *symbol;
        void *function;
    } functions[] = {
        {"___error", darwin_error},
        {"__exit", darwin_exit},
        {"_getpid", darwin_getpid},
        {"_getrlimit", darwin_getrlimit},
        {"_isatty", darwin_isatty},
        {"_kill", darwin_kill},
        {"_mmap", darwin_mmap},
        {"_mprotect", darwin_mprotect},
        {"_poll", darwin_poll},
        {"_sigaction", darwin_sigaction},
        {"_sigaltstack", darwin_sigaltstack},
        {"_sigprocmask", darwin_sigprocmask},
        {"_sysctlbyname", darwin_sysctlbyname},
        {"_write", darwin_write},
    };
    for (size_t index = 0; index < sizeof functions / sizeof *functions; index++) {
        if (same_text(symbol, functions[index].symbol)) {
            return functions[index].function;
        }
    }
    fail("the loader has a stand-in for each import");
}
