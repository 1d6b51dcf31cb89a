// SPDX-License-Identifier: MIT
/* The facts are those of init and libselinux at each release's tag, and are keyed by its SDK. */
#include "parse/release.h"

#include <limits.h>

#include "parse/root.h"
#include "parse/text.h"

#define LATEST UINT_MAX
#define SDK_9 28
#define SDK_10 29
#define SDK_11 30
#define VENDOR_VERSION_FILE "/vendor/etc/selinux/plat_sepolicy_vers.txt"

static const struct release releases[] = {
	{ "4", 4, 14, DIALECT_CLASSIC },  { "5.0", 5, 21, DIALECT_CLASSIC },
	{ "5", 5, 22, DIALECT_CLASSIC },  { "6", 6, 23, DIALECT_CLASSIC },
	{ "7", 7, 24, DIALECT_MODERN },	  { "8", 8, 26, DIALECT_MODERN },
	{ "9", 9, 28, DIALECT_MODERN },	  { "10", 10, 29, DIALECT_MODERN },
	{ "11", 11, 30, DIALECT_MODERN }, { "12", 12, 31, DIALECT_MODERN },
	{ "13", 13, 33, DIALECT_MODERN }, { "14", 14, 34, DIALECT_MODERN },
	{ "15", 15, 35, DIALECT_MODERN }, { "16", 16, 36, DIALECT_MODERN },
};

static const struct release dialects[] = {
	[DIALECT_CLASSIC] = { "classic", 0, 14, DIALECT_CLASSIC },
	[DIALECT_MODERN] = { "modern", 0, 36, DIALECT_MODERN },
};

static const struct {
	unsigned int first_sdk, last_sdk;
	/* It is syntax, all of which both dialects accept. */
	bool is_syntax;
} traits[] = {
	[TRAIT_PROP_IMPORTS] = { 21, LATEST, true },
	[TRAIT_EXPANDED_IMPORTS] = { 29, LATEST, true },
	[TRAIT_LAST_RO_WINS] = { 29, LATEST, false },
	[TRAIT_DERIVED_PRODUCT] = { 29, LATEST, false },
	[TRAIT_PRODUCT_SERVICES] = { 29, 29, false },
	[TRAIT_USB_NONE_IS_EMPTY] = { 30, LATEST, false },
	[TRAIT_DERIVED_ID_AND_ABIS] = { 31, LATEST, false },
	[TRAIT_VENDOR_API_LEVEL] = { 33, LATEST, false },
	[TRAIT_DATED_API_LEVEL] = { 35, LATEST, false },
	[TRAIT_16K_FINGERPRINT] = { 35, LATEST, false },
	[TRAIT_PAGE_SIZE] = { 36, LATEST, false },
};

static const struct release_file prop_files[] = {
	{ 0, 20, .paths = { "/default.prop" }, .when = WHEN_NOT_CHARGING },
	{ 21, 25, .paths = { "/default.prop" } },
	{ 26, 30, .paths = { "/system/etc/prop.default", "/prop.default", "/default.prop" } },
	{ 28, 28, .paths = { "/product/build.prop" } },
	{ 26, 28, .paths = { "/odm/default.prop" } },
	{ 26, 28, .paths = { "/vendor/default.prop" }, .then_usb = true },
	{ 31, LATEST, .paths = { "/prop.default" }, .when = WHEN_RECOVERY },
	{ 31, LATEST, .paths = { "/second_stage_resources/system/etc/ramdisk/build.prop" } },
	{ 0, LATEST, .paths = { "/system/build.prop" } },
	{ 0, 22, .paths = { "/system/default.prop" } },
	{ 26, 28, .paths = { "/odm/build.prop" } },
	{ 30, 30, .paths = { "/system_ext/build.prop" } },
	{ 31, LATEST, .paths = { "/system_ext/etc/build.prop" }, .partition = "system_ext",
	  .old_layout_sdk = 30 },
	{ 33, LATEST, .paths = { "/system_dlkm/etc/build.prop" } },
	{ 29, LATEST, .paths = { "/vendor/default.prop" } },
	{ 22, LATEST, .paths = { "/vendor/build.prop" } },
	{ 31, LATEST, .paths = { "/vendor_dlkm/etc/build.prop" } },
	{ 31, LATEST, .paths = { "/odm_dlkm/etc/build.prop" } },
	{ 29, 30, .paths = { "/odm/etc/build.prop" }, .when = WHEN_VENDOR_FROM_10 },
	{ 29, 30, .paths = { "/odm/default.prop" }, .when = WHEN_VENDOR_BEFORE_10 },
	{ 29, 30, .paths = { "/odm/build.prop" }, .when = WHEN_VENDOR_BEFORE_10 },
	{ 31, LATEST, .paths = { "/odm/etc/build.prop" }, .partition = "odm",
	  .old_layout_sdk = 28 },
	{ 29, 30, .paths = { "/product/build.prop" } },
	{ 31, LATEST, .paths = { "/product/etc/build.prop" }, .partition = "product",
	  .old_layout_sdk = 30 },
	{ 29, 29, .paths = { "/product_services/build.prop" } },
	{ 21, 30, .paths = { "/factory/factory.prop" }, .filter = "ro.*" },
	{ 29, LATEST, .paths = { "/debug_ramdisk/adb_debug.prop" } },
	{},
};

const char *const release_old_layout[] = { "default.prop", "build.prop", NULL };

