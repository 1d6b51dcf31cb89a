/* SPDX-License-Identifier: MIT */
/*
 * The options "file" and "writepid". A board often lacks a phone's files, and as on Android the
 * service then starts without them, with a line in the log.
 */
#ifndef SYSPROPS_SERVICES_HANDOVER_H
#define SYSPROPS_SERVICES_HANDOVER_H

#include "propd/actions/launch.h"

void handover_open_files(struct launch *launch, const struct rc_service *rc);
/* Call it before the next commit, while the child still waits. */
void handover_write_pid(const struct rc_service *rc, pid_t pid);

#endif /* SYSPROPS_SERVICES_HANDOVER_H */
