// SPDX-License-Identifier: MIT
/* Threads that were written for bionic have small stacks. */
#include <cutils/properties.h>
#include <pthread.h>

#include "lib/common.h"

#define STACK_SIZE (256 << 10)
#define PAINT 0xa5

static char value[SYSPROPS_VALUE_SIZE];
static size_t longest;

static void on_value(void *cookie, const char *name, const char *text, uint32_t serial)
{
	(void)cookie, (void)name, (void)serial;
	longest = strlen(text) > longest ? strlen(text) : longest;
}

static void on_info(const prop_info *info, void *cookie)
{
	__system_property_read_callback(info, on_value, cookie);
}

static void on_pair(const char *name, const char *text, void *cookie)
{
	on_value(cookie, name, text, 0);
}

static int on_property(const struct sysprops_property *property, void *cookie)
{
	on_value(cookie, property->name, property->value, 0);
	return 0;
}

static void call_androids(void)
{
	const prop_info *info = __system_property_find("test.a");
	uint32_t serial;

	must(!__system_property_foreach(on_info, NULL) && !property_list(on_pair, NULL));
	must(!property_set("test.a", "2") && !__system_property_update((prop_info *)info, "1", 1));
	__system_property_add("test.added", 10, "1", 1);
	must(__system_property_find_nth(1) && __system_property_read(info, NULL, value));
	must(property_get_int64("test.a", 0) && property_get_bool("test.a", 0));
	must(__system_property_wait(info, 0, &serial, NULL) && !__system_properties_init());
}

static void call_ours(void)
{
	static struct sysprops_change changes[200];
	static struct sysprops_explanation about;
	static int results[200];
	struct sysprops_stream *stream;
	struct sysprops_event event;
	uint64_t serial = 0;

	for (int i = 0; i < 200; i++)
		changes[i] = (struct sysprops_change){ .name = "test.a", .value = "1" };
	must(!sysprops_watch((const char *[]){ "test.", "sys." }, 2, 0, &stream));
	must(!sysprops_set_many(changes, 200, results) && !sysprops_stream_next(stream, &event, 0));
	sysprops_stream_close(stream);
	must(!sysprops_foreach(on_property, NULL));
	must(!sysprops_wait("test.a", &serial, 0) && !sysprops_wait_value("test.a", "1", 0));
	must(!sysprops_transact(changes, 1, NULL, NULL));
	must(!sysprops_explain("test.a", &about, sizeof(about)));
}

static void call_get_double(void)
{
	must(!sysprops_get_double("test.a", &(double){ 0 }));
}

/* musl's takes 8 KiB. */
static void call_strtod(void)
{
	must(strtod("1", NULL) > 0);
}

struct trial {
	void (*calls)(void);
	unsigned char *stack;
	size_t used;
};

/* The first round binds libc's symbols and sets up malloc(), which is not the library's stack. */
static void *measure(void *cookie)
{
	struct trial *trial = cookie;
	volatile unsigned char *top = __builtin_frame_address(0), *at;

	trial->calls();
	for (at = trial->stack; at < top - 512; at++)
		*at = PAINT;
	trial->calls();
	for (at = trial->stack; *at == PAINT;)
		at++;
	trial->used = top - at;
	return NULL;
}

static size_t stack_used_by(void (*calls)(void))
{
	struct trial trial = { calls, shared_memory(STACK_SIZE), 0 };
	pthread_attr_t attributes;
	pthread_t thread;

	must(!pthread_attr_init(&attributes) &&
	     !pthread_attr_setstack(&attributes, trial.stack, STACK_SIZE));
	must(!pthread_create(&thread, &attributes, measure, &trial) && !pthread_join(thread, NULL));
	return trial.used;
}

TEST(no_call_takes_more_than_4_kib_for_short_values)
{
	fresh_store();
	must(!sysprops_set("test.a", "1") && !sysprops_set("ro.test.a", repeated('v', 255)));
	must(!sysprops_set("test.b", repeated('v', 255)));
	EXPECT_GE(4096, stack_used_by(call_androids));
	EXPECT_GE(4096, stack_used_by(call_ours));
	EXPECT_GE(4096 + stack_used_by(call_strtod), stack_used_by(call_get_double));
	EXPECT_EQ(255, longest);
}

TEST(a_listing_of_long_values_fits_in_12_kib)
{
	fresh_store();
	must(!sysprops_set("test.a", "1") && !sysprops_set("test.b", repeated('v', 8192)));
	EXPECT_GE(12288, stack_used_by(call_androids));
	EXPECT_GE(12288, stack_used_by(call_ours));
	EXPECT_EQ(8192, longest);
}

TEST(a_wait_for_a_value_tells_long_ones_apart)
{
	fresh_store();
	must(!sysprops_set("test.a", repeated('v', 300)));
	EXPECT_EQ(0, sysprops_wait_value("test.a", repeated('v', 300), 0));
	EXPECT_EQ(0, sysprops_wait_value("test.a", NULL, 0));
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait_value("test.a", repeated('v', 255), 0));
	EXPECT_EQ(-ETIMEDOUT, sysprops_wait_value("test.a", "", 0));
}

TEST_HARNESS_MAIN
