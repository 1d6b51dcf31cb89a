// SPDX-License-Identifier: MIT
/* The kselftest harness ends each test with _exit(), which would discard its line counts. */

void __gcov_dump(void);
_Noreturn void __real__exit(int status);
_Noreturn void __wrap__exit(int status);

void __wrap__exit(int status)
{
	__gcov_dump();
	__real__exit(status);
}
