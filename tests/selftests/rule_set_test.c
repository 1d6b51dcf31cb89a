// SPDX-License-Identifier: MIT
/* Loading rules into the module: matching, malformed sets, and replacing all at once. */
#include "lib/common.h"

static const char *rule_for(const char *name)
{
	return format("%s", explain(name).rule);
}

TEST(an_exact_rule_then_the_longest_prefix_wins)
{
	static const char *const prefixes[] = { "a.bc.d", "a", "", "a.b", "a.bc", "a.c" };
	struct rule_set *rules;

	fresh_store();
	rules = empty_rules(0);
	add_context(rules, "a.b", "radio_prop")->flags = SYSPROPS_RULE_EXACT;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++)
		add_context(rules, prefixes[i], "test_prop");
	ASSERT_EQ(0, load_rules(rules));

	EXPECT_EQ(1, explain("a.b").rule_line);
	EXPECT_EQ(5, explain("a.bb").rule_line);
	EXPECT_STREQ("a.bc", rule_for("a.bc.e"));
	EXPECT_STREQ("a.bc.d", rule_for("a.bc.d"));
	EXPECT_STREQ("a.b", rule_for("a.bd"));
	EXPECT_STREQ("a", rule_for("a.d"));
	EXPECT_STREQ("", rule_for("b"));
	EXPECT_EQ(2, status().labels);
	EXPECT_EQ(7, status().context_rules);
	EXPECT_EQ(2, status().rules_loads);
}

/* Loads the standard rules with one thing changed. */
#define LOAD_WITH(change)                                      \
	({                                                     \
		struct rule_set *set = standard_rules(0);      \
		struct sysprops_rules_args *args = &set->args; \
		(void)args;                                    \
		change;                                        \
		load_rules(set);                               \
	})

TEST(a_malformed_set_leaves_the_old_rules_in_force)
{
	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "1"));

	EXPECT_REFUSED(EBADMSG, LOAD_WITH(args->strings_size--));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(args->strings_size = 0));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->labels[1] = args->strings_size));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->contexts[1].pattern = args->strings_size));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->contexts[1].type = UINT32_MAX));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->contexts[1].file = UINT32_MAX));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->contexts[1].label = args->label_count));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->acl[1].pattern = args->strings_size));

	EXPECT_REFUSED(EBADMSG, LOAD_WITH(add_context(set, "test.", "radio_prop")));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(add_context(set, repeated('n', 256), "test_prop")));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(add_context(set, "x", repeated(':', 1024))));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(add_acl(set, repeated('n', 256), 1)));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->contexts[1].type = add_string(set, "float")));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(set->contexts[1].type = add_string(set, "enum ")));

	EXPECT_REFUSED(EBADMSG, LOAD_WITH(args->strings_size = SYSPROPS_STRINGS_MAX + 1));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(args->label_count = SYSPROPS_LABELS_MAX + 1));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(args->context_count = SYSPROPS_RULES_MAX + 1));
	EXPECT_REFUSED(EBADMSG, LOAD_WITH(args->acl_count = 1u << 28));

	EXPECT_REFUSED(EOPNOTSUPP, LOAD_WITH(args->flags = SYSPROPS_RULES_NEXT_BOOT << 1));
	EXPECT_REFUSED(EOPNOTSUPP, LOAD_WITH(set->contexts[1].flags = SYSPROPS_RULE_APP_ID));
	EXPECT_REFUSED(EOPNOTSUPP, LOAD_WITH(set->acl[1].flags = SYSPROPS_RULE_APP_ID << 1));

	EXPECT_REFUSED(EFAULT, LOAD_WITH(args->strings = BAD_ADDRESS));
	EXPECT_REFUSED(EFAULT, LOAD_WITH(args->labels = BAD_ADDRESS));
	EXPECT_REFUSED(EFAULT, LOAD_WITH(args->contexts = BAD_ADDRESS));
	EXPECT_REFUSED(EFAULT, LOAD_WITH(args->acl = BAD_ADDRESS));

	EXPECT_EQ(0, AS(RADIO, sysprops_set("gsm.a", "1")));
	EXPECT_EQ(0, LOAD_WITH(add_context(set, repeated('n', 255), repeated(':', 1023))));
}

