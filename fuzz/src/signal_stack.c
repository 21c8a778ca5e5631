/* Gives libFuzzer's handler a stack of its own, so that it can still save the input after a stack overflow.
 * A sanitizer does the same, and is then left alone. Rust cannot do this without `unsafe`. */

#include <signal.h>
#include <stddef.h>

static char room[1 << 20];

__attribute__((constructor)) static void lend_stack(void) {
    stack_t stack;
    if (sigaltstack(NULL, &stack) != 0 || !(stack.ss_flags & SS_DISABLE)) return;
    stack = (stack_t){.ss_sp = room, .ss_size = sizeof room};
    if (sigaltstack(&stack, NULL) != 0) return;

    /* libFuzzer keeps this flag when it installs its handler. */
    const int signals[] = {SIGSEGV, SIGBUS};
    for (size_t at = 0; at < sizeof signals / sizeof *signals; at++) {
        struct sigaction action;
        if (sigaction(signals[at], NULL, &action) != 0) continue;
        action.sa_flags |= SA_ONSTACK;
        sigaction(signals[at], &action, NULL);
    }
}
