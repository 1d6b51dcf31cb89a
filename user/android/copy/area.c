// SPDX-License-Identifier: MIT
#include "android/copy/area.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "android/copy/file.h"
#include "lib/android_notice.h"
#include "util/alloc.h"

#define MAGIC 0x504f5250
#define MARK 0x73797300
#define MARK_LABELLED 1u
#define SMALLEST_PAGE 4096

#define DIRTY 1u
#define LEN_SHIFT 24
#define COUNTER_MASK 0xffffffu

/* Returns a descriptor or a negative errno, which is -EEXIST if we did not make the file. */
static int open_ours(const char *path, struct area_header *header, size_t *size)
{
	struct stat status;
	int fd;

	if (lstat(path, &status))
		return -errno;
	if (!S_ISREG(status.st_mode) || status.st_uid || status.st_mode & 0022)
		return -EEXIST;
	fd = open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	*size = status.st_size;
	if (read(fd, header, sizeof(*header)) == sizeof(*header) && header->magic == MAGIC &&
	    (header->mark & ~MARK_LABELLED) == MARK)
		return fd;
	close(fd);
	return -EEXIST;
}

/* A bind mount outlasts the name. The size stays, or readers would get SIGBUS. */
int area_discard(const char *path)
{
	struct area_header header = {};
	size_t size = 0;
	int fd = open_ours(path, &header, &size), error;

	if (fd < 0)
		return fd == -ENOENT ? 0 : fd;
	error = unlink(path) ? -errno : 0;
	fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, (off_t)size);
	close(fd);
	return error;
}

static struct area_header header_for(const struct area_plan *plan)
{
	return (struct area_header){ .count = plan->format->first_count,
				     .magic = MAGIC,
				     .version = plan->format->version,
				     .mark = MARK | (plan->label ? MARK_LABELLED : 0),
				     .store_id = plan->store_id };
}

/* A file of this store has had no other writer, and has not been through a power cut. */
static int open_fitting(const char *path, const struct area_plan *plan, size_t *size)
{
	struct area_header wanted = header_for(plan), found = {};
	int fd = open_ours(path, &found, size);

	if (fd < 0)
		return fd;
	if (found.version == wanted.version && found.mark == wanted.mark &&
	    found.store_id == wanted.store_id &&
	    (plan->size_fixed ? *size == plan->size : *size >= SMALLEST_PAGE) &&
	    (!plan->label || plan->label_optional || file_has_label(fd, plan->label)))
		return fd;
	close(fd);
	return -ESTALE;
}

static int make_file(const char *path, const struct area_plan *plan)
{
	struct area_header header = header_for(plan);
	struct file_plan file = { plan->label, plan->label_optional, &header, sizeof(header),
				  plan->size };

	return area_discard(path) ?: file_replace(path, &file);
}

int area_open(struct area **result, const char *path, const struct area_plan *plan)
{
	struct area *area;
	size_t size = 0;
	void *mapping;
	int fd = open_fitting(path, plan, &size), error;

	*result = NULL;
	if (fd == -ENOENT || fd == -ESTALE)
		fd = make_file(path, plan) ?: open_fitting(path, plan, &size);
	if (fd < 0)
		return fd;
	mapping = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	error = -errno;
	close(fd);
	if (mapping == MAP_FAILED)
		return error;

	area = xcalloc(1, sizeof(*area));
	*area = (struct area){
		.format = plan->format, .path = xstrdup(path), .header = mapping, .size = size
	};
	error = area->format->adopt(area);
	if (error)
		area_close(area);
	else
		*result = area;
	return error;
}

void area_close(void *cookie)
{
	struct area *area = cookie;

	if (!area)
		return;
	munmap(area->header, area->size);
	map_free(&area->names, NULL);
	free(area->path);
	free(area);
}

/* It keeps no descriptor, since a policy may have more labels than a process has of those. */
int area_reserve(struct area *area, size_t from, size_t to)
{
	int fd, error;

	if (to > area->size)
		return -EFBIG;
	if ((from - 1) / SMALLEST_PAGE == (to - 1) / SMALLEST_PAGE)
		return 0;
	fd = open(area->path, O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	error = fallocate(fd, 0, (off_t)from, (off_t)(to - from)) ? -errno : 0;
	close(fd);
	return error == -EOPNOTSUPP ? 0 : error;
}

static void publish(uint32_t *word, uint32_t value)
{
	area_store(word, value);
	syscall(SYS_futex, word, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}

void area_announce(struct area *area)
{
	publish(&area->header->serial, area->header->serial + 1);
}

const char *area_short_value(const char *value)
{
	return strlen(value) < PROP_VALUE_MAX ? value : SYSPROPS_LONG_VALUE_NOTICE;
}

bool area_value_is(const struct area_value *value, const char *text)
{
	return !strcmp(value->text, area_short_value(text));
}

/* Pads with NULs, so that nothing of an earlier value is left. Returns the length, in its place. */
static uint32_t write_text(struct area_value *value, const char *text)
{
	const char *fitting = area_short_value(text);
	size_t len = strlen(fitting);

	memcpy(value->text, fitting, len + 1);
	memset(value->text + len, 0, sizeof(value->text) - len);
	return len << LEN_SHIFT;
}

void area_value_init(struct area_value *value, const char *text)
{
	value->serial = write_text(value, text);
}

static void finish_update(struct area *area, struct area_value *value, const char *text)
{
	uint32_t len = write_text(value, text);

	publish(&value->serial, len | ((value->serial + 1) & COUNTER_MASK));
	__atomic_thread_fence(__ATOMIC_RELEASE);
	memset(area->backup, 0, PROP_VALUE_MAX);
}

void area_value_update(struct area *area, struct area_value *value, const char *text)
{
	memcpy(area->backup, value->text, PROP_VALUE_MAX);
	area_store(&value->serial, value->serial | DIRTY);
	__atomic_thread_fence(__ATOMIC_RELEASE);
	finish_update(area, value, text);
}

/* Android 8.1 and older sleep for as long as a record is dirty. */
void area_value_mend(struct area *area, struct area_value *value)
{
	if (value->serial & DIRTY)
		finish_update(area, value, area->backup);
}