TEST(empty_rules_refuse_everything)
{
	fresh_store();
	ASSERT_EQ(0, sysprops_set("test.a", "1"));
	ASSERT_EQ(0, load_rules(empty_rules(0)));
	EXPECT_REFUSED(ENOLINK, sysprops_set("test.a", "2"));
	EXPECT_REFUSED(EPERM, AS(APP, sysprops_set("test.a", "2")));
	EXPECT_VALUE("test.a", "<EACCES>");
	ASSERT_EQ(0, load_rules(standard_rules(0)));
	EXPECT_VALUE("test.a", "1");
}

TEST(new_rules_apply_to_existing_names_and_keep_their_values)
{
	struct rule_set *rules;
	uint64_t serial;

	fresh_store();
	ASSERT_EQ(0, AS(APP, sysprops_set("test.a", "text") ?: sysprops_set("test.b", "1")));
	serial = serial_of("test.a");
	rules = standard_rules(0);
	add_context(rules, "test.a", "test_prop")->type = add_string(rules, "int");
	add_context(rules, "test.b", "radio_prop");
	ASSERT_EQ(0, load_rules(rules));

	EXPECT_VALUE("test.a", "text");
	EXPECT_EQ(serial, serial_of("test.a"));
	EXPECT_REFUSED(EDOM, AS(APP, sysprops_set("test.a", "text")));
	EXPECT_REFUSED(EACCES, AS(APP, sysprops_set("test.b", "2")));
	rules->args.acl_count = 0;
	ASSERT_EQ(0, load_rules(rules));
	EXPECT_REFUSED(EPERM, AS(APP, sysprops_set("test.a", "1")));
}

/* One set refuses by its ACL and the other by its label. Half of each would allow. */
static int load_either(bool by_acl)
{
	struct rule_set *rules = empty_rules(0);

	add_context(rules, "x.", by_acl ? "test_prop" : "radio_prop");
	add_context(rules, "test.", "test_prop");
	add_acl(rules, by_acl ? "test." : "", 10000);
	return load_rules(rules);
}

static int keep_trying(int *seen)
{
	while (get_result("test.stop") == -ENOENT) {
		int err = sysprops_set("x.a", "1");

		if ((err != -EPERM && err != -EACCES) || sysprops_set("test.a", "1"))
			return 1;
		seen[err == -EPERM] = true;
	}
	return 0;
}

TEST(no_set_sees_half_of_a_replacement)
{
	int *seen = shared_memory(2 * sizeof(int));
	struct child setter;

	fresh_store();
	ASSERT_EQ(0, load_either(true));
	setter = START(APP, keep_trying(seen));
	for (int i = 0; i < 200 || (!(seen[0] && seen[1]) && is_running(setter)); i++)
		ASSERT_EQ(0, load_either(i % 2));
	ASSERT_EQ(0, sysprops_set("test.stop", "1"));
	EXPECT_EQ(0, result_of(setter));
}

TEST(each_of_2048_labels_has_pages_of_its_own)
{
	struct rule_set *rules;

	fresh_store();
	rules = empty_rules(SYSPROPS_RULES_NO_ACL);
	for (int i = 0; i < 2048; i++)
		add_context(rules, format("n%d", i),
			    format("u:object_r:%s_prop:s0:c%d", i % 2 ? "secret" : "test", i / 2))
			->flags = SYSPROPS_RULE_EXACT;
	ASSERT_EQ(0, load_rules(rules));
	EXPECT_EQ(2048, status().labels);
	ASSERT_EQ(2048, set_numbered("n", 2048, "1"));
	EXPECT_EQ(1024, AS(APP, count_listed("")));
	EXPECT_LE(2048ULL * getpagesize(), status().memory);

	rules->args.flags |= SYSPROPS_RULES_NO_READ_CONTROL;
	ASSERT_EQ(0, load_rules(rules));
	EXPECT_GT(64ULL * getpagesize(), status().memory);
}

TEST(rules_that_need_more_pages_than_there_are_change_nothing)
{
	struct rule_set *rules;
	uint64_t memory;

	fresh_store_with(smallest_store());
	ASSERT_EQ(100, set_numbered("test.", 100, "1"));
	memory = status().memory;
	rules = empty_rules(0);
	for (int i = 0; i < 100; i++)
		add_context(rules, format("test.%d", i), format("u:object_r:test_prop:s0:c%d", i));
	EXPECT_REFUSED(ENOSPC, load_rules(rules));
	EXPECT_EQ(memory, status().memory);
	EXPECT_EQ(0, AS(APP, sysprops_set("test.0", "2")));
}

TEST_HARNESS_MAIN
