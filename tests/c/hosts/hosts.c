/* Demanding hosts. Each loads ./guest.so, and must get the results that the host "calm" wrote down. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <fenv.h>
#include <float.h>
#include <locale.h>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "jobs.h"
#include "watch.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW, SMALL_STACK = 256 * 1024, CROWD = 16, THREADS = 3 };

static void *guest;
static guest_run_fn *run;
static uint64_t *calm_sums;
/* What the host does in a callback, besides answering. */
static void (*meddle)(void);

static __thread uint64_t own_environment;

static void call_guest(const char *name) {
    guest_fn *function;
    *(void **)&function = dlsym(guest, name);
    CHECK_WITH(name, function != NULL);
    function();
}

static void load(void) {
    const uint64_t before = environment();
    if ((guest = dlopen("./guest.so", RTLD_NOW)) == NULL) CHECK_WITH(dlerror(), guest != NULL);
    *(void **)&run = dlsym(guest, "guest_run");
    call_guest("guest_open");
    CHECK(environment() == before);
}

static void unload(void) {
    call_guest("guest_close");
    CHECK(dlclose(guest) == 0);
}

/* The jobs now running that let helpers call back. */
static int thread_safe_jobs;

int32_t on_callback(const char *stage) {
    if (is_helper()) {
        CHECK(stage == NULL && __atomic_load_n(&thread_safe_jobs, __ATOMIC_SEQ_CST) > 0);
        check_helper();
    } else {
        CHECK(environment() == own_environment);
    }
    if (meddle != NULL) meddle();
    if (is_helper()) fesetround(FE_UPWARD); /* Circum must not go on in this mode. */
    return 0;
}

/* The checksum of a job, which must leave the host as it was. */
static uint64_t sum_of(int index, int threads) {
    const struct job *job = &jobs[index];
    const int started = helpers_started(), running = helpers_running();
    const int is_thread_safe = strstr(job->settings, "thread_safe") != NULL;
    const uint64_t state = signals_and_locale();
    uint64_t sum;
    own_environment = environment();
    __atomic_add_fetch(&thread_safe_jobs, is_thread_safe, __ATOMIC_SEQ_CST);
    CHECK_WITH(job->settings, run_job(run, job, threads, &sum) == 0);
    __atomic_sub_fetch(&thread_safe_jobs, is_thread_safe, __ATOMIC_SEQ_CST);
    CHECK(environment() == own_environment && signals_and_locale() == state && helpers_running() == running);
    if (threads == 1) CHECK(helpers_started() == started);
    if (threads > 1 && job->traits & LARGE) CHECK_WITH(job->settings, helpers_started() > started);
    return sum;
}

static void check_job(int index, int threads) {
    char name[WORD];
    sprintf(name, "job %d", index);
    CHECK_WITH(name, sum_of(index, threads) == calm_sums[index]);
}

/* The small jobs on the calling thread alone; with LARGE, also the large ones, with helpers. */
static void check_jobs(int traits) {
    load();
    for (int i = 0; i < job_count; ++i) {
        if (!(jobs[i].traits & LARGE)) check_job(i, 1);
        if (jobs[i].traits & traits & LARGE) check_job(i, THREADS);
    }
    unload();
}

static void calm(void) {
    uint64_t sums[64];
    CHECK(fesetenv(FE_DFL_ENV) == 0 && job_count <= LENGTH(sums));
    load();
    for (int i = 0; i < job_count; ++i) sums[i] = sum_of(i, 1);
    unload();
    write_file("calm", sums, (size_t)job_count * sizeof *sums);
}

/* The main program has turned the traps on, in the manner of its language. */
static void traps(void) {
    CHECK(fegetexcept() == TRAPS);
    check_jobs(LARGE);
}

static void rounding(void) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int i = 0; i < LENGTH(modes); ++i) {
        CHECK(fesetround(modes[i]) == 0);
        check_jobs(i == 0 ? LARGE : 0);
    }
}

static void flushing(void) {
#ifdef __x86_64__
    volatile double tiny = DBL_MIN;
    _mm_setcsr(_mm_getcsr() | 0x8040); /* Denormal results and operands are zero. */
    CHECK(tiny / 2 == 0);
#endif
    check_jobs(LARGE);
}

static void raise_another_flag(void) {
    volatile double zero = 0, large = DBL_MAX;
    const int divided = fetestexcept(FE_DIVBYZERO);
    feclearexcept(FE_DIVBYZERO | FE_OVERFLOW);
    CHECK((divided ? large * large : 1 / zero) > large);
    own_environment = environment();
}

/* The flags are those that the host's own arithmetic raised, before the call or in a callback. */
static void flags(void) {
    volatile double zero = 0;
    CHECK(fesetenv(FE_DFL_ENV) == 0 && zero / zero != 0);
    meddle = raise_another_flag;
    check_jobs(0);
    CHECK(fetestexcept(FE_INVALID) && fetestexcept(FE_DIVBYZERO | FE_OVERFLOW));
}

