// SPDX-License-Identifier: MIT
#include "propd/boot/policy.h"

#include <limits.h>
#include <selinux/selinux.h>
#include <sys/mount.h>
#include <unistd.h>

#include "propd/core/propd.h"

/* Until there is a policy, this bare word is every process's context. */
static bool kernel_awaits_policy(void)
{
	char *context = NULL;
	bool awaits = !getcon_raw(&context) && context && !strcmp(context, "kernel");

	freecon(context);
	return awaits;
}

static int fail(struct diag *diag, const char *path, const char *action)
{
	int error = errno ?: EINVAL;

	diag_error(diag, place_at(path, 0), "cannot %s: %s", action,
		   error == EINVAL ? "the kernel does not accept it" : strerror(error));
	return -error;
}

static int mount_selinuxfs(struct diag *diag)
{
	static const char *const places[] = { "/sys/fs/selinux", "/selinux" };

	if (security_getenforce() >= 0)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		if (!mount("selinuxfs", places[i], "selinuxfs", MS_NOEXEC | MS_NOSUID, NULL) ||
		    errno == EBUSY) {
			set_selinuxmnt(places[i]);
			return 0;
		}
	}
	return fail(diag, NULL, "mount selinuxfs");
}

/* Returns -ENOENT quietly if the default file is missing. */
static int load_file(const struct config *config, struct diag *diag)
{
	unsigned int optional = config_is_given(config, "policy_file") ? 0 : FILE_OPTIONAL;
	struct buffer policy = {};
	int error = file_read(config->policy_file, FILE_NOT_SHARED | optional, &policy, NULL, diag);

	if (error == -ENOENT && !optional)
		error = -EINVAL;
	if (!error)
		error = mount_selinuxfs(diag);
	if (!error && security_load_policy(policy.data, policy.len))
		error = fail(diag, config->policy_file, "load the policy");
	buffer_free(&policy);
	return error;
}

int policy_load_first(const struct config *config, char **argv, struct diag *diag)
{
	char program[PATH_MAX];
	int enforcing = 0, error;

	if (!kernel_awaits_policy())
		return 0;

	error = config->policy_file ? load_file(config, diag) : -ENOENT;
	if (error == -ENOENT && selinux_init_load_policy(&enforcing)) {
		/* With no mode stated anywhere, the policy was meant to be there. */
		if (enforcing > 0 || (selinux_getenforcemode(&enforcing) && config->enforcing))
			return fail(diag, NULL, "load the policy that /etc/selinux/config names");
		diag_warning(diag, place_at(NULL, 0),
			     "no policy is loaded; /etc/selinux/config asks for no enforcement");
		return 0;
	}
	if (error == -ENOENT)
		error = 0;
	else if (!error && config->enforcing && security_setenforce(1))
		error = fail(diag, NULL, "enforce the policy");
	if (error)
		return error;

	/* By its own path, which also gives the process its name. */
	if (realpath("/proc/self/exe", program))
		execv(program, argv);
	return fail(diag, NULL, "start again under the policy");
}

int policy_reload(const struct config *config, struct diag *diag)
{
	int error;

	if (propd_selinux() != SYSPROPS_SELINUX_ACTIVE)
		return 0;
	error = config->policy_file ? load_file(config, diag) : -ENOENT;
	if (error != -ENOENT)
		return error;
	if (config->load_policy && selinux_mkload_policy(0))
		return fail(diag, NULL, "load the policy that /etc/selinux/config names");
	return 0;
}

/* A denial of the question must not pass for its answer. */
static int failure_to_ask(void)
{
	return errno == SYSPROPS_E_POLICY ? -EPERM : -errno;
}

int policy_check_set(const char *domain, const char *label)
{
	security_class_t class = string_to_security_class("sock_file");
	access_vector_t write = string_to_av_perm(class, "write");
	struct av_decision decision;

	if (security_check_context_raw(domain))
		return errno == EINVAL ? -ESRCH : failure_to_ask();
	if (security_compute_av_flags_raw(domain, label, class, write, &decision))
		return failure_to_ask();
	if ((decision.allowed & write) || (decision.flags & SELINUX_AVD_FLAGS_PERMISSIVE) ||
	    !security_getenforce())
		return 0;
	return -SYSPROPS_E_POLICY;
}
