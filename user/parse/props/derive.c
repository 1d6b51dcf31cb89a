// SPDX-License-Identifier: MIT
#include "parse/props/derive.h"

#include <common/types.h>
#include <unistd.h>

#define PRODUCT_SOURCES "product odm vendor system_ext system"
#define PRODUCT_SOURCES_10 "product product_services odm vendor system"
#define PAGE_SIZE_NAME "ro.boot.hardware.cpu.pagesize"
#define LARGE_PAGE_SIZE 16384
#define DIGEST_DIGITS 8
/* From this SDK on, vendor API levels are dates, a year apart. */
#define FIRST_DATED_SDK 35
#define FIRST_DATED_LEVEL 202404
#define FUTURE_SDK 10000
#define NO_LEVEL 1000000

/* Someone who asks for derived values in the classic dialect gets the modern ones. */
static bool has(const struct props *props, enum release_trait trait)
{
	const struct release *release = props_release(props);

	return release_has(release->version ? release : release_of_dialect(DIALECT_MODERN), trait);
}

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

static void put(struct props *props, const char *name, const char *value, enum prop_hold hold)
{
	struct prop *old = props_find(props, name);

	if (old)
		old->hold = PROP_PLACEHOLDER;
	props_add(props, name, value, place_at("(derived)", 0), hold);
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
	put(props, name, value, PROP_FIXED);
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
	const struct prop *order = props_find(props, "ro.product.property_source_order");
	const char *known =
		has(props, TRAIT_PRODUCT_SERVICES) ? PRODUCT_SOURCES_10 : PRODUCT_SOURCES;
	struct strings sources = {};
	bool valid = true;

	split_sources(order ? prop_value(order) : "", &sources);
	array_for_each(source, &sources)
		valid = valid && sysprops_is_one_of(*source, strlen(*source), known);
	if (order && !valid) {
		diag_warning(props->diag, prop_place(props, order),
			     "%s is ignored, since it may list only %s", order->name, known);
		strings_free(&sources);
	}
	if (!sources.count)
		split_sources(known, &sources);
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

static long long page_size(const struct props *props)
{
	return get_number(props, PAGE_SIZE_NAME, sysconf(_SC_PAGESIZE));
}

static bool is_true(const char *value)
{
	return value && sysprops_is_one_of(value, strlen(value), "1 y yes on true");
}

static void derive_fingerprint(struct props *props, const char *name, const char *id)
{
	static const char unknown[] = "unknown";
	bool large_pages = has(props, TRAIT_16K_FINGERPRINT) &&
			   page_size(props) == LARGE_PAGE_SIZE &&
			   is_true(get(props, "ro.product.build.16k_page.enabled"));
	const char *version = get(props, "ro.build.version.release%s",
				  has(props, TRAIT_DERIVED_ID_AND_ABIS) ? "_or_codename" : "");

	derive(props, name, "%s/%s%s/%s:%s/%s/%s:%s/%s", get(props, "ro.product.brand") ?: unknown,
	       get(props, "ro.product.name") ?: unknown, large_pages ? "_16kb" : "",
	       get(props, "ro.product.device") ?: unknown, version ?: unknown, id ?: unknown,
	       get(props, "ro.build.version.incremental") ?: unknown,
	       get(props, "ro.build.type") ?: unknown, get(props, "ro.build.tags") ?: unknown);
}

static void derive_build(struct props *props)
{
	const char *legacy_id =
		has(props, TRAIT_DERIVED_ID_AND_ABIS) ? get(props, "ro.build.legacy.id") : NULL;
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

	if (!has(props, TRAIT_DATED_API_LEVEL))
		board = get_number(props, "ro.board.api_level", board);
	else if (level >= FUTURE_SDK)
		level = NO_LEVEL;
	else if (level >= FIRST_DATED_SDK)
		level = FIRST_DATED_LEVEL + 100 * (level - FIRST_DATED_SDK);
	if (board != NO_LEVEL)
		board = get_number(props, "ro.board.api_level", board);
	derive(props, "ro.vendor.api_level", "%lld", board < level ? board : level);
}

void derive_usb_config(struct props *props)
{
	static const char name[] = "persist.sys.usb.config";
	const char *functions = get(props, name) ?: "";
	bool is_empty =
		!*functions || (has(props, TRAIT_USB_NONE_IS_EMPTY) && !strcmp(functions, "none"));
	bool lacks_adb = get_number(props, "ro.debuggable", 0) == 1 && !strstr(functions, "adb");
	char *adjusted;

	if (*functions && !lacks_adb)
		return;
	adjusted = is_empty ? xstrdup(lacks_adb ? "adb" : "none") : xasprintf("%s,adb", functions);
	put(props, name, adjusted, PROP_PLACEHOLDER);
	free(adjusted);
}

void derive_props(struct props *props)
{
	derive_product(props);
	derive_build(props);
	if (has(props, TRAIT_DERIVED_ID_AND_ABIS))
		derive_abi_lists(props);
	if (has(props, TRAIT_VENDOR_API_LEVEL))
		derive_vendor_api_level(props);
	if (has(props, TRAIT_PAGE_SIZE))
		derive(props, PAGE_SIZE_NAME, "%lld", page_size(props));
	derive_usb_config(props);
}
