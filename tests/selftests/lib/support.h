/* SPDX-License-Identifier: MIT */
/* Small things that know nothing of properties. */
#ifndef SELFTESTS_SUPPORT_H
#define SELFTESTS_SUPPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How long to wait for what is sure to happen. */
#define PATIENCE_MS 120000

/* For setting the scene, in helpers and children too: a failure aborts the process. */
#define must(condition) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition))
_Noreturn void give_up(const char *file, int line, const char *condition);

#define await(condition)                                                                     \
	do {                                                                                 \
		for (int64_t until = now_ms() + PATIENCE_MS; !(condition);)                  \
			until > now_ms() ? doze() : give_up(__FILE__, __LINE__, #condition); \
	} while (0)

int64_t now_ms(void);
void doze(void);

/* The result lasts for the thread's next seven calls of these two. */
const char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2)));
const char *repeated(char byte, size_t count);

/* Turns a system call's -1 into a negative errno. */
int or_errno(long result);

/* Return 0 or a negative errno; the file's text, in the same ring as format(); and a "KEY N". */
int write_file(const char *path, const char *text);
const char *read_file(const char *path);
long number_in_file(const char *path, const char *key);

long number_from_environment(const char *name, long fallback);

/* Zeroed memory that children share. */
void *shared_memory(size_t size);

/* The address of @size bytes of zeros, after which nothing is mapped. */
void *before_a_hole(size_t size);

void run_on_cpu(int cpu);
bool is_readable(int fd);

/* From now on a signal that restarts no call comes every 10 ms. */
void interrupt_often(void);

/* From now on any system call but the exit brings SIGSYS. Returns 0. */
int forbid_system_calls(void);

/* From now on this one fails with @error. */
void fail_system_call(int number, int error);

/* What the kernel has allocated and cannot reclaim. */
long kernel_memory_kib(void);

/* The same numbers from the same state, on every machine. */
uint32_t random_below(uint64_t *state, uint32_t limit);

/* Gives "EACCES" and the like for the errors that tests spell out, and a sentence for others. */
const char *errno_name(int error);

#endif /* SELFTESTS_SUPPORT_H */
