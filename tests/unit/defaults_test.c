// SPDX-License-Identifier: MIT
/* Where the default values come from, and in what order. */
#include "parse/props/defaults.h"

#include "lib/parsing.h"

static struct diag quiet;
static struct props props;

/* The scratch directory is the root, and holds the boot loader's files. */
static void read_defaults(const char *scratch, const char *settings)
{
	char *string = xasprintf("cmdline_file = %s/cmdline\nbootconfig_file = %s/bootconfig\n%s",
				 scratch, scratch, settings);
	struct config config;

	config_parse(&config, text_of(string), &parsing_diag);
	props_free(&props);
	props = (struct props){ .diag = &quiet, .dialect = config.dialect };
	props.root = config_is_given(&config, "prop_files") ? NULL : ".";
	defaults_read(&props, &config);
	config_free(&config);
	free(string);
}

#define assert_value(name, value) assert_string_equal(props_value(&props, name) ?: "(unset)", value)

static void the_tree_beats_the_command_line_which_beats_bootconfig(void **state)
{
	char *cmdline = xasprintf("quiet androidboot.a=line androidboot.b=line androidboot.bare\n"
				  "androidboot.words=\"x y\"=z androidboot.android_dt_dir=%s/dt\n",
				  (char *)*state);

	put_file("dt/compatible", "android,firmware");
	put_file("dt/name", "android");
	put_file("dt/a", "tree,1");
	put_file("dt/fstab/x", "");
	put_file("cmdline", cmdline);
	put_file("bootconfig", "androidboot.b = \"config\"\nandroidboot.c = \"1\", \"2, 3\"\n"
			       "androidboot.boot_devices = \"x\", \"y\"\nother = \"1\"\n");
	put_file("system/build.prop", "ro.boot.c=file\n");
	read_defaults(*state, "dialect = modern");
	assert_value("ro.boot.a", "tree.1");
	assert_value("ro.boot.b", "line");
	assert_value("ro.boot.c", "1,2, 3");
	assert_value("ro.boot.boot_devices", "x, y");
	assert_value("ro.boot.bare", "");
	assert_value("ro.boot.words", "x y=z");
	assert_value("ro.boot.name", "(unset)");

	put_file("dt/compatible", "other");
	read_defaults(*state, "");
	assert_value("ro.boot.a", "line");
	free(cmdline);
}

static void a_file_replaces_unknown_but_not_the_boot_loaders_word(void **state)
{
	put_file("cmdline", "androidboot.hardware=pi androidboot.serialno=7");
	put_file("default.prop", "ro.hardware=file\nro.baseband=file\n");
	read_defaults(*state, "");
	assert_props(&props, "ro.baseband=file\nro.boot.hardware=pi\nro.boot.serialno=7\n"
			     "ro.bootloader=unknown\nro.bootmode=unknown\nro.hardware=pi\n"
			     "ro.revision=0\nro.serialno=7\n");
}

static void classic_reads_four_files_but_two_only_at_times(void **state)
{
	put_file("default.prop", "ro.debuggable=1\nro.first=root\nlast=root\n");
	put_file("system/build.prop", "ro.first=build\nlast=build\n");
	put_file("system/default.prop", "ro.first=system\nlast=system\n");
	put_file("data/local.prop", "ro.first=local\nlast=local\n");
	read_defaults(*state, "");
	assert_value("ro.first", "root");
	assert_value("last", "local");

	put_file("cmdline", "androidboot.mode=charger");
	read_defaults(*state, "");
	assert_value("ro.first", "build");
	assert_value("last", "system");
}

