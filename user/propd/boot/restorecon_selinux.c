// SPDX-License-Identifier: MIT
#include "propd/boot/restorecon.h"

#include <pthread.h>
#include <selinux/label.h>
#include <selinux/restorecon.h>
#include <selinux/selinux.h>
#include <sys/stat.h>
#include <unistd.h>

#include "propd/core/log.h"
#include "propd/core/loop.h"

#define ANDROID_FILE_CONTEXTS "/file_contexts"

/* libselinux's complaints about files name their paths, which may be properties' values. */
struct complaints {
	unsigned int count;
	int first_error;
};

/* Debian's file_contexts takes megabytes, so it is kept only while files are being made. */
#define KEEP_MS 1000

static const char *configured_path;
static struct {
	pthread_mutex_t lock;
	struct selabel_handle *handle;
	struct stat source;
	struct loop_timer expiry;
} kept = { .lock = PTHREAD_MUTEX_INITIALIZER };
/* Shared by the threads that are in libselinux; a fork takes it alone. */
static pthread_rwlock_t in_library = PTHREAD_RWLOCK_INITIALIZER;
/* While this is set, they are counted in place of being logged. */
static struct complaints *complaints;

static __printf(2, 3) int log_from_library(int type, const char *format, ...)
{
	va_list args;
	char *text;

	if (type != SELINUX_ERROR)
		return 0;
	if (complaints) {
		complaints->count++;
		complaints->first_error = complaints->first_error ?: errno;
		return 0;
	}
	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	log_error("restorecon: %.*s", (int)strlen(text) - file_has_suffix(text, "\n"), text);
	free(text);
	return 0;
}

void restorecon_configure(const struct config *config)
{
	configured_path = config->file_contexts;
	selinux_set_callback(SELINUX_CB_LOG,
			     (union selinux_callback){ .func_log = log_from_library });
}

/* With NULL, libselinux takes the system's. */
static const char *file_contexts_path(void)
{
	return configured_path				   ?:
		       access(ANDROID_FILE_CONTEXTS, F_OK) ? NULL :
							     ANDROID_FILE_CONTEXTS;
}

static struct selabel_handle *open_file_contexts(bool quiet)
{
	const struct selinux_opt options[] = {
		{ SELABEL_OPT_PATH, file_contexts_path() },
		/* Without it, libselinux skips no tree whose rules are unchanged. */
		{ SELABEL_OPT_DIGEST, (const char *)1 },
	};
	struct selabel_handle *handle =
		selabel_open(SELABEL_CTX_FILE, options, ARRAY_SIZE(options));

	if (!handle && !quiet)
		log_error("cannot read %s: %m", options[0].value ?: selinux_file_context_path());
	return handle;
}

/*
 * Without IGNORE_MOUNTS, libselinux lists the mounts that hold no labels once in the life of a
 * process, and silently skips those paths ever after, whatever is mounted there by then.
 */
static int relabel(const char *path, bool recursive)
{
	unsigned int flags = SELINUX_RESTORECON_REALPATH | SELINUX_RESTORECON_SET_SPECFILE_CTX |
			     SELINUX_RESTORECON_XDEV | SELINUX_RESTORECON_IGNORE_MOUNTS |
			     (recursive ? SELINUX_RESTORECON_RECURSE : 0);
	struct complaints heard = {};
	int error = 0;

	complaints = &heard;
	/* It walks on past a file that fails, and by the end errno has lost the cause. */
	if (selinux_restorecon(path, flags))
		error = heard.first_error ?: errno ?: EIO;
	complaints = NULL;

	if (!error && heard.count)
		log_warning("restorecon: files that could not be read, or marked as done: %u",
			    heard.count);
	return error == ENOTSUP ? 0 : -error;
}

/*
 * From 3.8 libselinux closes the handle that it was given last when it gets another, and before
 * that it never does. So a process gives it only one, and the exit frees that.
 */
int restorecon(const char *path, bool recursive)
{
	static struct selabel_handle *handle;

	if (propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return 0;
	if (!handle) {
		handle = open_file_contexts(false);
		if (!handle)
			return -(errno ?: EINVAL);
		selinux_restorecon_set_sehandle(handle);
	}
	return relabel(path, recursive);
}

/* The C library makes its own locks, those of malloc and stdio, usable in the child. */
bool restorecon_before_fork(void)
{
	return !pthread_rwlock_trywrlock(&in_library);
}

void restorecon_after_fork(void)
{
	pthread_rwlock_unlock(&in_library);
}

static void forget(void)
{
	if (kept.handle)
		selabel_close(kept.handle);
	kept.handle = NULL;
}

static void on_expiry(struct loop_timer *timer)
{
	if (pthread_mutex_trylock(&kept.lock)) {
		loop_timer_start(timer, KEEP_MS);
		return;
	}
	if (kept.handle) {
		forget();
		propd_release_memory();
	}
	pthread_mutex_unlock(&kept.lock);
}

void restorecon_rest(void)
{
	kept.expiry.expired = on_expiry;
	loop_timer_start(&kept.expiry, KEEP_MS);
}

/* Returns NULL, or a label for freecon(). */
static char *look_up(const char *path, mode_t type)
{
	struct stat source = {};
	char *label = NULL;

	stat(file_contexts_path() ?: selinux_file_context_path(), &source);
	pthread_mutex_lock(&kept.lock);
	if (source.st_dev != kept.source.st_dev || source.st_ino != kept.source.st_ino ||
	    source.st_size != kept.source.st_size || source.st_ctime != kept.source.st_ctime ||
	    source.st_ctim.tv_nsec != kept.source.st_ctim.tv_nsec)
		forget();
	kept.source = source;
	kept.handle = kept.handle ?: open_file_contexts(true);
	if (kept.handle)
		selabel_lookup_raw(kept.handle, &label, path, (int)type);
	pthread_mutex_unlock(&kept.lock);
	return label;
}

static void label_new(const char *path, const char *handle, mode_t type)
{
	char *wanted = look_up(path, type), *present = NULL;

	if (wanted && getfilecon_raw(handle, &present) > 0 && strcmp(wanted, present) != 0 &&
	    setfilecon_raw(handle, wanted) && errno != ENOTSUP)
		log_warning("cannot give a new file the label %s: %m", wanted);
	freecon(wanted);
	freecon(present);
}

void restorecon_new(const char *path, const char *handle, mode_t type)
{
	if (propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return;
	pthread_rwlock_rdlock(&in_library);
	label_new(path, handle, type);
	pthread_rwlock_unlock(&in_library);
}
