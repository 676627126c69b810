#define _GNU_SOURCE
#include "watch.h"

#include <dirent.h>
#include <dlfcn.h>
#include <fenv.h>
#include <locale.h>
#include <signal.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

static int flush_mode(void) {
#ifdef __x86_64__
    return (int)(_mm_getcsr() & 0x8040);
#else
    return 0;
#endif
}

uint64_t environment(void) {
    const int parts[] = {fegetexcept(), fegetround(), flush_mode(), fetestexcept(FE_ALL_EXCEPT)};
    uint64_t sum = 0;
    absorb(&sum, parts, sizeof parts);
#ifdef __x86_64__
    sum += _mm_getcsr(); /* The calls above ask the x87 unit for the traps and the rounding. */
#endif
    return sum;
}

uint64_t signals_and_locale(void) {
    uint64_t sum = 0;
    sigset_t mask;
    stack_t stack;
    CHECK(pthread_sigmask(SIG_SETMASK, NULL, &mask) == 0 && sigaltstack(NULL, &stack) == 0);
    absorb(&sum, &stack.ss_sp, sizeof stack.ss_sp);
    for (int number = 1; number < NSIG; ++number) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) != 0) continue;
        absorb(&sum, &action.sa_handler, sizeof action.sa_handler);
        absorb(&sum, (int[]){action.sa_flags, sigismember(&mask, number)}, 2 * sizeof(int));
    }
    const char *locale = setlocale(LC_ALL, NULL);
    absorb(&sum, locale, strlen(locale));
    return sum + (uselocale((locale_t)0) == LC_GLOBAL_LOCALE);
}

int open_files(void) {
    DIR *folder = opendir("/proc/self/fd");
    int count = 0;
    CHECK(folder != NULL);
    while (readdir(folder) != NULL) ++count;
    closedir(folder);
    return count;
}

static int create(pthread_t *thread, const pthread_attr_t *attributes, void *(*work)(void *), void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    return real(thread, attributes, work, argument);
}

pthread_t start_thread(void *(*work)(void *), void *argument, size_t stack_bytes) {
    pthread_t thread;
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, stack_bytes) == 0);
    CHECK(create(&thread, &attributes, work, argument) == 0);
    pthread_attr_destroy(&attributes);
    return thread;
}

static __thread int started, running, helps;

int helpers_started(void) { return started; }
int helpers_running(void) { return __atomic_load_n(&running, __ATOMIC_SEQ_CST); }
int is_helper(void) { return helps; }

void check_helper(void) {
    sigset_t mask;
#ifdef __x86_64__
    CHECK(_MM_GET_EXCEPTION_MASK() == _MM_MASK_MASK && _MM_GET_ROUNDING_MODE() == _MM_ROUND_NEAREST);
#else
    CHECK(fegetexcept() == 0 && fegetround() == FE_TONEAREST);
#endif
    CHECK(flush_mode() == 0 && pthread_sigmask(SIG_SETMASK, NULL, &mask) == 0);
    CHECK(sigismember(&mask, SIGINT) && sigismember(&mask, SIGALRM) && sigismember(&mask, SIGRTMIN));
    CHECK(!sigismember(&mask, SIGSEGV) && !sigismember(&mask, SIGFPE));
}

struct helper {
    void *(*work)(void *);
    void *argument;
    int *running;
};

static void *help(void *address) {
    const struct helper helper = *(struct helper *)address;
    free(address);
    helps = 1;
    check_helper();
    void *result = helper.work(helper.argument);
    check_helper();
    __atomic_sub_fetch(helper.running, 1, __ATOMIC_SEQ_CST);
    return result;
}

/* The loader prefers this to the C library's. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*work)(void *), void *argument) {
    struct helper *helper = malloc(sizeof *helper);
    *helper = (struct helper){work, argument, &running};
    ++started;
    __atomic_add_fetch(&running, 1, __ATOMIC_SEQ_CST);
    CHECK(create(thread, attributes, help, helper) == 0);
    return 0;
}
