// Stand-ins for libSystem's signals. A handler gets the numbers and the structures of macOS.

#include "darwin.h"

enum { LINUX_SIGBUS = 7, LINUX_SIGSEGV = 11, LINUX_NO_PERMISSION = 2 };

static const struct pair {
    int on_macos;
    unsigned on_linux;
} SIGNALS[] = {{SIGHUP, 1},   {SIGINT, 2},   {SIGQUIT, 3},           {SIGILL, 4},
               {SIGTRAP, 5},  {SIGFPE, 8},   {SIGBUS, LINUX_SIGBUS}, {SIGSEGV, LINUX_SIGSEGV},
               {SIGPIPE, 13}, {SIGTERM, 15}, {SIGXCPU, 24},          {SIGXFSZ, 25},
               {0, 0}},
  FLAGS[] = {{SA_SIGINFO, 0x4},        {SA_ONSTACK, 0x08000000},   {SA_RESTART, 0x10000000},
             {SA_NODEFER, 0x40000000}, {SA_RESETHAND, 0x80000000}, {0, 0}};

// What the program asked for, by the signal's number on macOS.
static struct sigaction actions[32];

static unsigned linux_signal(int number) {
    const struct pair *pair = SIGNALS;
    while (pair->on_macos != number && pair->on_macos != 0) {
        pair++;
    }
    require(pair->on_macos != 0, "the loader knows each signal");
    return pair->on_linux;
}

static uint64_t linux_set(sigset_t set) {
    uint64_t converted = 0;
    for (const struct pair *pair = SIGNALS; pair->on_macos != 0; pair++) {
        converted |= (uint64_t)(set >> (pair->on_macos - 1) & 1) << (pair->on_linux - 1);
    }
    return converted;
}

struct linux_information {
    int number, error, code;
    void *address;
};

// `words` is Linux's context, which holds the registers.
static void deliver(int linux_number, const struct linux_information *cause,
                    const uint64_t *words) {
    const struct pair *pair = SIGNALS;
    while (pair->on_linux != (unsigned)linux_number) {
        pair++;
    }
    // Touching a page that is mapped but protected, such as a stack's guard, is a bus error there.
    const bool is_protected = linux_number == LINUX_SIGSEGV && cause->code == LINUX_NO_PERMISSION;
    const int number = is_protected ? SIGBUS : pair->on_macos;
    require((uintptr_t)actions[number].sa_sigaction > 1, "the program handles SIGBUS");

    struct __darwin_mcontext64 machine = {0};
#ifdef __x86_64__
    machine.__ss.__rbp = words[15];
    machine.__ss.__rsp = words[20];
    machine.__ss.__rip = words[21];
#else
    machine.__ss.__fp = words[52];
    machine.__ss.__lr = words[53];
    machine.__ss.__sp = words[54];
    machine.__ss.__pc = words[55];
#endif
    siginfo_t information = {.si_signo = number, .si_addr = cause->address};
    ucontext_t context = {.uc_mcsize = sizeof machine, .uc_mcontext = &machine};
    const bool is_informed = actions[number].sa_flags & SA_SIGINFO;
    actions[number].sa_sigaction(number, is_informed ? &information : NULL,
                                 is_informed ? &context : NULL);
}

struct linux_action {
    void *handler;
    uint64_t flags;
    void (*restorer)(void);
    uint64_t mask;
};

// On both systems, a handler of 0 means the default action, and one of 1 ignores the signal.
int darwin_sigaction(int number, const struct sigaction *action, struct sigaction *old) {
    struct linux_action current = {0};
    LINUX(LINUX_SIGACTION, linux_signal(number), 0, &current, sizeof current.mask);
    if (current.handler != deliver) {
        actions[number].sa_sigaction = current.handler;
    }
    const struct sigaction previous = actions[number];
    if (action) {
        const uint64_t information_and_restorer = 0x04000004;
        struct linux_action wanted = {
            .handler = (uintptr_t)action->sa_sigaction > 1 ? (void *)deliver
                                                           : (void *)action->sa_sigaction,
            .flags = information_and_restorer,
            .restorer = return_from_signal,
            .mask = linux_set(action->sa_mask),
        };
        int unknown = action->sa_flags;
        for (const struct pair *flag = FLAGS; flag->on_macos != 0; flag++) {
            wanted.flags |= unknown & flag->on_macos ? flag->on_linux : 0;
            unknown &= ~flag->on_macos;
        }
        require(unknown == 0, "the loader knows each flag of sigaction");
        actions[number] = *action;
        LINUX(LINUX_SIGACTION, linux_signal(number), &wanted, 0, sizeof wanted.mask);
    }
    if (old) {
        *old = previous;
    }
    return 0;
}

int darwin_sigaltstack(const stack_t *stack, stack_t *old) {
    require(stack && stack->ss_flags == 0 && !old, "sigaltstack only sets a stack");
    require(stack->ss_size >= MINSIGSTKSZ, "the stack for signals is large enough");
    const uintptr_t linux_stack[3] = {(uintptr_t)stack->ss_sp, 0, stack->ss_size};
    return (int)darwin_result(LINUX(LINUX_SIGALTSTACK, linux_stack));
}

int darwin_sigprocmask(int how, const sigset_t *set, const sigset_t *old) {
    static const int ways[] = {SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK};
    require(set && !old, "sigprocmask only changes the mask");
    const uint64_t converted = linux_set(*set);
    for (int linux_way = 0; linux_way < 3; linux_way++) {
        if (ways[linux_way] == how) {
            return (int)LINUX(LINUX_SIGPROCMASK, linux_way, &converted, 0, sizeof converted);
        }
    }
    fail("the loader knows each way to change the mask");
}

int darwin_kill(int process, int number) {
    require(process == LINUX(LINUX_GETPID, 0), "the program signals only itself");
    return (int)darwin_result(LINUX(LINUX_KILL, process, linux_signal(number)));
}
