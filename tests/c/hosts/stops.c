/* A callback stops each job in each of its stages. The guest checks that nothing has changed. */

#include "../check.h"
#include "jobs.h"

/* A place is the first report of a stage, or the first callback of a size or a shape after it. */
static char places[64][2 * WORD], last_stage[WORD];
static int place_count, stop, has_stopped;

int32_t on_callback(const char *stage) {
    char place[2 * WORD];
    CHECK_WITH("it is asked again after it has stopped the call", !has_stopped);
    if (stage != NULL) strcpy(last_stage, stage);
    sprintf(place, "%s%s", stage != NULL ? "" : "values in ", last_stage);
    for (int i = 0; i < place_count; ++i) {
        if (strcmp(places[i], place) == 0) return 0;
    }
    CHECK(place_count < LENGTH(places));
    strcpy(places[place_count], place);
    has_stopped = place_count++ == stop;
    return has_stopped ? 42 : 0;
}

static void stop_everywhere(struct job job) {
    uint64_t sum;
    job.extension = "";
    for (stop = 0;; ++stop) {
        place_count = has_stopped = last_stage[0] = 0;
        const int32_t status = run_job(guest_run, &job, 1, &sum);
        if (!has_stopped) {
            OK(status);
            break;
        }
        if (strcmp(places[stop], last_stage) == 0) REFUSED(CANCELLED, last_stage, status);
        else REFUSED(CALLBACK, "returning 42", status);
    }
    CHECK(stop >= (job.traits & SIZED ? 3 : 1));
}

void callbacks_stop_every_stage(void) {
    guest_open();
    for (int i = 0; i < job_count; ++i) {
        if (jobs[i].call != INSPECT && !(jobs[i].traits & LARGE)) stop_everywhere(jobs[i]);
    }
    guest_close();
}
