/* SPDX-License-Identifier: MIT */
/* Acting as other users, in other domains, and in other processes. */
#ifndef SELFTESTS_ACTORS_H
#define SELFTESTS_ACTORS_H

#include <stdbool.h>
#include <sys/types.h>

struct actor {
	uid_t uid; /* and gid */
	const char *domain; /* NULL to stay in the present one */
};

#define ACTOR(uid, domain) ((struct actor){ uid, domain })
#define USER(uid) ACTOR(uid, NULL)
#define ROOT USER(0)
#define SYSTEM ACTOR(1000, "system_server")
#define RADIO ACTOR(1001, "radio")
#define APP ACTOR(10000, "untrusted_app")
#define OTHER_APP ACTOR(10001, "untrusted_app")
#define CONFINED_ROOT ACTOR(0, "untrusted_app")

/* There is no way back from these. They return 0, so that a child's expression can use them. */
int become(struct actor actor);
int enter_domain(const char *domain);
int enter_user_namespace(void);

struct child {
	pid_t pid;
	int *result;
};

/* Evaluates an int expression in a new process, which dies with this one. */
#define START(actor, expression)                        \
	({                                              \
		struct child started = fork_as(actor);  \
		if (!started.pid)                       \
			end_child(started, expression); \
		started;                                \
	})

#define AS(actor, expression) result_of(START(actor, expression))

/* What result_of() gives for a child that a signal ended. */
#define KILLED_BY(signal) (-100000 - (signal))

struct child fork_as(struct actor actor);
_Noreturn void end_child(struct child child, int result);
int result_of(struct child child);
int kill_child(struct child child);
bool is_running(struct child child);

/* Returns the child once it sleeps in one of the module's ioctls. */
struct child sleeping(struct child child);

/* Like become(), but keeps a process with the present rights for by_root(). */
void become_with_root_at_hand(struct actor actor);
int by_root(int (*function)(const char *, const char *), const char *first, const char *second);

int set_boolean(const char *name, const char *value);
int load_policy(const char *path, const char *unused);

#endif /* SELFTESTS_ACTORS_H */
