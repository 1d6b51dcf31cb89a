// SPDX-License-Identifier: MIT
#include <linux/capability.h>
#include <string.h>

#include "parse/rc/syntax.h"

/* clang-format off */
#define NAMED(name) { #name, CAP_##name }
/* clang-format on */

static const struct {
	const char *name;
	int number;
} capabilities[] = {
	NAMED(CHOWN),
	NAMED(DAC_OVERRIDE),
	NAMED(DAC_READ_SEARCH),
	NAMED(FOWNER),
	NAMED(FSETID),
	NAMED(KILL),
	NAMED(SETGID),
	NAMED(SETUID),
	NAMED(SETPCAP),
	NAMED(LINUX_IMMUTABLE),
	NAMED(NET_BIND_SERVICE),
	NAMED(NET_BROADCAST),
	NAMED(NET_ADMIN),
	NAMED(NET_RAW),
	NAMED(IPC_LOCK),
	NAMED(IPC_OWNER),
	NAMED(SYS_MODULE),
	NAMED(SYS_RAWIO),
	NAMED(SYS_CHROOT),
	NAMED(SYS_PTRACE),
	NAMED(SYS_PACCT),
	NAMED(SYS_ADMIN),
	NAMED(SYS_BOOT),
	NAMED(SYS_NICE),
	NAMED(SYS_RESOURCE),
	NAMED(SYS_TIME),
	NAMED(SYS_TTY_CONFIG),
	NAMED(MKNOD),
	NAMED(LEASE),
	NAMED(AUDIT_WRITE),
	NAMED(AUDIT_CONTROL),
	NAMED(SETFCAP),
	NAMED(MAC_OVERRIDE),
	NAMED(MAC_ADMIN),
	NAMED(SYSLOG),
	NAMED(WAKE_ALARM),
	NAMED(BLOCK_SUSPEND),
	NAMED(AUDIT_READ),
	NAMED(PERFMON),
	NAMED(BPF),
	NAMED(CHECKPOINT_RESTORE),
};

int rc_capability(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(capabilities); i++)
		if (!strcmp(capabilities[i].name, name))
			return capabilities[i].number;
	return -1;
}