static void modern_lets_the_last_partition_win_but_not_the_local_file(void **state)
{
	put_file("default.prop", "classic=1\n");
	put_file("prop.default", "recovery=1\n");
	put_file("system/build.prop", "ro.a=system\nro.b=system\nro.debuggable=1\n");
	put_file("vendor/build.prop", "ro.a=vendor\nro.b=vendor\n");
	put_file("product/etc/build.prop", "ro.b=product\n");
	put_file("product/build.prop", "hidden=1\n");
	put_file("odm/build.prop", "ro.odm.build.version.sdk=28\nold=1\n");
	put_file("system_ext/build.prop", "ro.system_ext.build.version.sdk=31\nmisplaced=1\n");
	put_file("data/local.prop", "ro.a=local\nlocal=1\n");
	read_defaults(*state, "dialect = modern");
	assert_value("ro.a", "vendor");
	assert_value("ro.b", "product");
	assert_value("old", "1");
	assert_value("local", "1");
	assert_value("classic", "(unset)");
	assert_value("recovery", "(unset)");
	assert_value("hidden", "(unset)");
	assert_value("misplaced", "(unset)");

	put_file("system/bin/recovery", "");
	read_defaults(*state, "dialect = modern");
	assert_value("recovery", "1");
}

static void modern_derives_what_is_unset(void **state)
{
	put_file("cmdline", "androidboot.vbmeta.digest=0123456789");
	put_file("system/build.prop",
		 "ro.product.name=own\nro.product.odm.name=odm\nro.product.system.brand=system\n"
		 "ro.product.vendor.brand=vendor\nro.build.legacy.id=AB1\nro.build.type=user\n"
		 "ro.vendor.product.cpu.abilist64=arm64\nro.vendor.product.cpu.abilist32=arm\n"
		 "ro.product.first_api_level=36\nro.debuggable=1\npersist.sys.usb.config=mtp\n");
	read_defaults(*state, "dialect = modern");
	assert_value("ro.product.brand", "vendor");
	assert_value("ro.product.model", "(unset)");
	assert_value("ro.build.fingerprint",
		     "vendor/own/unknown:unknown/AB1.01234567/unknown:user/unknown");
	assert_value("ro.build.legacy.fingerprint",
		     "vendor/own/unknown:unknown/AB1/unknown:user/unknown");
	assert_value("ro.product.cpu.abilist", "arm64,arm");
	assert_value("ro.vendor.api_level", "202504");
	assert_value("persist.sys.usb.config", "mtp,adb");

	put_file("vendor/build.prop", "ro.product.property_source_order=system,vendor\n"
				      "ro.board.first_api_level=30\nro.board.api_level=33\n");
	read_defaults(*state, "dialect = modern");
	assert_value("ro.product.brand", "system");
	assert_value("ro.vendor.api_level", "33");

	put_file("vendor/build.prop", "ro.product.property_source_order=system,oem\n");
	read_defaults(*state, "dialect = modern");
	assert_value("ro.product.brand", "vendor");

	read_defaults(*state, "");
	assert_value("ro.build.fingerprint", "(unset)");
}

static void a_later_directory_hides_a_file_of_the_same_name(void **state)
{
	const char *scratch = *state;
	char *settings = xasprintf("prop_files = %s/lib %s/none %s/etc %s/one", scratch, scratch,
				   scratch, scratch);

	put_file("lib/b.prop", "last=b\nro.first=b\n");
	put_file("lib/a.prop", "last=a\nro.first=a\n");
	put_file("lib/c.prop", "hidden=1\n");
	put_file("etc/c.prop", "own=1\n");
	put_file("etc/c.prop~", "backup=1\n");
	put_file("one", "own=2\n");
	read_defaults(scratch, settings);
	assert_value("ro.first", "a");
	assert_value("last", "b");
	assert_value("own", "2");
	assert_value("hidden", "(unset)");
	assert_value("backup", "(unset)");
	free(settings);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scratch_test(the_tree_beats_the_command_line_which_beats_bootconfig),
		scratch_test(a_file_replaces_unknown_but_not_the_boot_loaders_word),
		scratch_test(classic_reads_four_files_but_two_only_at_times),
		scratch_test(modern_lets_the_last_partition_win_but_not_the_local_file),
		scratch_test(modern_derives_what_is_unset),
		scratch_test(a_later_directory_hides_a_file_of_the_same_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
