// SPDX-License-Identifier: MIT
#include "daemon.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "store.h"
#include "support.h"

void create_file(const char *path, const char *text)
{
	must(!close(creat(path, 0644)) && !write_file(path, text));
}

void restart_propd(const char *config)
{
	create_file(PROPD_CONFIG, config);
	must(!system("guest restart-propd && propctl status >/dev/null"));
}

static void pause_process(int pid)
{
	must(pid > 0 && !kill(pid, SIGSTOP));
	await(strstr(read_file(format("/proc/%d/stat", pid)), ") T "));
}

void pause_propd(void)
{
	pause_process(propd_pid());
}

void resume_propd(void)
{
	must(!kill(propd_pid(), SIGCONT));
}

int android_pid(void)
{
	int fd = open("/run/sysprops/android.__properties__.lock", O_RDONLY);
	struct flock lock = { .l_type = F_WRLCK };

	must(fd >= 0 && !fcntl(fd, F_GETLK, &lock) && !close(fd));
	return lock.l_type == F_UNLCK ? 0 : lock.l_pid;
}

void pause_android(void)
{
	pause_process(android_pid());
}

void resume_android(void)
{
	must(android_pid() && !kill(android_pid(), SIGCONT));
}

const char *propd_report(void)
{
	static struct sysprops_reply reply;

	must(!sysprops_request(SYSPROPS_REQUEST_REPORT, NULL, PATIENCE_MS, &reply));
	return reply.text;
}
