/* Threads start on request alone, take no signal and end with the call; the host's signal handlers
 * and mask stay as they were; and a child of `fork` can compute with threads again. */
#define _GNU_SOURCE
#include "support.h"
#include <dirent.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The kernel's line on this thread, as a set of signals. 0 if the thread has gone. */
static unsigned long long signal_set(const char *thread, const char *field)
{
    char path[300], line[200];
    unsigned long long set = 0;

    sprintf(path, "/proc/self/task/%s/status", thread);
    FILE *status = fopen(path, "r");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, field, strlen(field)) == 0)
            set = strtoull(line + strlen(field), NULL, 16);
    if (status)
        fclose(status);
    return set;
}

/* The threads beside the main one. Those that have not gone must block the host's signals. */
static int other_threads(int *blocking)
{
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;

    EXPECT(tasks);
    for (struct dirent *task; (task = readdir(tasks));)
        if (atoi(task->d_name) != 0 && atoi(task->d_name) != getpid()) {
            count++;
            *blocking += signal_set(task->d_name, "SigBlk:") >> (SIGINT - 1) & 1;
        }
    closedir(tasks);
    return count;
}

static int on_progress(void *most, int phase, double fraction)
{
    int blocking = 0, count = other_threads(&blocking);

    (void)phase, (void)fraction;
    EXPECT(blocking == count);
    if (count > *(int *)most)
        *(int *)most = count;
    return 0;
}

/* Computes, and gives the most threads that were seen beside the caller's. */
static int compute(const hnf_matrix *a, const hnf_matrix *form, size_t threads)
{
    hnf_options *o;
    hnf_matrix *h;
    int most = 0, blocking = 0;

    OK(hnf_options_new(&o));
    if (threads)
        OK(hnf_options_set_threads(o, threads));
    OK(hnf_options_set_progress(o, on_progress, &most));
    OK(hnf_compute(a, o, &h));
    EXPECT(equal(h, form));
    hnf_matrix_free(h);
    hnf_options_free(o);

    /* The kernel lists a thread for a moment after it is joined. */
    for (int tries = 0; other_threads(&blocking) > 0; tries++) {
        EXPECT(tries < 5000);
        usleep(1000);
    }
    return most;
}

typedef struct {
    void (*handler[NSIG])(int);
    int blocked[NSIG];
} signals;

static void read_signals(signals *s)
{
    struct sigaction action;
    sigset_t mask;

    memset(s, 0, sizeof *s);
    EXPECT(sigprocmask(SIG_BLOCK, NULL, &mask) == 0);
    for (int number = 1; number < NSIG; number++)
        if (sigaction(number, NULL, &action) == 0) {
            s->handler[number] = action.sa_handler;
            s->blocked[number] = sigismember(&mask, number);
        }
}

int main(int argc, char **argv)
{
    signals before, after;
    sigset_t mask;
    int status;

    sigemptyset(&mask);
    sigaddset(&mask, SIGUSR1);
    EXPECT(sigprocmask(SIG_SETMASK, &mask, NULL) == 0);
    read_signals(&before);
    hnf_matrix *form, *a = planted(dimension(argc, argv), &form);
    EXPECT(compute(a, form, 0) == 0);
    EXPECT(compute(a, form, 3) == 2);
    read_signals(&after);
    EXPECT(memcmp(&before, &after, sizeof before) == 0);

    pid_t child = fork();
    EXPECT(child >= 0);
    EXPECT(compute(a, form, 2) == 1);
    if (child)
        EXPECT(waitpid(child, &status, 0) == child && status == 0);
    hnf_matrix_free(form);
    hnf_matrix_free(a);
    return 0;
}
