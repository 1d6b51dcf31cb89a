// SPDX-License-Identifier: MIT
/* Each release's files, their order and its rules, as android_version picks them. */
#include <unistd.h>

#include "lib/parsing.h"
#include "parse/props/defaults.h"
#include "parse/root.h"
#include "parse/sources.h"

static struct config config;
static struct props props;

static void read_as(const char *version, struct diag *diag)
{
	char *settings = xasprintf("android_version = %s\ncmdline_file = off\n", version);

	config_free(&config);
	config_parse(&config, text_of(settings), &parsing_diag);
	props_free(&props);
	props = (struct props){ .diag = diag, .dialect = config.dialect, .root = "." };
	defaults_read(&props, &config);
	free(settings);
}

static const char *value_in(const char *version, const char *name)
{
	static struct diag quiet;

	read_as(version, &quiet);
	return props_value(&props, name) ?: "(unset)";
}

/* Each file sets a name of its own, so the order of those names is the order of reading. */
static void assert_order(const char *version, const char *expected)
{
	char *wanted = xstrdup(expected);
	struct buffer order = {};
	struct prop_list list;

	value_in(version, "x");
	list = props_by_order(&props);
	array_for_each(prop, &list)
		if (!strncmp((*prop)->name, "ro.file.", strlen("ro.file.")))
			buffer_printf(&order, "%s%s", order.len ? " " : "", prop_value(*prop));
	for (char *at = wanted; (at = strchr(at, '\n'));)
		*at = ' ';
	assert_string_equal(buffer_string(&order), wanted);
	free(wanted);
	buffer_free(&order);
	free(list.items);
}

static void put_files(const char *paths)
{
	char *copy = xstrdup(paths), *rest = copy, *path;

	for (int i = 0; (path = strsep(&rest, "\n ")); i++) {
		char *line = xasprintf("ro.file.%d=%s\n", i, path);

		put_file(path, line);
		free(line);
	}
	free(copy);
}

static void each_release_reads_its_own_files_in_its_own_order(void **state)
{
	(void)state;
	put_files("default.prop system/build.prop system/default.prop system/etc/prop.default\n"
		  "vendor/default.prop vendor/build.prop odm/default.prop odm/build.prop\n"
		  "odm/etc/build.prop product/build.prop product_services/build.prop\n"
		  "system_ext/build.prop system_dlkm/etc/build.prop factory/factory.prop");
	assert_order("4.4", "default.prop system/build.prop system/default.prop");
	assert_order("5.0.2",
		     "default.prop system/build.prop system/default.prop factory/factory.prop");
	assert_order("5.1", "default.prop system/build.prop system/default.prop vendor/build.prop\n"
			    "factory/factory.prop");
	assert_order("6", "default.prop system/build.prop vendor/build.prop factory/factory.prop");
	assert_order("7.1",
		     "default.prop system/build.prop vendor/build.prop factory/factory.prop");
	assert_order("8",
		     "system/etc/prop.default odm/default.prop vendor/default.prop\n"
		     "system/build.prop odm/build.prop vendor/build.prop factory/factory.prop");
	assert_order("9", "system/etc/prop.default product/build.prop odm/default.prop\n"
			  "vendor/default.prop system/build.prop odm/build.prop vendor/build.prop\n"
			  "factory/factory.prop");
	assert_order("10", "system/etc/prop.default system/build.prop vendor/default.prop\n"
			   "vendor/build.prop odm/etc/build.prop product/build.prop\n"
			   "product_services/build.prop factory/factory.prop");
	assert_order("12", "system/build.prop system_ext/build.prop vendor/default.prop\n"
			   "vendor/build.prop odm/etc/build.prop product/build.prop");
	assert_order("13",
		     "system/build.prop system_ext/build.prop system_dlkm/etc/build.prop\n"
		     "vendor/default.prop vendor/build.prop odm/etc/build.prop product/build.prop");

	put_file("vendor/etc/selinux/plat_sepolicy_vers.txt", "28.0\n");
	unlink("system/etc/prop.default");
	assert_order("11",
		     "default.prop system/build.prop system_ext/build.prop vendor/default.prop\n"
		     "vendor/build.prop odm/default.prop odm/build.prop product/build.prop\n"
		     "factory/factory.prop");
}

static void the_last_ro_value_wins_from_10(void **state)
{
	(void)state;
	put_file("system/build.prop", "ro.a=system\n");
	put_file("vendor/build.prop", "ro.a=vendor\n");
	put_file("factory/factory.prop", "ro.b=1\nb=1\n");
	assert_string_equal(value_in("9", "ro.a"), "system");
	assert_string_equal(value_in("10", "ro.a"), "vendor");
	assert_string_equal(value_in("10", "ro.b"), "1");
	assert_string_equal(value_in("10", "b"), "(unset)");
}

