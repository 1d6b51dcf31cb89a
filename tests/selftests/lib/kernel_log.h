/* SPDX-License-Identifier: MIT */
/* The audit records of a test. With no audit daemon they go to the kernel's log. Root only. */
#ifndef SELFTESTS_KERNEL_LOG_H
#define SELFTESTS_KERNEL_LOG_H

/* Forgets every record so far. */
void log_start(void);

/* Counts the lines since then that match a shell pattern, once all have arrived. */
int log_count(const char *pattern);

#endif /* SELFTESTS_KERNEL_LOG_H */
