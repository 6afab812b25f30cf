/* Holds back signals whose handlers may jump, as Sage's and PARI's do. A jump across libhnf would
 * leak its memory and leave its threads running.
 *
 * Blocking them would not do: the kernel would hand them to another thread, such as one of FLINT's,
 * and the handler would jump from there. So while any call runs, a handler of ours stands in front
 * of the host's. It notes a signal that reaches a thread in a call, and passes on any other. A jump
 * at any point of this file at worst leaves our handler in place until the next call ends. That is
 * why it takes no lock, and counts a call only while its signals are held. */
#include "dropin.h"
#include <sys/syscall.h>
#include <unistd.h>

/* Not SIGPROF, whose handlers sample the running code, nor SIGXCPU, by which a garbage collector
 * wakes a thread that it has stopped inside another handler. */
enum { HELD_SIGNALS = 8 };
static const int numbers[HELD_SIGNALS] = {SIGINT, SIGALRM, SIGVTALRM, SIGTERM,
                                          SIGHUP, SIGQUIT, SIGUSR1,   SIGUSR2};

static struct sigaction hosts[HELD_SIGNALS];
static siginfo_t noted[HELD_SIGNALS];
static atomic_uint running_calls;
/* Under another model, a thread's first access could allocate, which a handler must not. */
static _Thread_local __attribute__((tls_model("initial-exec"))) struct {
    atomic_bool is_holding;
    atomic_uint arrived;
} thread;

static void on_signal(int number, siginfo_t *details, void *context)
{
    int k = 0;

    while (numbers[k] != number)
        k++;
    if (thread.is_holding) {
        noted[k] = *details;
        thread.arrived |= 1u << k;
        return;
    }
    if (hosts[k].sa_flags & SA_RESETHAND)
        signal(number, SIG_DFL);
    if (hosts[k].sa_flags & SA_SIGINFO)
        hosts[k].sa_sigaction(number, details, context);
    else
        hosts[k].sa_handler(number);
}

void hold_signals(void)
{
    for (int k = 0; k < HELD_SIGNALS; k++) {
        struct sigaction action;
        if (sigaction(numbers[k], NULL, &action) != 0 || action.sa_handler == SIG_DFL ||
            action.sa_handler == SIG_IGN || action.sa_sigaction == on_signal)
            continue;
        hosts[k] = action;
        action.sa_sigaction = on_signal;
        action.sa_flags = (action.sa_flags | SA_SIGINFO) & ~SA_RESETHAND;
        sigaction(numbers[k], &action, NULL);
    }
    thread.is_holding = true;
    running_calls++;
}

unsigned held_signals(void) { return thread.arrived; }

static void restore_handlers(void)
{
    for (int k = 0; k < HELD_SIGNALS; k++) {
        struct sigaction action;
        if (hosts[k].sa_handler && sigaction(numbers[k], NULL, &action) == 0 &&
            action.sa_sigaction == on_signal)
            sigaction(numbers[k], &hosts[k], NULL);
    }
}

unsigned deliver_signals(void)
{
    bool is_last = --running_calls == 0;
    sigset_t queued;

    thread.is_holding = false;
    unsigned arrived = atomic_exchange(&thread.arrived, 0);
    if (is_last)
        restore_handlers();
    if (!arrived)
        return 0;
    /* All are queued before any is let through, so that the first handler's jump loses none. */
    sigemptyset(&queued);
    for (int k = 0; k < HELD_SIGNALS; k++)
        if (arrived >> k & 1) {
            sigaddset(&queued, numbers[k]);
            pthread_sigmask(SIG_BLOCK, &queued, NULL);
            syscall(SYS_rt_tgsigqueueinfo, getpid(), syscall(SYS_gettid), numbers[k], &noted[k]);
        }
    pthread_sigmask(SIG_UNBLOCK, &queued, NULL);
    return arrived;
}
