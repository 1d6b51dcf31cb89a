// SPDX-License-Identifier: MIT
/* reads AREA COUNT SUFFIX: on the host, the library over a copy of an area that the module built. */

#include <err.h>
#include <sys/system_properties.h>

#include "lib/android_info.h"
#include "lib/area.h"
#include "lib/floor.h"
#include "lib/measure.h"

#define PICKS 65536
#define ROUNDS 101
#define LISTINGS 20

static struct workload workload;
static unsigned int *picks;
static char value[SYSPROPS_VALUE_SIZE];

static void get_ours(void *names)
{
	for (size_t i = 0; i < PICKS; i++)
		sysprops_get(((char **)names)[picks[i]], value, sizeof(value), NULL);
}

static void get_floor(void *names)
{
	for (size_t i = 0; i < PICKS; i++)
		floor_get(((char **)names)[picks[i]], value, sizeof(value));
}

static void read_ours(void *handles)
{
	for (size_t i = 0; i < PICKS; i++)
		sysprops_read((struct sysprops_handle *)handles + picks[i], value, sizeof(value),
			      NULL);
}

static void read_floor(void *handles)
{
	for (size_t i = 0; i < PICKS; i++)
		floor_read((struct floor_handle *)handles + picks[i], value, sizeof(value));
}

static int add_lengths(const struct sysprops_property *property, void *total)
{
	*(size_t *)total += property->name_len + property->value_len;
	return 0;
}

struct lister {
	int (*foreach)(sysprops_visit_fn *visit, void *cookie);
	size_t total;
};

static void list(void *cookie)
{
	struct lister *lister = cookie;

	for (int i = 0; i < LISTINGS; i++)
		lister->foreach(add_lengths, &lister->total);
}

static void compare_gets(const char *name, const char *suffix, char **names)
{
	struct contestant gets[] = { { get_ours, names, PICKS, 0 },
				     { get_floor, names, PICKS, 0 } };

	measure(gets, ARRAY_SIZE(gets), ROUNDS);
	report(name, suffix, gets[0].ns, gets[1].ns, "ns");
}

static void compare_handles(void)
{
	struct sysprops_handle handles[WORKLOAD_SIZE];
	struct floor_handle floor_handles[WORKLOAD_SIZE];
	struct contestant reads[] = {
		{ read_ours, handles, PICKS, 0 },
		{ read_floor, floor_handles, PICKS, 0 },
	};

	for (size_t i = 0; i < WORKLOAD_SIZE; i++) {
		handles[i] = (struct sysprops_handle)SYSPROPS_HANDLE(workload.names.items[i]);
		floor_handles[i] = floor_find(workload.names.items[i]);
	}
	measure(reads, ARRAY_SIZE(reads), ROUNDS);
	report("read_handle", "", reads[0].ns, reads[1].ns, "ns");
}

static void compare_listings(void)
{
	struct lister listers[] = {
		{ sysprops_foreach, 0 },
		{ floor_foreach, 0 },
		{ floor_foreach_copying, 0 },
	};
	struct contestant lists[ARRAY_SIZE(listers)];

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		lists[i] = (struct contestant){ list, &listers[i], LISTINGS, 0 };
	measure(lists, ARRAY_SIZE(lists), ROUNDS);
	if (listers[0].total != listers[1].total)
		errx(1, "the area does not hold the workload");
	report("foreach", "", lists[0].ns, lists[1].ns, "ns");
	report("foreach_copying", "", lists[0].ns, lists[2].ns, "ns");
}

static uint32_t serials;

static void serial_ours(void *infos)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < PICKS; i++)
		sum += __system_property_serial(((const struct prop_info **)infos)[picks[i]]);
	serials += sum;
}

/* A call, as bionic's is. */
static __attribute__((noipa)) uint32_t load_stamp(const struct prop_info *info)
{
	const struct sysprops_record *record = info->handle.record;

	return __atomic_load_n(&record->stamp, __ATOMIC_ACQUIRE);
}

