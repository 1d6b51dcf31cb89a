// SPDX-License-Identifier: MIT
#include <errno.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cgroup.h"
#include "support.h"

bool make_cgroup(const char *controller)
{
	mkdir(CGROUP_ROOT, 0755);
	if (mount("none", CGROUP_ROOT, "cgroup2", 0, NULL) && errno != EBUSY)
		return false;
	if (controller &&
	    write_file(CGROUP_ROOT "/cgroup.subtree_control", format("+%s", controller)))
		return false;
	return !mkdir(CGROUP, 0755) || errno == EEXIST;
}

void join_cgroup(void)
{
	must(!write_file(CGROUP "/cgroup.procs", "0"));
}

long cgroup_throttlings(void)
{
	return number_in_file(CGROUP "/cpu.stat", "nr_throttled ");
}

void remove_cgroup(void)
{
	await(!rmdir(CGROUP));
}