static void imports_came_in_5_and_their_expansion_in_10(void **state)
{
	(void)state;
	put_file("system/build.prop", "import /plain\nimport /${ro.hardware}\n");
	put_file("plain", "plain=1\n");
	put_file("unknown", "expanded=1\n");
	assert_string_equal(value_in("4", "plain"), "(unset)");
	assert_string_equal(value_in("10", "expanded"), "1");
	read_as("9", &parsing_diag);
	assert_non_null(props_value(&props, "plain"));
	assert_null(props_value(&props, "expanded"));
	assert_messages(
		"./system/build.prop:2: warning: import of /${ro.hardware} skipped: Android 9 expands nothing in the path\n");
}

static void each_release_derives_its_own_values(void **state)
{
	(void)state;
	put_file("default.prop", "ro.debuggable=1\n");
	put_file(
		"system/build.prop",
		"ro.product.name=n\nro.build.version.release=R\nro.build.version.release_or_codename=C\n"
		"ro.product.build.16k_page.enabled=true\nro.boot.hardware.cpu.pagesize=16384\n"
		"ro.product.first_api_level=35\nro.board.api_level=33\n");
	assert_string_equal(value_in("7", "persist.sys.usb.config"), "(unset)");
	assert_string_equal(value_in("8", "persist.sys.usb.config"), "adb");
	assert_string_equal(value_in("9", "ro.build.fingerprint"), "(unset)");
	assert_string_equal(value_in("11", "ro.build.fingerprint"),
			    "unknown/n/unknown:R/unknown/unknown:unknown/unknown");
	assert_string_equal(value_in("14", "ro.build.fingerprint"),
			    "unknown/n/unknown:C/unknown/unknown:unknown/unknown");
	assert_string_equal(value_in("15", "ro.build.fingerprint"),
			    "unknown/n_16kb/unknown:C/unknown/unknown:unknown/unknown");
	assert_string_equal(value_in("12", "ro.vendor.api_level"), "(unset)");
	assert_string_equal(value_in("13", "ro.vendor.api_level"), "33");
	assert_string_equal(value_in("15", "ro.vendor.api_level"), "202404");

	put_file("vendor/build.prop",
		 "persist.sys.usb.config=mtp\nro.boot.hardware.cpu.pagesize=4096\n");
	assert_string_equal(value_in("9", "persist.sys.usb.config"), "mtp");
	assert_string_equal(value_in("10", "persist.sys.usb.config"), "mtp,adb");
	assert_null(strstr(value_in("15", "ro.build.fingerprint"), "_16kb"));
}

static void assert_contexts(const char *version, const char *expected)
{
	struct strings paths = {};
	struct buffer names = {};

	value_in(version, "x");
	sources_list(&config, SOURCE_CONTEXTS, ".", &paths, &parsing_diag);
	array_for_each(path, &paths)
		buffer_printf(&names, "%.*s ", (int)strcspn(strrchr(*path, '/') + 1, "_"),
			      strrchr(*path, '/') + 1);
	assert_string_equal(buffer_string(&names), expected);
	buffer_free(&names);
	strings_free(&paths);
}

static void each_release_has_its_own_contexts(void **state)
{
	(void)state;
	put_files("property_contexts plat_property_contexts odm/etc/selinux/odm_property_contexts\n"
		  "vendor/etc/selinux/nonplat_property_contexts");
	assert_contexts("7", "property ");
	assert_contexts("8", "plat nonplat ");
	assert_contexts("12", "plat nonplat odm ");
	assert_contexts("13", "plat odm ");
	put_files("vendor/etc/selinux/vendor_property_contexts");
	assert_contexts("8", "plat nonplat ");
	assert_contexts("9", "plat vendor ");
}

static void assert_found(const char *path, const char *expected)
{
	char *found = root_follow(".", path);

	assert_string_equal(found, expected);
	free(found);
}

static void links_stay_inside_a_tree(void **state)
{
	(void)state;
	put_files("system/vendor/build.prop");
	assert_int_equal(symlink("/system/vendor", "vendor"), 0);
	assert_int_equal(symlink("../../../etc", "system/out"), 0);
	assert_int_equal(symlink("/etc", "system/absolute"), 0);
	assert_int_equal(symlink("loop", "loop"), 0);
	assert_order("6", "system/vendor/build.prop");
	assert_found("/system/out/passwd", "./etc/passwd");
	assert_found("/system/absolute/passwd", "./etc/passwd");
	assert_false(root_has(".", "/loop"));
}

static void a_firmware_dump_counts_as_a_tree(void **state)
{
	(void)state;
	put_files(
		"system/system/build.prop system/init.environ.rc boot/ramdisk/default.prop vendor/x");
	assert_found("/system/build.prop", "./system/system/build.prop");
	assert_found("/init.environ.rc", "./system/init.environ.rc");
	assert_found("/default.prop", "./boot/ramdisk/default.prop");
	assert_found("/vendor/x", "./vendor/x");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scratch_test(each_release_reads_its_own_files_in_its_own_order),
		scratch_test(the_last_ro_value_wins_from_10),
		scratch_test(imports_came_in_5_and_their_expansion_in_10),
		scratch_test(each_release_derives_its_own_values),
		scratch_test(each_release_has_its_own_contexts),
		scratch_test(links_stay_inside_a_tree),
		scratch_test(a_firmware_dump_counts_as_a_tree),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
