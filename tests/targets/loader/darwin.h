// The structures and constants of macOS that the loader uses, under Apple's names.
//
// Under `scripts/test`, APPLE_HEADERS is defined and Apple's own headers are used instead, so that
// a mistake that the runtime and this file share does not go unseen.

#pragma once

#include "linux.h"

#ifdef APPLE_HEADERS

#undef __linux__
#define __APPLE__ 1
#define __MACH__ 1
// The compiler has already defined this type, with the same size.
#define _INT64_T
#ifdef __aarch64__
#define __arm64__ 1
#endif
#include <errno.h>
#include <mach-o/loader.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/ucontext.h>

#else

// Files.

#define MH_MAGIC_64 0xfeedfacfU
#define LC_DYLD_INFO_ONLY 0x80000022U
#define LC_MAIN 0x80000028U
enum { MH_EXECUTE = 2, MH_DYLDLINK = 4, MH_PIE = 0x200000 };
enum { CPU_TYPE_X86_64 = 0x1000007, CPU_TYPE_ARM64 = 0x100000c };
enum { LC_LOAD_DYLIB = 0xc, LC_LOAD_DYLINKER = 0xe, LC_SEGMENT_64 = 0x19, LC_UUID = 0x1b };
enum { LC_CODE_SIGNATURE = 0x1d, LC_BUILD_VERSION = 0x32 };
enum { VM_PROT_READ = 1, VM_PROT_WRITE = 2, VM_PROT_EXECUTE = 4 };
enum {
    BIND_TYPE_POINTER = 1,
    BIND_IMMEDIATE_MASK = 0x0f,
    BIND_OPCODE_MASK = 0xf0,
    BIND_OPCODE_DONE = 0x00,
    BIND_OPCODE_SET_DYLIB_ORDINAL_IMM = 0x10,
    BIND_OPCODE_SET_SYMBOL_TRAILING_FLAGS_IMM = 0x40,
    BIND_OPCODE_SET_TYPE_IMM = 0x50,
    BIND_OPCODE_SET_SEGMENT_AND_OFFSET_ULEB = 0x70,
    BIND_OPCODE_DO_BIND = 0x90,
};

struct mach_header_64 {
    uint32_t magic;
    int32_t cputype, cpusubtype;
    uint32_t filetype, ncmds, sizeofcmds, flags, reserved;
};

struct load_command {
    uint32_t cmd, cmdsize;
};

struct segment_command_64 {
    uint32_t cmd, cmdsize;
    char segname[16];
    uint64_t vmaddr, vmsize, fileoff, filesize;
    int32_t maxprot, initprot;
    uint32_t nsects, flags;
};

struct dyld_info_command {
    uint32_t cmd, cmdsize, rebase_off, rebase_size, bind_off, bind_size;
};

struct dylinker_command {
    uint32_t cmd, cmdsize;
    struct {
        uint32_t offset;
    } name;
};

struct linkedit_data_command {
    uint32_t cmd, cmdsize, dataoff, datasize;
};

struct entry_point_command {
    uint32_t cmd, cmdsize;
    uint64_t entryoff, stacksize;
};

// Errors, memory and waiting.

enum { ENOMEM = 12, EINVAL = 22, EAGAIN = 35, EDQUOT = 69 };
enum { PROT_READ = 1, PROT_WRITE = 2 };
enum { MAP_PRIVATE = 0x2, MAP_FIXED = 0x10, MAP_NORESERVE = 0x40, MAP_ANON = 0x1000 };
enum { RLIMIT_DATA = 2, RLIMIT_AS = 5, POLLOUT = 4 };
#define RLIM_INFINITY ((1ULL << 63) - 1)

struct rlimit {
    uint64_t rlim_cur, rlim_max;
};

struct pollfd {
    int fd;
    short events, revents;
};

// Signals.

enum { SIGHUP = 1, SIGINT = 2, SIGQUIT = 3, SIGILL = 4, SIGTRAP = 5, SIGFPE = 8, SIGBUS = 10 };
enum { SIGSEGV = 11, SIGPIPE = 13, SIGTERM = 15, SIGXCPU = 24, SIGXFSZ = 25 };
enum { SA_ONSTACK = 1, SA_RESTART = 2, SA_RESETHAND = 4, SA_NODEFER = 0x10, SA_SIGINFO = 0x40 };
enum { SIG_BLOCK = 1, SIG_UNBLOCK = 2, SIG_SETMASK = 3, MINSIGSTKSZ = 32768 };

typedef uint32_t sigset_t;

typedef struct {
    int si_signo, si_errno, si_code, si_pid, si_uid, si_status;
    void *si_addr;
} siginfo_t;

typedef struct {
    void *ss_sp;
    size_t ss_size;
    int ss_flags;
} stack_t;

struct sigaction {
    void (*sa_sigaction)(int, siginfo_t *, void *);
    sigset_t sa_mask;
    int sa_flags;
};

struct __darwin_mcontext64 {
    uint64_t __es[2];
    struct {
#ifdef __x86_64__
        uint64_t __rax, __rbx, __rcx, __rdx, __rdi, __rsi, __rbp, __rsp, __r8_to_r15[8], __rip;
#else
        uint64_t __x[29], __fp, __lr, __sp, __pc;
#endif
    } __ss;
};

typedef struct {
    int uc_onstack;
    sigset_t uc_sigmask;
    stack_t uc_stack;
    void *uc_link;
    size_t uc_mcsize;
    struct __darwin_mcontext64 *uc_mcontext;
} ucontext_t;

#endif

// The page of Apple silicon. Holding x86-64 to it too asks for no less than an Intel Mac does.
#define DARWIN_PAGE 0x4000UL

// The stand-in for the function of libSystem that has this symbol.
void *libsystem_function(const char *symbol);

// Turns the result of one of Linux's calls into libSystem's: -1 and `errno` for a failure.
long darwin_result(long result);

// Reserves addresses as Linux does, but from the start of a page of macOS.
long reserve_pages(uintptr_t hint, size_t size, int protection);

int darwin_sigaction(int number, const struct sigaction *action, struct sigaction *old);
int darwin_sigaltstack(const stack_t *stack, stack_t *old);
int darwin_sigprocmask(int how, const sigset_t *set, const sigset_t *old);
int darwin_kill(int process, int number);
