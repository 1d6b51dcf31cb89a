// SPDX-License-Identifier: MIT
#include "parse/props/derive.h"

#include <common/types.h>
#include <unistd.h>

#define PRODUCT_SOURCES "product odm vendor system_ext system"
#define DIGEST_DIGITS 8
/* From this SDK on, vendor API levels are dates, a year apart. */
#define FIRST_DATED_SDK 35
#define FIRST_DATED_LEVEL 202404
#define FUTURE_SDK 10000
#define NO_LEVEL 1000000

/* Returns the value, or NULL if it is unset or empty. */
static __printf(2, 3) const char *get(const struct props *props, const char *format, ...)
{
	const char *value;
	va_list args;
	char *name;

	va_start(args, format);
	name = xvasprintf(format, args);
	va_end(args);
	value = props_value(props, name);
	free(name);
	return value && *value ? value : NULL;
}

static long long get_number(const struct props *props, const char *name, long long fallback)
{
	const char *value = props_value(props, name);
	__s64 number;

	return value && sysprops_parse_int(value, strlen(value), &number) ? number : fallback;
}

static void put(struct props *props, const char *name, const char *value)
{
	struct prop *old = map_get(&props->by_name, name);

	if (old)
		old->hold = PROP_PLACEHOLDER;
	props_add(props, name, value, place_at("(derived)", 0), PROP_FIXED);
}

/* An ro. name that a file set to nothing stays so, as it would on Android. */
static __printf(3, 4) void derive(struct props *props, const char *name, const char *format, ...)
{
	va_list args;
	char *value;

	if (props_value(props, name))
		return;
	va_start(args, format);
	value = xvasprintf(format, args);
	va_end(args);
	put(props, name, value);
	free(value);
}

static void split_sources(const char *list, struct strings *sources)
{
	for (size_t len; *list; list += len + (list[len] != '\0')) {
		len = strcspn(list, ", ");
		strings_take(sources, xstrndup(list, len));
	}
}

static struct strings product_sources(const struct props *props)
{
	const struct prop *order = map_get(&props->by_name, "ro.product.property_source_order");
	struct strings sources = {};
	bool valid = true;

	split_sources(order ? order->value : "", &sources);
	array_for_each(source, &sources)
		valid = valid && sysprops_is_one_of(*source, strlen(*source), PRODUCT_SOURCES);
	if (order && !valid) {
		diag_warning(props->diag, order->place,
			     "%s is ignored, since it may list only " PRODUCT_SOURCES, order->name);
		strings_free(&sources);
	}
	if (!sources.count)
		split_sources(PRODUCT_SOURCES, &sources);
	return sources;
}

static void derive_product(struct props *props)
{
	static const char *const names[] = { "ro.product.brand", "ro.product.device",
					     "ro.product.manufacturer", "ro.product.model",
					     "ro.product.name" };
	struct strings sources = product_sources(props);

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		array_for_each(source, &sources) {
			const char *value =
				get(props, "ro.product.%s%s", *source, strrchr(names[i], '.'));

			if (value)
				derive(props, names[i], "%s", value);
		}
	}
	strings_free(&sources);
}

static void derive_fingerprint(struct props *props, const char *name, const char *id)
{
	static const char unknown[] = "unknown";

	derive(props, name, "%s/%s/%s:%s/%s/%s:%s/%s", get(props, "ro.product.brand") ?: unknown,
	       get(props, "ro.product.name") ?: unknown, get(props, "ro.product.device") ?: unknown,
	       get(props, "ro.build.version.release_or_codename") ?: unknown, id ?: unknown,
	       get(props, "ro.build.version.incremental") ?: unknown,
	       get(props, "ro.build.type") ?: unknown, get(props, "ro.build.tags") ?: unknown);
}

static void derive_build(struct props *props)
{
	const char *legacy_id = get(props, "ro.build.legacy.id");
	const char *digest = get(props, "ro.boot.vbmeta.digest");

	if (legacy_id && digest && strlen(digest) >= DIGEST_DIGITS)
		derive(props, "ro.build.id", "%s.%.*s", legacy_id, DIGEST_DIGITS, digest);
	if (legacy_id) {
		derive(props, "ro.build.id", "%s", legacy_id);
		derive_fingerprint(props, "ro.build.legacy.fingerprint", legacy_id);
	}
	derive_fingerprint(props, "ro.build.fingerprint", get(props, "ro.build.id"));
}

static void derive_abi_lists(struct props *props)
{
	static const char *const sources[] = { "product", "odm", "vendor", "system" };

	for (size_t i = 0; i < ARRAY_SIZE(sources) && !get(props, "ro.product.cpu.abilist"); i++) {
		const char *wide = get(props, "ro.%s.product.cpu.abilist64", sources[i]);
		const char *narrow = get(props, "ro.%s.product.cpu.abilist32", sources[i]);

		if (!wide && !narrow)
			continue;
		derive(props, "ro.product.cpu.abilist", "%s%s%s", wide ?: "",
		       wide && narrow ? "," : "", narrow ?: "");
		derive(props, "ro.product.cpu.abilist32", "%s", narrow ?: "");
		derive(props, "ro.product.cpu.abilist64", "%s", wide ?: "");
	}
}

static void derive_vendor_api_level(struct props *props)
{
	long long sdk = get_number(props, "ro.build.version.sdk", FUTURE_SDK);
	long long board = get_number(props, "ro.board.first_api_level", NO_LEVEL);
	long long level = get_number(props, "ro.product.first_api_level", sdk);

	if (level >= FUTURE_SDK)
		level = NO_LEVEL;
	else if (level >= FIRST_DATED_SDK)
		level = FIRST_DATED_LEVEL + 100 * (level - FIRST_DATED_SDK);
	if (board != NO_LEVEL)
		board = get_number(props, "ro.board.api_level", board);
	derive(props, "ro.vendor.api_level", "%lld", board < level ? board : level);
}

static void adjust_usb_config(struct props *props)
{
	static const char name[] = "persist.sys.usb.config";
	const char *functions = get(props, name) ?: "none";
	char *adjusted;

	if (get_number(props, "ro.debuggable", 0) != 1 || strstr(functions, "adb")) {
		if (!get(props, name))
			put(props, name, functions);
		return;
	}
	adjusted = strcmp(functions, "none") ? xasprintf("%s,adb", functions) : xstrdup("adb");
	put(props, name, adjusted);
	free(adjusted);
}

void derive_props(struct props *props)
{
	derive_product(props);
	derive_build(props);
	derive_abi_lists(props);
	derive_vendor_api_level(props);
	derive(props, "ro.boot.hardware.cpu.pagesize", "%ld", sysconf(_SC_PAGESIZE));
	adjust_usb_config(props);
}
