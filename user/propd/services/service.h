/* SPDX-License-Identifier: MIT */
/* The services of the rc files. */
#ifndef SYSPROPS_SERVICES_SERVICE_H
#define SYSPROPS_SERVICES_SERVICE_H

#include "propd/actions/runner.h"
#include "propd/services/control.h"

/* These numbers are in the state files. */
enum service_state {
	SERVICE_NEW,
	SERVICE_RUNNING,
	SERVICE_STOPPING,
	SERVICE_STOPPED,
	SERVICE_RESTARTING,
};

#define SERVICE_DISABLED (1u << 0)
#define SERVICE_WANTED (1u << 1) /* class_start passed it by, so "enable" starts it */
#define SERVICE_ONCE (1u << 2) /* this run is not followed by a restart */
#define SERVICE_AGAIN (1u << 3) /* a start has been ordered, for when it has exited */
#define SERVICE_PACED (1u << 4) /* and that start keeps to restart_period */
#define SERVICE_RETRY (1u << 5) /* nobody ordered this run, so if it cannot start, try again */

struct service {
	char *name;
	const struct rc_service *rc; /* NULL once the rc files no longer have it */
	enum service_state state;
	unsigned int flags;
	uint64_t started_ms;
	uint64_t due_ms; /* while restarting */
	char *arguments; /* for the next run */

	struct process process;
	struct runner onrestart;
	struct loop_timer restart;
	struct waiter *until_started;
	struct waiter *until_exited;
};

extern struct services {
	ARRAY_OF(struct service *);
} services;

/* In services.c: all of them, and what is known of each outside this process. */
void services_start(const struct rc_script *script, const char *socket_directory);
struct service *services_find(const char *name);
void services_report(struct buffer *report);
bool service_has_class(const struct service *service, const char *class);
void service_save(const struct service *service);
void service_publish(const struct service *service);
/* Returns NULL, or a cause for the caller to free. */
char *service_fork(struct service *service);
void service_remove_sockets(const struct service *service);

/* In service.c: the life of one. */
void service_init(struct service *service);
void service_order(struct service *service, const struct order *order);
/* Carries on from the state that an earlier propd saved. */
void service_resume(struct service *service);

#endif /* SYSPROPS_SERVICES_SERVICE_H */
