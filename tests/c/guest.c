/* Circum in a demanding host: an unusual floating-point environment, small stacks and re-entry. */

#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#include <pthread.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "check.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW, ROOM = 8192, THREADS = 4 };

static double length = 0.05, expected_points[ROOM], expected_volume;

/* Meshes with the given callback, and copies the points. */
static void mesh_with(circum_size_fn callback, double *points) {
    circum_domain *domain = rectangle(1.5, 0.75);
    circum_size *size;
    circum_mesh *mesh;
    OK(circum_size_from_callback(callback, &length, &size));
    circum_options *options = options_with(size);
    OK(circum_generate(domain, options, &mesh));
    OK(circum_mesh_copy_points(mesh, points, ROOM));
    CHECK(figure(mesh, "min_angle") >= 30);
    circum_mesh_destroy(mesh);
    circum_options_destroy(options);
    circum_domain_destroy(domain);
}

static void check_same_mesh(circum_size_fn callback) {
    double points[ROOM] = {0};
    mesh_with(callback, points);
    CHECK(memcmp(points, expected_points, sizeof points) == 0);
}

/* What arithmetic does now, rather than what a control register says. */
static int behaviour(void) {
    fexcept_t flags;
    fegetexceptflag(&flags, FE_ALL_EXCEPT);
    volatile double one = 1, tiny = DBL_MIN;
    volatile double sum = one + tiny, half = tiny / 2;
    volatile int result = (sum > 1) + 2 * (half == 0);
#ifdef __x86_64__
    result += 4 * (int)(_MM_GET_EXCEPTION_MASK() & _MM_MASK_INVALID);
#endif
    fesetexceptflag(&flags, FE_ALL_EXCEPT);
    return result;
}

static int host_behaviour;

static int32_t length_in_host_environment(void *user, int32_t dimension, int64_t count, const double *points,
                                          double *sizes) {
    circum_size *inner;
    CHECK(behaviour() == host_behaviour);
    REFUSED(ARGUMENT, "NaN", circum_size_constant(NAN, &inner));
    CHECK(behaviour() == host_behaviour);
    return given_length(user, dimension, count, points, sizes);
}

/* A cube, by arithmetic that rounds the same in every mode. */
static int32_t cube_in_host_environment(void *user, int64_t count, const double *points, int32_t *labels) {
    CHECK(behaviour() == host_behaviour && pthread_equal(pthread_self(), *(pthread_t *)user));
    for (int64_t i = 0; i < count; ++i, points += 3) {
        labels[i] = fabs(points[0]) < 1 && fabs(points[1]) < 1 && fabs(points[2]) < 1;
    }
    return 0;
}

static double volume_of_a_sampled_cube(void) {
    pthread_t caller = pthread_self();
    circum_options *options = coarse(0.5);
    circum_shape *shape;
    circum_mesh *mesh;
    OK(circum_shape_from_labels((double[]){-2, -2, -2}, (double[]){2, 2, 2}, cube_in_host_environment, &caller,
                                NULL, &shape));
    circum_domain *domain = domain_with(shape);
    CHECK(circum_approximate_volume(domain, options, &mesh) >= 0);
    const double volume = figure(mesh, "total_volume");
    circum_mesh_destroy(mesh);
    circum_domain_destroy(domain);
    circum_options_destroy(options);
    return volume;
}

static int32_t length_that_raises_a_flag(void *user, int32_t dimension, int64_t count, const double *points,
                                         double *sizes) {
    volatile double zero = 0, infinity = 1 / zero;
    CHECK(infinity > 0);
    return given_length(user, dimension, count, points, sizes);
}

static void the_environment_is_the_hosts_own(void) {
    const int usual = behaviour();
    fesetround(FE_UPWARD);
    feenableexcept(TRAPS);
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | 0x8040); /* Flush denormal results and operands to zero. */
#endif
    host_behaviour = behaviour();
    CHECK(host_behaviour != usual);
    check_same_mesh(length_in_host_environment);
    CHECK(volume_of_a_sampled_cube() == expected_volume);
    CHECK(behaviour() == host_behaviour);

    /* A denormal is still a positive size, though the host would take it for zero. */
    circum_size *size;
    OK(circum_size_constant(4.9e-324, &size));
    circum_size_destroy(size);

    fesetenv(FE_DFL_ENV);
    host_behaviour = usual;
    check_same_mesh(given_length);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);
    check_same_mesh(length_that_raises_a_flag);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_DIVBYZERO);
}

struct adaptation {
    circum_mesh *mesh;
    circum_options *options;
};

/* Reads the mesh that is being refined, makes another, and destroys the options of the running call. */
static int32_t reenter(void *user, int32_t dimension, int64_t count, const double *points, double *sizes) {
    struct adaptation *state = user;
    CHECK(figure(state->mesh, "triangles") == 2);
    if (state->options != NULL) check_same_mesh(given_length);
    circum_options_destroy(state->options);
    state->options = NULL;
    return given_length(&length, dimension, count, points, sizes);
}

static void a_callback_may_call_circum(void) {
    circum_domain *domain = rectangle(1, 1);
    circum_size *size;
    struct adaptation state;
    OK(circum_triangulate(domain, NULL, &state.mesh));
    OK(circum_size_from_callback(reenter, &state, &size));
    state.options = options_with(size);
    OK(circum_refine(state.mesh, state.options));
    CHECK(state.options == NULL && figure(state.mesh, "max_edge") <= 1.7 * length);
    circum_mesh_destroy(state.mesh);
    circum_domain_destroy(domain);
}

static void *work(void *name) {
    CHECK(strcmp(circum_last_error(), "") == 0);
    circum_options *options;
    OK(circum_options_create(&options));
    REFUSED(OPTION, name, circum_options_set_number(options, name, 1));
    circum_options_destroy(options);
    check_same_mesh(given_length);
    CHECK(volume_of_a_sampled_cube() == expected_volume);
    CHECK(strstr(circum_last_error(), name) != NULL);
    return NULL;
}

static void threads_on_small_stacks_keep_their_own_messages(void) {
    char names[THREADS][8] = {"north", "east", "south", "west"};
    pthread_t threads[THREADS];
    pthread_attr_t small;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 256 * 1024) == 0);
    for (int i = 0; i < THREADS; ++i) CHECK(pthread_create(&threads[i], &small, work, names[i]) == 0);
    for (int i = 0; i < THREADS; ++i) CHECK(pthread_join(threads[i], NULL) == 0);
    pthread_attr_destroy(&small);
}

int main(void) {
    mesh_with(given_length, expected_points);
    host_behaviour = behaviour();
    expected_volume = volume_of_a_sampled_cube();
    CHECK(expected_volume > 7 && expected_volume < 8.01);
    the_environment_is_the_hosts_own();
    a_callback_may_call_circum();
    threads_on_small_stacks_keep_their_own_messages();
    return 0;
}