static void serial_floor(void *infos)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < PICKS; i++)
		sum += load_stamp(((const struct prop_info **)infos)[picks[i]]);
	serials += sum;
}

static void add_first_bytes(void *total, const char *name, const char *text, uint32_t serial)
{
	(void)serial;
	*(size_t *)total += name[0] + text[0];
}

static void read_each(const struct prop_info *info, void *total)
{
	__system_property_read_callback(info, add_first_bytes, total);
}

static void list_android(void *total)
{
	for (int i = 0; i < LISTINGS; i++)
		__system_property_foreach(read_each, total);
}

static void compare_android(void)
{
	const struct prop_info *infos[WORKLOAD_SIZE];
	struct lister native = { sysprops_foreach, 0 };
	size_t total = 0;
	struct contestant reads[] = { { serial_ours, infos, PICKS, 0 },
				      { serial_floor, infos, PICKS, 0 } };
	struct contestant lists[] = { { list_android, &total, LISTINGS, 0 },
				      { list, &native, LISTINGS, 0 } };

	for (size_t i = 0; i < WORKLOAD_SIZE; i++) {
		infos[i] = __system_property_find(workload.names.items[i]);
		__system_property_serial(infos[i]);
	}
	measure(reads, ARRAY_SIZE(reads), ROUNDS);
	report("android_serial", "", reads[0].ns, reads[1].ns, "ns");
	measure(lists, ARRAY_SIZE(lists), ROUNDS);
	report("android_foreach", "", lists[0].ns, lists[1].ns, "ns");
}

static void get_bools(void *names)
{
	bool flag;

	for (size_t i = 0; i < PICKS; i++)
		sysprops_get_bool(((char **)names)[picks[i]], &flag);
}

static void get_ints(void *names)
{
	int64_t number;

	for (size_t i = 0; i < PICKS; i++)
		sysprops_get_int(((char **)names)[picks[i]], &number);
}

static int try_bool(const char *name)
{
	return sysprops_get_bool(name, &(bool){ false });
}

static int try_int(const char *name)
{
	return sysprops_get_int(name, &(int64_t){ 0 });
}

/* Against a plain get, of only those names whose values are of the type. */
static void compare_typed(const char *row, void (*get)(void *names), int (*try)(const char *name))
{
	char *names[WORKLOAD_SIZE];
	struct contestant gets[] = { { get, names, PICKS, 0 }, { get_ours, names, PICKS, 0 } };

	for (size_t i = 0, next = 0; i < WORKLOAD_SIZE; next++)
		if (!try(workload.names.items[next % WORKLOAD_SIZE]))
			names[i++] = workload.names.items[next % WORKLOAD_SIZE];
	measure(gets, ARRAY_SIZE(gets), ROUNDS);
	report(row, "", gets[0].ns, gets[1].ns, "ns");
}

int main(int argc, char **argv)
{
	const struct sysprops_area_header *area;
	struct strings absent = {};

	if (argc != 4)
		errx(2, "usage: reads AREA COUNT SUFFIX");
	must(sysprops_use_device(argv[1]), argv[1]);
	workload_load(&workload, atoi(argv[2]));
	must(sysprops_get_area(&area), argv[1]);
	floor_build(&workload, area->index[area->epoch & 1].key);
	picks = workload_picks(PICKS, workload.names.count);

	for (size_t i = 0; i < workload.names.count; i++) {
		const char *name = workload.names.items[i];

		must(sysprops_get(name, value, sizeof(value), NULL), name);
		if (strcmp(value, workload.values.items[i]))
			errx(1, "%s has the wrong value", name);
		strings_take(&absent, xasprintf("%s@", name));
	}

	compare_gets("get_hit", argv[3], workload.names.items);
	compare_gets("get_miss", argv[3], absent.items);
	if (!*argv[3]) {
		compare_handles();
		compare_listings();
		compare_android();
		compare_typed("get_bool", get_bools, try_bool);
		compare_typed("get_int", get_ints, try_int);
	}
	return 0;
}
