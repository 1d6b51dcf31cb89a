// SPDX-License-Identifier: MIT
/* The kselftest harness ends each test with _exit(), which would discard its line counts. */
#include <gcov.h>
#include <sys/syscall.h>
#include <unistd.h>

void __wrap__exit(int status)
{
	__gcov_dump();
	syscall(SYS_exit_group, status);
}
