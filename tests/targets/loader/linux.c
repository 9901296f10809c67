// The little that a C library would provide.

#include "linux.h"

#ifdef __x86_64__
__asm__(".globl _start, linux_call, return_from_signal\n"
        "_start: mov %rsp, %rdi; call load_and_run\n"
        "return_from_signal: mov $15, %eax; syscall\n"
        "linux_call: mov %rdi, %rax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx\n"
        "mov %r8, %r10; mov %r9, %r8; mov 8(%rsp), %r9; syscall; ret\n");
#else
// macOS may overwrite x18 at any time, so every system call here does.
__asm__(".globl _start, linux_call, return_from_signal\n"
        "_start: mov x0, sp; bl load_and_run\n"
        "return_from_signal: mov x8, 139; svc 0\n"
        "linux_call: mov x8, x0; mov x0, x1; mov x1, x2; mov x2, x3; mov x3, x4; mov x4, x5\n"
        "mov x5, x6; svc 0; mov x18, xzr; ret\n");
#endif

void fail(const char *rule) {
    static const char prefix[] = "test loader: this does not hold: ";
    LINUX(LINUX_WRITE, 2, prefix, sizeof prefix - 1);
    LINUX(LINUX_WRITE, 2, rule, text_length(rule));
    LINUX(LINUX_WRITE, 2, "\n", 1);
    LINUX(LINUX_EXIT, 99);
    __builtin_unreachable();
}

size_t text_length(const char *text) {
    size_t length = 0;
    while (text[length] != '\0') {
        length++;
    }
    return length;
}

bool same_text(const char *one, const char *other) {
    while (*one != '\0' && *one == *other) {
        one++;
        other++;
    }
    return *one == *other;
}

// The compiler calls this to clear a structure.
void *memset(void *start, int byte, size_t count) {
    for (size_t index = 0; index < count; index++) {
        ((char *)start)[index] = (char)byte;
    }
    return start;
}
