// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "support.h"

#define TEXT_SIZE 8448
#define RING_SIZE 8

void give_up(const char *file, int line, const char *condition)
{
	dprintf(STDERR_FILENO, "# %s:%d: not true: %s (errno: %m)\n", file, line, condition);
	abort();
}

int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

void doze(void)
{
	usleep(1000);
}

static char *next_text(void)
{
	static __thread char ring[RING_SIZE][TEXT_SIZE];
	static __thread unsigned int turn;

	return ring[turn++ % RING_SIZE];
}

const char *format(const char *pattern, ...)
{
	char *text = next_text();
	va_list arguments;

	va_start(arguments, pattern);
	must(vsnprintf(text, TEXT_SIZE, pattern, arguments) < TEXT_SIZE);
	va_end(arguments);
	return text;
}

const char *repeated(char byte, size_t count)
{
	char *text = next_text();

	must(count < TEXT_SIZE);
	memset(text, byte, count);
	text[count] = '\0';
	return text;
}

int or_errno(long result)
{
	return result == -1 ? -errno : result;
}

int write_file(const char *path, const char *text)
{
	int fd = or_errno(open(path, O_WRONLY | O_CLOEXEC));
	int written;

	if (fd < 0)
		return fd;
	written = or_errno(write(fd, text, strlen(text)));
	close(fd);
	return written < 0 ? written : 0;
}

const char *read_file(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	char *text = next_text();
	size_t len = 0;
	ssize_t got;

	must(fd >= 0);
	while ((got = read(fd, text + len, TEXT_SIZE - 1 - len)) > 0)
		len += got;
	text[len] = '\0';
	close(fd);
	return text;
}

long number_in_file(const char *path, const char *key)
{
	const char *at = strstr(read_file(path), key);

	must(at);
	return strtol(at + strlen(key), NULL, 10);
}

long number_from_environment(const char *name, long fallback)
{
	const char *text = getenv(name);

	return text && *text ? strtol(text, NULL, 0) : fallback;
}

void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	must(memory != MAP_FAILED);
	return memory;
}

void *before_a_hole(size_t size)
{
	size_t page = getpagesize();
	size_t room = (size / page + 1) * page;
	char *memory = shared_memory(room + page);

	must(!mprotect(memory + room, page, PROT_NONE));
	return memory + room - size;
}

void run_on_cpu(int cpu)
{
	cpu_set_t only;

	CPU_ZERO(&only);
	CPU_SET(cpu % sysconf(_SC_NPROCESSORS_ONLN), &only);
	must(!sched_setaffinity(0, sizeof(only), &only));
}

bool is_readable(int fd)
{
	return poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0) == 1;
}

static void ignore(int signal)
{
	(void)signal;
}

void interrupt_often(void)
{
	must(!sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore }, NULL));
	ualarm(10000, 10000);
}

static void install_filter(struct sock_filter *filter, size_t size)
{
	struct sock_fprog program = { size / sizeof(*filter), filter };

	must(!prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L));
	must(!prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program));
}

void fail_system_call(int number, int error)
{
	struct sock_filter all_but_one[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};

	install_filter(all_but_one, sizeof(all_but_one));
}

int forbid_system_calls(void)
{
	struct sock_filter only_exit[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
	};

	install_filter(only_exit, sizeof(only_exit));
	return 0;
}

long kernel_memory_kib(void)
{
	glob_t caches;

	/* KASAN holds freed objects back until their cache is shrunk. */
	if (!glob("/sys/kernel/slab/kmalloc-[0-9]*/shrink", 0, NULL, &caches)) {
		for (size_t i = 0; i < caches.gl_pathc; i++)
			write_file(caches.gl_pathv[i], "1");
		globfree(&caches);
	}
	return number_in_file("/proc/meminfo", "SUnreclaim:") +
	       number_in_file("/proc/meminfo", "VmallocUsed:");
}

uint32_t random_below(uint64_t *state, uint32_t limit)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*state >> 32) * limit >> 32;
}

const char *errno_name(int error)
{
	static const char *const names[] = {
		[EACCES] = "EACCES",   [ENODEV] = "ENODEV", [ENOENT] = "ENOENT",
		[ENOLINK] = "ENOLINK", [EPERM] = "EPERM",
	};

	if ((size_t)error < sizeof(names) / sizeof(names[0]) && names[error])
		return names[error];
	return strerror(error);
}
