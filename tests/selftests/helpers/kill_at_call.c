// SPDX-License-Identifier: MIT
/*
 * kill_at_call N COMMAND...: sends the command SIGKILL at the Nth time that its main thread enters
 * or leaves a system call, or once that has slept for a second. Returns when it has gone.
 */
#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALL_STOP (SIGTRAP | 0x80)

static pid_t child;

static void end_child(int unused)
{
	(void)unused;
	kill(child, SIGKILL);
}

int main(int argc, char **argv)
{
	long left = argc > 2 ? atol(argv[1]) : 0;
	int status;

	if (left <= 0)
		errx(2, "usage: kill_at_call N COMMAND...");
	child = fork();
	if (!child) {
		if (!ptrace(PTRACE_TRACEME, 0, NULL, NULL))
			execvp(argv[2], argv + 2);
		err(1, "%s", argv[2]);
	}

	signal(SIGALRM, end_child);
	while (waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
		long number = WSTOPSIG(status);

		if (number == SIGTRAP)
			ptrace(PTRACE_SETOPTIONS, child, NULL, (long)PTRACE_O_TRACESYSGOOD);
		alarm(1);
		if (number == CALL_STOP && !--left)
			end_child(0);
		else
			ptrace(PTRACE_SYSCALL, child, NULL,
			       (number & 0x7f) == SIGTRAP ? 0 : number);
	}
	return !WIFSIGNALED(status) || WTERMSIG(status) != SIGKILL;
}
