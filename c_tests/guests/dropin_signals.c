/* Alarms during served calls, with FLINT's thread pool running. Run with the drop-in preloaded. */

#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/time.h>

#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

#include "expect.h"

enum { ORDER = 300, MEBIBYTE = 1 << 20 };

static sigjmp_buf interrupted;
static pthread_t main_thread;
static volatile sig_atomic_t ticks;
static fmpz_mat_t a, h, expected;

static void jump(int number) {
    EXPECT(pthread_equal(pthread_self(), main_thread));
    siglongjmp(interrupted, number);
}

static void tick(int number) { ticks += number == SIGALRM; }

static void set_alarm(long first_us, long every_us) {
    struct itimerval timer = {{0, every_us}, {0, first_us}};
    EXPECT(setitimer(ITIMER_REAL, &timer, NULL) == 0);
}

static size_t bytes_in_use(void) { return mallinfo2().uordblks + mallinfo2().hblkhd; }

static nlink_t threads(void) {
    struct stat tasks;
    EXPECT(stat("/proc/self/task", &tasks) == 0);
    return tasks.st_nlink;
}

/* Whether the jump came before the call had written its result. */
static int is_cut_short(long after_us) {
    fmpz_mat_zero(h);
    if (sigsetjmp(interrupted, 1) == 0) {
        set_alarm(after_us, 0);
        for (;;) fmpz_mat_hnf(h, a);
    }
    return fmpz_mat_is_zero(h);
}

/* A view of A alone takes two mebibytes. A thread that was joined can be listed for a moment yet. */
static void a_handler_that_jumps_leaves_nothing_behind(nlink_t threads_before) {
    size_t bytes_before = bytes_in_use();
    int cut_short = 0;
    signal(SIGALRM, jump);
    for (long round = 1; round <= 12; round++) cut_short += is_cut_short(1500 * round);
    EXPECT(cut_short > 0);
    EXPECT(bytes_in_use() < bytes_before + 2 * MEBIBYTE && threads() <= threads_before + 1);
}

/* On a busy machine, a call can end before another thread has had its turn at the handler. */
static void *call_under_a_repeating_timer(void *nothing) {
    set_alarm(500, 500);
    ticks = 0;
    for (int calls = 0; calls == 0 || ticks == 0; calls++) {
        fmpz_mat_zero(h);
        fmpz_mat_hnf(h, a);
        EXPECT(fmpz_mat_equal(h, expected));
        EXPECT(calls < 100);
    }
    set_alarm(0, 0);
    return nothing;
}

/* The second time, the alarms reach a thread that is in no call. */
static void a_call_finishes_under_a_handler_that_returns(void) {
    pthread_t other;
    fmpz_mat_hnf(h, a);
    EXPECT(signal(SIGALRM, tick) == jump);
    call_under_a_repeating_timer(NULL);
    EXPECT(pthread_create(&other, NULL, call_under_a_repeating_timer, NULL) == 0);
    EXPECT(pthread_join(other, NULL) == 0);
}

int main(void) {
    main_thread = pthread_self();
    flint_set_num_threads(2);
    nlink_t threads_before = threads();
    fmpz_mat_init(a, ORDER, ORDER);
    fmpz_mat_init(h, ORDER, ORDER);
    fmpz_mat_init(expected, ORDER, ORDER);
    for (slong k = 0; k < ORDER * ORDER; k++) a->entries[k] = random() % 100000;
    fmpz_mat_hnf(expected, a);
    fmpz_mat_hnf(h, a);
    a_handler_that_jumps_leaves_nothing_behind(threads_before);
    a_call_finishes_under_a_handler_that_returns();
    puts("survived its signals");
    return 0;
}
