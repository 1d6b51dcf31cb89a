/* SPDX-License-Identifier: MIT */
/* The life of one service. */
#ifndef SYSPROPS_SERVICES_SERVICE_H
#define SYSPROPS_SERVICES_SERVICE_H

#include "propd/actions/runner.h"
#include "propd/services/order.h"

/* These numbers, and the flags, are in the restart record. */
enum service_state {
	SERVICE_NEW,
	SERVICE_RUNNING,
	SERVICE_STOPPING,
	SERVICE_STOPPED,
	SERVICE_RESTARTING,
	SERVICE_STATE_COUNT,
};

#define SERVICE_DISABLED (1u << 0)
#define SERVICE_WANTED (1u << 1) /* class_start passed it by, so "enable" starts it */
#define SERVICE_ONCE (1u << 2) /* this run is not followed by a restart */
#define SERVICE_AGAIN (1u << 3) /* a start has been ordered, for when it has exited */
#define SERVICE_PACED (1u << 4) /* and that start keeps to restart_period */
#define SERVICE_RETRY (1u << 5) /* nobody ordered this run, so if it cannot start, try again */
#define SERVICE_RESET (1u << 6) /* the stop that is under way does not disable it */

struct service {
	char *name;
	const struct propd *propd;
	const struct rc_service *rc; /* NULL once the rc files no longer have it */
	enum service_state state;
	unsigned int flags;
	uint64_t started_ms;
	uint64_t due_ms; /* while restarting */
	unsigned int starts;
	unsigned int depth; /* of the last order */

	int output; /* the pipe of its last run, or -1 */
	struct process process;
	struct runner onrestart;
	struct loop_timer restart;
	struct loop_timer deadline; /* of timeout_period, or of gentle_kill */
	struct waiter *until_started;
	struct waiter *until_exited;
};

struct service *service_new(const struct propd *propd, const char *name,
			    const struct rc_service *rc);
/* Takes up edited rc files. Returns NULL, or a word on what became of it. @rc may be NULL. */
const char *service_redefine(struct service *service, const struct rc_service *rc);
void service_order(struct service *service, const struct order *order);
/* Carries on from the state that an earlier propd recorded: first each service, then each runner. */
void service_resume(struct service *service);
void service_resume_onrestart(struct service *service);

#endif /* SYSPROPS_SERVICES_SERVICE_H */
