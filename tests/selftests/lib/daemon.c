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

void pause_propd(void)
{
	must(!kill(propd_pid(), SIGSTOP));
	await(strstr(read_file(format("/proc/%d/stat", propd_pid())), ") T "));
}

void resume_propd(void)
{
	must(!kill(propd_pid(), SIGCONT));
}

const char *propd_report(void)
{
	static struct sysprops_reply reply;

	must(!sysprops_request(SYSPROPS_REQUEST_REPORT, NULL, PATIENCE_MS, &reply));
	return reply.text;
}
