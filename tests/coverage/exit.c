// SPDX-License-Identifier: MIT
/* The kselftest harness ends each test with _exit(), which would discard its line counts. */
#include <gcov.h>
#include <stdbool.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool filtered;

/* A process that has given up its system calls cannot write the counts. */
int __wrap_prctl(int option, unsigned long a, unsigned long b, unsigned long c, unsigned long d)
{
	filtered |= option == PR_SET_SECCOMP;
	return syscall(SYS_prctl, option, a, b, c, d);
}

void __wrap__exit(int status)
{
	if (!filtered)
		__gcov_dump();
	syscall(SYS_exit_group, status);
}
