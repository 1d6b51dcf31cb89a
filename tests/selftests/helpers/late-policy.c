// SPDX-License-Identifier: MIT
/* Loads rules and then the first policy, and prints what is allowed before and after. */
#include <stdio.h>
#include <string.h>

#include "../lib/actors.h"
#include "../lib/rule_set.h"
#include "../lib/store.h"
#include "../lib/support.h"

static const char *set_as(struct actor actor, const char *name)
{
	int err = AS(actor, sysprops_set(name, "1"));

	return err ? errno_name(-err) : "0";
}

int main(void)
{
	must(!relabel("unknown.", "no_such_type") && !sysprops_set("test.secret.a", "1"));
	printf("before: selinux %u, radio %s, shell %s, unknown label %s, secret %s\n",
	       status().selinux, set_as(USER(1001), "gsm.x"), set_as(USER(2000), "gsm.x"),
	       set_as(ROOT, "unknown.a"), value_of("test.secret.a"));

	/* No remap follows the change of domain: only the policy can have taken the page away. */
	must(!load_policy("/sepolicy", NULL) && !write_file("/sys/fs/selinux/enforce", "1"));
	printf("after: selinux %u, app %s, radio %s, unknown label %s, ", status().selinux,
	       set_as(ACTOR(1001, "untrusted_app"), "gsm.x"), set_as(RADIO, "gsm.x"),
	       set_as(ROOT, "unknown.a"));
	enter_domain("untrusted_app");
	printf("secret %s\n", value_of("test.secret.a"));
	return 0;
}
