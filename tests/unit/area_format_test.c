// SPDX-License-Identifier: MIT
/* Version 1 of the area, written out number by number, which every later library must read. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sysprops.h>
#include <unistd.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define KEY 0x0123456789abcdefULL

static void the_hash_is_as_released(void **state)
{
	static const struct {
		const char *name;
		uint64_t hash;
	} known[] = {
		{ "", 0x328a8a837477333cULL },
		{ "a", 0x4093ff5c0f3e235dULL },
		{ "ro.a.bc", 0xffc734059077833fULL },
		{ "ro.a.bcd", 0x8d6754e18cf02ec5ULL },
		{ "ro.product.model", 0x46162f14575a21abULL },
		{ "ro.product.device", 0x51d68d3d48d03446ULL },
		{ "persist.sys.a.name.of.32.bytes..", 0x0926bbc523503a12ULL },
		{ "ro.vendor.build.version.incremental", 0x6015751d4c05ed22ULL },
	};

	(void)state;
	for (size_t i = 0; i < COUNT(known); i++)
		assert_int_equal(sysprops_hash(KEY, known[i].name, strlen(known[i].name)),
				 known[i].hash);
}

static const struct {
	uint32_t offset;
	uint64_t word;
} words[] = {
	{ 0, 0x0000000153505250 }, /* version, magic */
	{ 8, 0x0000080000000003 }, /* directory, epoch */
	{ 32, KEY }, /* the second index */
	{ 40, 0x0000000700001000 },
	{ 128, 9 }, /* serial */
	{ 136, 0x0000000400000003 }, /* length of the directory, count */
	{ 0x800, 0x0000000000002000 }, /* the directory, with a gap */
	{ 0x808, 0x0000202000003000 },
	{ 0x1000, 0x7cffcb0400003000 }, /* the slot of secret */
	{ 0x1028, 0x0000000000000001 }, /* a deleted slot */
	{ 0x1030, 0xd94be14200002000 }, /* the slot of ro.a */
	{ 0x1038, 0x0f48258a00002020 }, /* the slot of sys.b */
	{ 0x2000, 0xff0000000000000e }, /* serial 7, side 0 */
	{ 0x2008, 0x0004000800000001 },
	{ 0x2010, 0x612e6f72 }, /* ro.a */
	{ 0x2018, 0x31 },
	{ 0x2020, 0xff00000000000013 }, /* serial 9, side 1 */
	{ 0x2028, 0x0005000800020000 },
	{ 0x2030, 0x622e737973 }, /* sys.b */
	{ 0x2040, 0x6e6f },
	{ 0x3000, 0xfefefefefefefefe }, /* a page that may not be read */
};

static int list_one(const struct sysprops_property *property, void *listing)
{
	sprintf(strchr(listing, '\0'), "%s=%s@%d ", property->name, property->value,
		(int)property->serial);
	return 0;
}

static void an_area_as_released_is_read(void **state)
{
	int fd = memfd_create("area", 0);
	char text[64] = "";
	uint64_t serial;

	(void)state;
	assert_int_equal(ftruncate(fd, 192 << 20), 0);
	for (size_t i = 0; i < COUNT(words); i++)
		assert_int_equal(pwrite(fd, &words[i].word, 8, words[i].offset), 8);
	sprintf(text, "/proc/self/fd/%d", fd);
	assert_int_equal(sysprops_use_device(text), 0);

	assert_int_equal(sysprops_get("ro.a", text, sizeof(text), NULL), 1);
	assert_string_equal(text, "1");
	assert_int_equal(sysprops_get("sys.b", text, sizeof(text), NULL), 2);
	assert_string_equal(text, "on");
	assert_int_equal(sysprops_get("secret", text, sizeof(text), NULL), -EACCES);
	assert_int_equal(sysprops_get("unset", text, sizeof(text), NULL), -ENOENT);
	assert_int_equal(sysprops_serial(NULL, &serial), 0);
	assert_int_equal(serial, 9);
	assert_int_equal(sysprops_foreach(list_one, text), 0);
	assert_string_equal(text, "ro.a=1@7 sys.b=on@9 ");
}

static void each_cause_has_a_sentence_of_its_own(void **state)
{
	const char *unknown = sysprops_strerror(EXDEV);
	int known = 0;

	(void)state;
	for (int error = 1; error < 200; error++) {
		const char *sentence = sysprops_strerror(-error);

		assert_ptr_equal(sentence, sysprops_strerror(error));
		known += sentence != unknown;
		for (int other = 0; other < error && sentence != unknown; other++)
			assert_string_not_equal(sentence, sysprops_strerror(other));
	}
	/* 30 of the module's, 3 of the library's and 5 of the system's */
	assert_in_range(known, 38, 200);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_hash_is_as_released),
		cmocka_unit_test(an_area_as_released_is_read),
		cmocka_unit_test(each_cause_has_a_sentence_of_its_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
