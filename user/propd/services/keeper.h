/* SPDX-License-Identifier: MIT */
/*
 * propd-log, the process that keeps the recent output of all services. It is apart from propd so
 * that no service blocks while propd is away, and so that a flood of output delays no action.
 */
#ifndef SYSPROPS_SERVICES_KEEPER_H
#define SYSPROPS_SERVICES_KEEPER_H

#define KEEPER_OPTION "--keep-logs"
/* In its directory, what is written to NAME.pipe goes to NAME.new, and later becomes NAME.old. */
#define KEEPER_PIPE ".pipe"
#define KEEPER_NEW ".new"
#define KEEPER_OLD ".old"
/* Tells it of a new pipe. This one is ignored by default, so it may come at any time. */
#define KEEPER_SIGNAL SIGCHLD

/* Returns an exit status. */
int keeper_run(const char *directory);

#endif /* SYSPROPS_SERVICES_KEEPER_H */
