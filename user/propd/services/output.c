// SPDX-License-Identifier: MIT
#include "propd/services/output.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/process.h"
#include "propd/core/record.h"
#include "propd/services/keeper.h"
#include "util/file_name.h"

#define KEEPER_RECORD RECORD_PROCESS "keeper"
#define PAUSE_MS 1000

static struct {
	char *directory;
	struct process keeper;
	struct loop_timer pause;
} output;

static const char *become_keeper(const void *directory)
{
	int null = open("/dev/null", O_RDWR | O_CLOEXEC);

	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	setsid();
	/* A fresh image holds neither the module's area nor a copy of our memory. */
	execl("/proc/self/exe", "propd-log", KEEPER_OPTION, directory, NULL);
	return "cannot execute propd again";
}

static void start_keeper(struct loop_timer *pause)
{
	const char *fault;

	if (output.keeper.pid)
		return;
	fault = process_fork(&output.keeper,
			     &(struct program){ .run = become_keeper, .cookie = output.directory });
	if (fault) {
		log_error("cannot start propd-log: %s", fault);
		loop_timer_start(pause, PAUSE_MS);
		return;
	}
	record_put(KEEPER_RECORD, "", "%d %" PRIu64, output.keeper.pid, output.keeper.start_time);
}

static void on_keeper_exited(struct process *keeper, const char *fault)
{
	(void)keeper;
	log_warning("propd-log has ended%s%s; starting it again", fault ? ": " : "", fault ?: "");
	loop_timer_start(&output.pause, PAUSE_MS);
}

void output_start(const struct propd *propd)
{
	uint64_t fields[2];

	output.directory =
		xasprintf("%s/logs.%s", propd->config.run_dir, file_name(sysprops_device()));
	output.keeper.exited = on_keeper_exited;
	output.pause.expired = start_keeper;
	if (record_get_numbers(KEEPER_RECORD, "", fields, ARRAY_SIZE(fields)) &&
	    !process_adopt(&output.keeper, (pid_t)fields[0], fields[1]))
		start_keeper(&output.pause);
}

void output_end(void)
{
	record_remove(KEEPER_RECORD, "");
	if (output.keeper.pid)
		process_kill(&output.keeper);
}

/*
 * As the service has the pipe open for reading too, it can get no SIGPIPE. The mode lets any user's
 * service open /dev/stdout; the directory keeps others out.
 */
void output_open(const char *service, int *fd)
{
	char *path = xasprintf("%s/%s" KEEPER_PIPE, output.directory, service);
	int old = *fd;

	mkdir(output.directory, 0700);
	if (!mkfifo(path, 0600))
		chmod(path, 0666);
	*fd = process_keep_fd(open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC));
	if (*fd < 0)
		log_warning("the output of %s is not kept: %s: %m", service, path);
	else if (!output.keeper.pid)
		start_keeper(&output.pause);
	else if (old < 0)
		kill(output.keeper.pid, KEEPER_SIGNAL);
	if (old >= 0)
		close(old);
	free(path);
}

void output_read(const char *service, struct buffer *bytes)
{
	static const char *const suffixes[] = { KEEPER_OLD, KEEPER_NEW };

	for (size_t i = 0; i < ARRAY_SIZE(suffixes); i++) {
		char *path = xasprintf("%s/%s%s", output.directory, service, suffixes[i]);

		file_read(path, FILE_OPTIONAL | FILE_TRUSTED, bytes, NULL, &(struct diag){});
		free(path);
	}
}
