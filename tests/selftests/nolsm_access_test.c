// SPDX-License-Identifier: MIT
/* On a kernel without SELinux the ACL alone decides. */
#include "lib/common.h"

TEST(the_acl_alone_decides)
{
	fresh_store();
	EXPECT_EQ(SYSPROPS_SELINUX_ABSENT, status().selinux);
	log_start();
	EXPECT_EQ(0, AS(USER(1001), sysprops_set("gsm.x", "1")));
	EXPECT_REFUSED(EPERM, AS(USER(2000), sysprops_set("gsm.x", "2")));
	EXPECT_REFUSED(EPERM, AS(USER(2000), enter_user_namespace() ?: sysprops_delete("gsm.x")));
	EXPECT_EQ(2, log_count("*refused name=\"gsm.x\" reason=acl*"));
	EXPECT_EQ(1, AS(USER(10000),
			sysprops_set("test.secret.a", "1") ?: get_result("test.secret.a")));
}

TEST(a_name_needs_no_label_but_keeps_its_type)
{
	struct rule_set *rules;

	fresh_store();
	rules = empty_rules(0);
	add_context(rules, "typed", "no_such_type")->type = add_string(rules, "bool");
	ASSERT_EQ(0, load_rules(rules));
	EXPECT_EQ(0, sysprops_set("unmatched", "1") ?: sysprops_set("typed", "true"));
	EXPECT_REFUSED(EDOM, sysprops_set("typed", "maybe"));
	EXPECT_EQ(2, AS(USER(10000), count_listed("")));
}

TEST(with_the_acl_off_as_well_only_root_may_set)
{
	fresh_store();
	ASSERT_EQ(0, load_rules(standard_rules(SYSPROPS_RULES_NO_ACL)));
	EXPECT_REFUSED(EPERM, AS(USER(1001), sysprops_set("gsm.x", "1")));
	EXPECT_EQ(0, sysprops_set("gsm.x", "1"));
}

TEST(administration_needs_the_capability)
{
	store_without_rules("");
	EXPECT_REFUSED(ENOTCONN, AS(USER(1000), sysprops_set("test.a", "1")));
	EXPECT_REFUSED(ENOKEY, AS(USER(1000), load_rules(standard_rules(0))));
	EXPECT_REFUSED(ENOKEY, AS(ROOT, enter_user_namespace() ?: load_rules(standard_rules(0))));
	EXPECT_EQ(0, sysprops_set("test.a", "1") ?: load_rules(standard_rules(0)));
}

TEST_HARNESS_MAIN
