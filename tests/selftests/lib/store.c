// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "rule_set.h"
#include "store.h"
#include "support.h"

#define PROPD_PID_FILE "/run/propd.pid"

int load_module(const char *parameters)
{
	int fd = open(MODULE_PATH, O_RDONLY | O_CLOEXEC);
	int err = or_errno(syscall(SYS_finit_module, fd, parameters, 0));

	close(fd);
	return err;
}

int try_to_unload_module(void)
{
	return or_errno(syscall(SYS_delete_module, "sysprops", O_NONBLOCK));
}

/* The last test's children may take a moment to die. */
void no_store(void)
{
	if (!access(PROPD_PID_FILE, F_OK))
		must(!system("guest stop-propd"));
	await(try_to_unload_module() == -ENOENT || access("/sys/module/sysprops", F_OK));
}

void store_without_rules(const char *parameters)
{
	no_store();
	must(!load_module(parameters));
}

void fresh_store_with(const char *parameters)
{
	store_without_rules(parameters);
	must(!load_rules(standard_rules(0)));
}

void fresh_store(void)
{
	fresh_store_with("");
}

const char *smallest_store(void)
{
	return format("max_memory_kib=%d", 64 * getpagesize() / 1024);
}

void store_with_propd(void)
{
	store_without_rules("");
	must(!system("guest start-propd"));
}

int propd_pid(void)
{
	return number_in_file(PROPD_PID_FILE, "");
}

struct sysprops_status_args status(void)
{
	struct sysprops_status_args result;

	must(!sysprops_status(&result, sizeof(result)));
	return result;
}

struct sysprops_explanation explain(const char *name)
{
	struct sysprops_explanation result;

	must(!sysprops_explain(name, &result, sizeof(result)));
	return result;
}

static int add_to_digest(const struct sysprops_property *property, void *digest)
{
	uint64_t hash = sysprops_hash(~property->serial, property->name, property->name_len);

	*(uint64_t *)digest += sysprops_hash(hash, property->value, property->value_len);
	return 0;
}

uint64_t store_digest(void)
{
	struct sysprops_status_args counters = status();
	uint64_t digest;

	/* A refusal is counted, and may have given back spare pages or rebuilt the index. */
	counters.refusals = 0;
	counters.memory = 0;
	counters.bookkeeping = 0;
	digest = sysprops_hash(counters.store_id, (const char *)&counters, sizeof(counters));
	must(!sysprops_foreach(add_to_digest, &digest));
	return digest;
}

static const char *outcome(int len, const char *value)
{
	must(len < 0 ? !*value : (size_t)len == strlen(value));
	return len < 0 ? format("<%s>", errno_name(-len)) : format("%s", value);
}

const char *value_of(const char *name)
{
	char value[SYSPROPS_VALUE_SIZE];

	return outcome(sysprops_get(name, value, sizeof(value), NULL), value);
}

const char *value_through(struct sysprops_handle *handle)
{
	char value[SYSPROPS_VALUE_SIZE];

	return outcome(sysprops_read(handle, value, sizeof(value), NULL), value);
}

int get_result(const char *name)
{
	char value[SYSPROPS_VALUE_SIZE];

	return sysprops_get(name, value, sizeof(value), NULL);
}

uint64_t serial_of(const char *name)
{
	uint64_t serial;

	sysprops_serial(name, &serial);
	return serial;
}

struct tally {
	const char *prefix;
	int count;
};

static int count_one(const struct sysprops_property *property, void *cookie)
{
	struct tally *tally = cookie;

	tally->count += !strncmp(property->name, tally->prefix, strlen(tally->prefix));
	return 0;
}

int count_listed(const char *prefix)
{
	struct tally tally = { .prefix = prefix };

	return sysprops_foreach(count_one, &tally) ?: tally.count;
}

int delete_property(const char *name, const char *unused)
{
	(void)unused;
	return sysprops_delete(name);
}

static int change_numbered(const char *prefix, int count, const char *value)
{
	/* Either may lie in format()'s ring. */
	char *own_prefix = strdup(prefix), *own_value = value ? strdup(value) : NULL;
	int done = 0;

	while (done < count && !CHANGE(format("%s%d", own_prefix, done), .value = own_value,
				       .flags = SYSPROPS_CHANGE_NO_SYNC))
		done++;
	free(own_prefix);
	free(own_value);
	return done;
}

int set_numbered(const char *prefix, int count, const char *value)
{
	return change_numbered(prefix, count, value);
}

int delete_numbered(const char *prefix, int count)
{
	return change_numbered(prefix, count, NULL);
}

struct sysprops_stream *watch(const char *prefix, size_t queue_size)
{
	struct sysprops_stream *stream;

	must(!sysprops_watch(&prefix, 1, queue_size, &stream));
	return stream;
}

struct sysprops_stream *attach(enum sysprops_role role)
{
	struct sysprops_stream *stream;

	must(!sysprops_attach(role, &stream));
	return stream;
}