static void *check_all_jobs(void *unused) {
    check_jobs(LARGE);
    return unused;
}

static void on_small_stack(void *(*work)(void *)) {
    CHECK(pthread_join(start_thread(work, NULL, SMALL_STACK), NULL) == 0);
}

static void small_stack(void) { on_small_stack(check_all_jobs); }

static void decimal_comma(void) {
    char half[8];
    CHECK(setlocale(LC_ALL, "") != NULL);
    snprintf(half, sizeof half, "%.1f", 0.5);
    CHECK_WITH(half, strcmp(half, "0,5") == 0 && strtod("1.5", NULL) == 1);
    check_jobs(0);
}

/* All ask at once for what a shared mesh derives on first use. Two of them run each large job. */
static void *join_crowd(void *barrier) {
    static int arrivals;
    const int place = __atomic_fetch_add(&arrivals, 1, __ATOMIC_SEQ_CST);
    pthread_barrier_wait(barrier);
    for (int i = 0; i < job_count; ++i) {
        if (!(jobs[i].traits & LARGE) || i % (CROWD / 2) == place / 2) check_job(i, 2);
    }
    return NULL;
}

static void crowd(void) {
    pthread_t threads[CROWD];
    pthread_barrier_t barrier;
    CHECK(pthread_barrier_init(&barrier, NULL, CROWD) == 0);
    load();
    for (int i = 0; i < CROWD; ++i) threads[i] = start_thread(join_crowd, &barrier, SMALL_STACK);
    for (int i = 0; i < CROWD; ++i) CHECK(pthread_join(threads[i], NULL) == 0);
    unload();
}

static __thread int inner_job = -1;

static void run_the_inner_job(void) {
    const int index = inner_job;
    inner_job = -1;
    if (index >= 0) check_job(index, THREADS);
}

/* Each job is run again from its own first callback. */
static void reentry(void) {
    CHECK(fesetround(FE_DOWNWARD) == 0);
    meddle = run_the_inner_job;
    load();
    for (int i = 0; i < job_count; ++i) {
        if (jobs[i].call == INSPECT || (jobs[i].traits & LARGE && jobs[i].input != PLATE)) continue;
        inner_job = i;
        check_job(i, THREADS);
        CHECK(inner_job == -1);
    }
    unload();
}

static int is_mapped(void) {
    size_t length;
    char *maps = read_file("/proc/self/maps", &length);
    const int found = strstr(maps, "libcircum") != NULL;
    free(maps);
    return found;
}

/* The bytes in use and the first free key for thread-local data, of which a process has few. */
static size_t resources(void) {
    const struct mallinfo2 heap = mallinfo2();
    pthread_key_t key;
    CHECK(pthread_key_create(&key, NULL) == 0 && pthread_key_delete(key) == 0);
    return heap.uordblks + heap.hblkhd + key;
}

/* Every job also makes a call that fails. The thread outlives the library, so must keep no destructor. */
static void *load_for_each_job(void *unused) {
    size_t settled = 0;
    for (int i = -2; i < job_count; ++i) {
        CHECK(!is_mapped());
        load();
        CHECK(is_mapped());
        /* The first rounds fill the caches of the loader. */
        check_job(i < 0 ? job_count - 1 : i, THREADS);
        unload();
        if (i < 0) settled = resources();
        CHECK(resources() <= settled);
    }
    CHECK(!is_mapped());
    return unused;
}

static void reloading(void) { on_small_stack(load_for_each_job); }

/* The child meshes with the handles of its parent, which has had helpers, and then the parent does. */
static void forking(void) {
    int status;
    load();
    check_job(job_count - 1, THREADS);
    const pid_t child = fork();
    if (child == 0) {
        for (int i = 0; i < job_count; ++i) check_job(i, THREADS);
        _exit(0);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
    check_job(job_count - 1, THREADS);
    unload();
}

void play_host(const char *name) {
    const struct {
        const char *name;
        void (*play)(void);
    } hosts[] = {{"traps", traps},       {"rounding", rounding},       {"flushing", flushing},
                 {"flags", flags},       {"small_stack", small_stack}, {"decimal_comma", decimal_comma},
                 {"crowd", crowd},       {"reentry", reentry},         {"reloading", reloading},
                 {"forking", forking},   {"calm", calm}};
    const int files = open_files();
    const uint64_t state = signals_and_locale();
    size_t length;
    int at = 0;
    while (strcmp(hosts[at].name, name) != 0) CHECK_WITH(name, ++at < LENGTH(hosts));
    if (hosts[at].play != calm) calm_sums = (void *)read_file("calm", &length);
    hosts[at].play();
    setlocale(LC_ALL, "C");
    CHECK(open_files() == files && signals_and_locale() == state);
}
