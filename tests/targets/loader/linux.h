// What the loader needs of Linux. It uses no C library, so that one compiler builds it for both
// processors, and so that Apple's headers can stand beside it.

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __x86_64__
#define PER_PROCESSOR(x86_64, aarch64) (x86_64)
#else
#define PER_PROCESSOR(x86_64, aarch64) (aarch64)
#endif

enum {
    LINUX_WRITE = PER_PROCESSOR(1, 64),
    LINUX_LSEEK = PER_PROCESSOR(8, 62),
    LINUX_MMAP = PER_PROCESSOR(9, 222),
    LINUX_MPROTECT = PER_PROCESSOR(10, 226),
    LINUX_MUNMAP = PER_PROCESSOR(11, 215),
    LINUX_SIGACTION = PER_PROCESSOR(13, 134),
    LINUX_SIGPROCMASK = PER_PROCESSOR(14, 135),
    LINUX_IOCTL = PER_PROCESSOR(16, 29),
    LINUX_GETPID = PER_PROCESSOR(39, 172),
    LINUX_KILL = PER_PROCESSOR(62, 129),
    LINUX_SYSINFO = PER_PROCESSOR(99, 179),
    LINUX_SIGALTSTACK = PER_PROCESSOR(131, 132),
    LINUX_EXIT = PER_PROCESSOR(231, 94),
    LINUX_OPENAT = PER_PROCESSOR(257, 56),
    LINUX_PPOLL = PER_PROCESSOR(271, 73),
    LINUX_PRLIMIT = PER_PROCESSOR(302, 261),
    LINUX_GETRANDOM = PER_PROCESSOR(318, 278),
};

enum {
    LINUX_READABLE = 1,
    LINUX_WRITABLE = 2,
    LINUX_EXECUTABLE = 4,
    LINUX_MAP_PRIVATE = 0x2,
    LINUX_MAP_FIXED = 0x10,
    LINUX_MAP_ANONYMOUS = 0x20,
    LINUX_MAP_NORESERVE = 0x4000,
};

// A system call. A failure is a negative result, which is the error's number.
long linux_call(long number, long a, long b, long c, long d, long e, long f);

#define LINUX_CALL_6(number, a, b, c, d, e, f, ...)                                                \
    linux_call(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))
#define LINUX(...) LINUX_CALL_6(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)

// Says which rule was broken, and exits with a status that no program has.
_Noreturn void fail(const char *rule);

static inline void require(bool holds, const char *rule) {
    if (!holds) {
        fail(rule);
    }
}

size_t text_length(const char *text);
bool same_text(const char *one, const char *other);

// Where Linux starts the loader: the count of arguments, then the arguments.
void load_and_run(char **stack);

// Where a signal handler returns to on x86-64.
void return_from_signal(void);