/* A recovery image, or a phone with no vendor partition, keeps the same files at the root. */
#define CONTEXTS(partition, name) \
	"/" partition "/etc/selinux/" name "_property_contexts", "/" name "_property_contexts"

static const struct release_file contexts_files[] = {
	{ 0, 20, .paths = { "/data/security/property_contexts" } },
	{ 26, LATEST, .paths = { CONTEXTS("system", "plat") } },
	{ 33, 34, .paths = { "/dev/selinux/apex_property_contexts" } },
	{ 30, LATEST, .paths = { CONTEXTS("system_ext", "system_ext") } },
	{ 26, 27, .paths = { CONTEXTS("vendor", "nonplat") } },
	{ 28, 32, .paths = { CONTEXTS("vendor", "vendor"), CONTEXTS("vendor", "nonplat") } },
	{ 33, LATEST, .paths = { CONTEXTS("vendor", "vendor") } },
	{ 29, LATEST, .paths = { CONTEXTS("product", "product") } },
	{ 29, LATEST, .paths = { CONTEXTS("odm", "odm") } },
	{ 0, LATEST, .paths = { "/property_contexts" }, .when = WHEN_NOTHING_ELSE },
	{},
};

static const struct release_file rc_files[] = {
	{ 0, 29, .paths = { "/init.rc" } },
	{ 30, LATEST, .paths = { "/system/etc/init/hw/init.rc" } },
	{ 24, LATEST, .paths = { "/system/etc/init" } },
	{ 30, LATEST, .paths = { "/system_ext/etc/init" } },
	{ 28, 30, .paths = { "/product/etc/init" } },
	{ 29, 29, .paths = { "/product_services/etc/init" } },
	{ 28, 30, .paths = { "/odm/etc/init" } },
	{ 24, LATEST, .paths = { "/vendor/etc/init" } },
	{ 24, 27, .paths = { "/odm/etc/init" } },
	{ 31, LATEST, .paths = { "/odm/etc/init" } },
	{ 31, LATEST, .paths = { "/product/etc/init" } },
	{},
};

const struct release *release_parse(const char *text)
{
	size_t text_len = strlen(text);

	if (strspn(text, "0123456789.") != text_len || strstr(text, "..") ||
	    file_has_suffix(text, "."))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(releases); i++) {
		size_t len = strlen(releases[i].name);

		if (!strncmp(text, releases[i].name, len) && (!text[len] || text[len] == '.'))
			return &releases[i];
	}
	return NULL;
}

const struct release *release_of_dialect(enum dialect dialect)
{
	return &dialects[dialect];
}

const struct release *release_of_sdk(unsigned long sdk)
{
	for (size_t i = ARRAY_SIZE(releases); i--;)
		if (releases[i].sdk <= sdk)
			return &releases[i];
	return NULL;
}

bool release_has(const struct release *release, enum release_trait trait)
{
	return (traits[trait].is_syntax && !release->version) ||
	       (release->sdk >= traits[trait].first_sdk && release->sdk <= traits[trait].last_sdk);
}

/* Android has next_boot.* from 15. It goes with the duplicate rule, which the flag shows to tools. */
__u32 release_rules_flags(const struct release *release)
{
	return (release->sdk <= 23 ? SYSPROPS_RULES_STRIP_RO : 0) |
	       (release->sdk <= 25 ? SYSPROPS_RULES_NET_CHANGE : 0) |
	       (release_has(release, TRAIT_LAST_RO_WINS) ? SYSPROPS_RULES_NEXT_BOOT : 0);
}

/* A vendor's partitions can be older than the system. With no word from them, they are as new. */
static unsigned long vendor_sdk(const char *root)
{
	char *path = root_follow(root, VENDOR_VERSION_FILE);
	unsigned long sdk = 0;
	struct text text;

	if (!text_read(&text, path, FILE_OPTIONAL | FILE_NOT_SHARED, &(struct diag){}))
		sdk = strtoul(text.data, NULL, 10);
	text_free(&text);
	free(path);
	return sdk ?: LATEST;
}

bool release_has_bare_names(const struct release *release, const char *root)
{
	return release->sdk < SDK_11 || vendor_sdk(root) < SDK_11;
}

bool release_has_vendor_init(const struct release *release, const char *root)
{
	return release->version && release->sdk >= SDK_9 && vendor_sdk(root) >= SDK_9;
}

static bool applies(const struct release_file *file, const struct release *release,
		    const char *root)
{
	if (release->sdk < file->first_sdk || release->sdk > file->last_sdk)
		return false;
	switch (file->when) {
	case WHEN_RECOVERY:
		return root_has(root, "/system/bin/recovery");
	case WHEN_VENDOR_BEFORE_10:
		return vendor_sdk(root) < SDK_10;
	case WHEN_VENDOR_FROM_10:
		return vendor_sdk(root) >= SDK_10;
	default:
		return true;
	}
}

const struct release_file *release_next_file(const struct release *release, enum release_kind kind,
					     const char *root, const struct release_file *file)
{
	static const struct release_file *const lists[] = {
		[RELEASE_PROPS] = prop_files,
		[RELEASE_CONTEXTS] = contexts_files,
		[RELEASE_RC] = rc_files,
	};

	for (file = file ? file + 1 : lists[kind]; file->paths[0]; file++)
		if (applies(file, release, root))
			return file;
	return NULL;
}
