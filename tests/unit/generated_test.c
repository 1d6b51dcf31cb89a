// SPDX-License-Identifier: MIT
/* Property-based tests: seeded random inputs, each judged against a plain model. */
#include <iconv.h>

#include "lib/parsing.h"
#include "parse/props/dump.h"

#define ROUNDS 300
#define ENTRIES 12

#define pick(choices) ((choices)[below(ARRAY_SIZE(choices))])

static unsigned short seed[3];

static size_t below(size_t limit)
{
	return nrand48(seed) % limit;
}

static int plant_seed(void **state)
{
	(void)state;
	seed[0] = strtoul(getenv("SYSPROPS_SEED") ?: "1", NULL, 10);
	seed[1] = seed[2] = 0;
	return 0;
}

/* Saves @clean, whose lines end in LF, with other line endings and in some encoding. */
static void save_untidily(struct text *text, const char *clean)
{
	static const char *const endings[] = { "\n", "\r\n", "\r" };
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE" };
	const char *encoding = pick(encodings), *ending = "";
	struct buffer plain = {}, saved = {};
	iconv_t converter = iconv_open(encoding, "UTF-8");
	size_t in_left, out_left;
	char *in, *out;

	if (strcmp(encoding, "UTF-8") != 0 || below(2))
		buffer_add_string(&plain, "\xef\xbb\xbf");
	for (const char *at = clean; *at; at++) {
		/* After a lone CR, any other ending would merge with it. */
		if (*at == '\n' && !(*ending == '\r' && !ending[1] && at[-1] == '\n'))
			ending = pick(endings);
		if (*at != '\n')
			buffer_add_char(&plain, *at);
		else if (at[1] || below(2))
			buffer_add_string(&plain, ending);
	}

	in = plain.data;
	in_left = plain.len;
	out_left = 2 * plain.len;
	out = buffer_reserve(&saved, out_left);
	assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
	assert_int_equal(text_decode(text, "f", saved.data, out - saved.data, &parsing_diag), 0);
	iconv_close(converter);
	buffer_free(&saved);
	buffer_free(&plain);
}

static void assert_read_back(const char *clean, enum dialect dialect, const struct map *model)
{
	struct diag diag = {};
	struct props props = { .diag = &diag, .dialect = dialect };
	struct text text;

	save_untidily(&text, clean);
	props_parse(&props, &text);
	assert_int_equal(diag.errors, 0);
	assert_int_equal(props.by_name.count, model->count);
	map_for_each(entry, model)
		assert_string_equal(props_value(&props, entry->key) ?: "(unset)", entry->value);
	props_free(&props);
	text_free(&text);
}

/* Nothing in these pieces is special inside a prop file's value. */
static char *random_line(void)
{
	static const char *const pieces[] = { "x", "=", "#", "\"", "'", "\\",  "\\n", "${a}",
					      "]", "[", "é", "板", "😀", "x y", "x\ty" };
	struct buffer value = {};

	for (size_t count = below(6); count; count--)
		buffer_add_string(&value, pick(pieces));
	return buffer_take(&value);
}

static char *random_value(void)
{
	static const char *const pieces[] = { "\n",	   "\r",	   "\r\n",
					      " ",	   "]\n[b]: [",	   "\nb=\"c\"\n",
					      "\xc2\x85",  "\xef\xbb\xbf", "\nimport /x",
					      DUMP_HEADER, "\\x41" };
	struct buffer value = {};

	for (size_t count = below(8); count; count--) {
		char *line = below(2) ? random_line() : xasprintf("%c", (int)below(127) + 1);

		buffer_add_string(&value, below(2) ? line : pick(pieces));
		free(line);
	}
	if (!below(200))
		for (size_t count = SYSPROPS_VALUE_MAX - value.len; count; count--)
			buffer_add_char(&value, '\1');
	return buffer_take(&value);
}

static void a_prop_file_means_the_same_however_it_is_saved(void **state)
{
	static const char *const gaps[] = { "", "", " ", "\t", "  \t" };
	static const char *const fillers[] = { "", "", "\n", " \t\n", "# a=b\n", "  #é\n" };

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		enum dialect dialect = below(2);
		struct buffer file = {};
		struct map model = {};

		for (int i = 0; i < ENTRIES; i++) {
			bool read_only = below(2);
			char *name = xasprintf("%sn%zu", read_only ? "ro." : "", below(5));
			char *value = random_line();

			buffer_printf(&file, "%s%s%s%s=%s%s%s\n", pick(fillers), pick(gaps), name,
				      pick(gaps), pick(gaps), value, pick(gaps));
			if (!read_only || dialect == DIALECT_MODERN || !map_get(&model, name))
				value = map_put(&model, name, value);
			free(value);
			free(name);
		}
		assert_read_back(file.data, dialect, &model);
		map_free(&model, free);
		buffer_free(&file);
	}
}

