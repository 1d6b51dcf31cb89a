// SPDX-License-Identifier: MIT
#include "lib/text_target.h"
#include "parse/props/derive.h"
#include "parse/props/dump.h"

/* Whatever any of the three formats yields is legal, and survives a dump. */
static void parse(struct text *text, struct diag *diag)
{
	struct props props = { diag, text->len % 2, .root = "/dev/null", .show_values = true };
	struct props again = { .diag = diag };
	struct buffer dump = {};
	struct text dump_text;

	props_parse(&props, text);
	derive_props(&props);

	buffer_add_string(&dump, DUMP_HEADER);
	pool_for_each(key, &props.by_name) {
		const struct prop *prop = props_find(&props, key);

		require(!sysprops_check_name(prop->name, strlen(prop->name)));
		require(!sysprops_check_value(prop_value(prop), strlen(prop_value(prop))));
		dump_add(&dump, prop->name, prop_value(prop));
	}
	require(!text_decode(&dump_text, "dump", dump.data, dump.len, diag));
	props_parse(&again, &dump_text);
	pool_for_each(key, &props.by_name) {
		const char *value = props_value(&again, key);

		require(value && !strcmp(value, props_value(&props, key)));
	}

	text_free(&dump_text);
	buffer_free(&dump);
	props_free(&again);
	props_free(&props);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_text(data, size, parse);
}