static void round_trip(const char *header, char *(*make_value)(void),
		       void (*add)(struct buffer *out, const char *name, const char *value))
{
	for (int round = 0; round < ROUNDS; round++) {
		struct buffer file = {};
		struct map model = {};

		buffer_add_string(&file, header);
		for (int i = 0; i < ENTRIES; i++) {
			char *name = xasprintf("n.%d", i), *value = make_value();

			add(&file, name, value);
			map_put(&model, name, value);
			free(name);
		}
		assert_read_back(file.data, DIALECT_CLASSIC, &model);
		map_free(&model, free);
		buffer_free(&file);
	}
}

static void a_dump_holds_every_value_exactly(void **state)
{
	(void)state;
	round_trip(DUMP_HEADER, random_value, dump_add);
}

static char *random_lines(void)
{
	char *first = random_line(), *second = random_line();
	char *value = xasprintf("%s%s%s", first, below(2) ? "\n" : " ", second);

	free(first);
	free(second);
	return value;
}

static void add_as_getprop(struct buffer *out, const char *name, const char *value)
{
	buffer_printf(out, "[%s]: [%s]\n", name, value);
}

static void getprops_output_is_read_back(void **state)
{
	(void)state;
	round_trip("", random_lines, add_as_getprop);
}

static void random_word(char word[6])
{
	size_t len = 1 + below(5);

	for (size_t i = 0; i < len; i++)
		word[i] = "ab."[below(3)];
	word[len] = '\0';
}

struct model_rule {
	char pattern[6];
	bool exact;
	const char *type;
};

/* Walks @name as Android walks its trie: at each segment, the node, then its longest prefix. */
static const char *model_type(const struct model_rule *rules, size_t count, const char *name)
{
	const char *type = "string", *pending = NULL;

	for (size_t len = 1; len <= strlen(name); len++) {
		bool at_dot = name[len - 1] == '.';

		if (at_dot) {
			type = pending ?: type;
			pending = NULL;
		}
		for (const struct model_rule *rule = rules; rule < rules + count; rule++) {
			if (rule->exact || !sysprops_equals(name, len, rule->pattern))
				continue;
			if (at_dot)
				type = rule->type ?: type;
			else
				pending = rule->type;
		}
	}
	for (const struct model_rule *rule = rules; rule < rules + count; rule++)
		if (rule->exact && rule->type && !strcmp(rule->pattern, name))
			return rule->type;
	return pending ?: type;
}

static void types_are_inherited_as_in_a_trie(void **state)
{
	static const char *const types[] = { NULL, NULL, NULL, "int", "bool", "size" };

	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		struct model_rule rules[40];
		struct contexts contexts = {};
		struct buffer file = {};
		struct map seen[2] = {};
		struct text text;
		size_t count = 0;
		char name[6];

		while (count < ARRAY_SIZE(rules)) {
			struct model_rule *rule = &rules[count];

			*rule = (struct model_rule){ .exact = !below(4), .type = pick(types) };
			random_word(rule->pattern);
			if (map_put(&seen[rule->exact], rule->pattern, rule))
				continue;
			buffer_printf(&file, "%s\tu:r:t %s %s\n", rule->pattern,
				      rule->exact ? "exact" : "prefix", rule->type ?: "");
			count++;
		}
		save_untidily(&text, file.data);
		contexts_parse(&contexts, &text, &parsing_diag);
		contexts_finish(&contexts, DIALECT_MODERN);
		assert_messages("");

		for (int i = 0; i < 50; i++) {
			random_word(name);
			assert_string_equal(contexts_match(&contexts, name, DIALECT_MODERN)->type,
					    model_type(rules, count, name));
		}
		contexts_free(&contexts);
		text_free(&text);
		buffer_free(&file);
		map_free(&seen[0], NULL);
		map_free(&seen[1], NULL);
	}
}

static void the_map_agrees_with_an_array(void **state)
{
	static char values[500];
	bool present[sizeof(values)] = {};
	struct map map = {};
	size_t count = 0;

	(void)state;
	for (int round = 0; round < 100 * ROUNDS; round++) {
		size_t i = below(sizeof(values));
		char *key = xasprintf("%zu", i);
		bool add = below(2);

		assert_ptr_equal(add ? map_put(&map, key, &values[i]) : map_remove(&map, key),
				 present[i] ? &values[i] : NULL);
		count += add - present[i];
		present[i] = add;
		free(key);
	}
	map_for_each(entry, &map)
		count -= present[(char *)entry->value - values];
	assert_int_equal(count, 0);
	map_free(&map, NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(a_prop_file_means_the_same_however_it_is_saved, plant_seed),
		cmocka_unit_test_setup(a_dump_holds_every_value_exactly, plant_seed),
		cmocka_unit_test_setup(getprops_output_is_read_back, plant_seed),
		cmocka_unit_test_setup(types_are_inherited_as_in_a_trie, plant_seed),
		cmocka_unit_test_setup(the_map_agrees_with_an_array, plant_seed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
