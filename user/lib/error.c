// SPDX-License-Identifier: MIT
/* A sentence for each cause. */

#include <sysprops.h>

static const struct {
	int error;
	const char *sentence;
} causes[] = {
	{ 0, "success" },
	{ SYSPROPS_E_NAME,
	  "a name is made of letters, digits and _ - @ : in parts joined by single dots" },
	{ SYSPROPS_E_NAME_LONG, "the name is longer than 255 bytes" },
	{ SYSPROPS_E_VALUE_LONG, "the value is longer than 8192 bytes" },
	{ SYSPROPS_E_ENCODING, "the value is not valid UTF-8" },
	{ SYSPROPS_E_TYPE, "the value is not of the type required" },
	{ SYSPROPS_E_ACL, "the ACL does not let this user set the property" },
	{ SYSPROPS_E_POLICY,
	  "SELinux, AppArmor or a read row of the ACL denies access to the property" },
	{ SYSPROPS_E_NO_LABEL, "the name has no label that the SELinux policy knows" },
	{ SYSPROPS_E_NO_RULES, "no rules are loaded yet, so only the administrator may set" },
	{ SYSPROPS_E_NOT_ADMIN, "this needs CAP_SYS_ADMIN in the initial user namespace" },
	{ SYSPROPS_E_NO_CONTROL,
	  "SELinux denies this domain the control permission, or the policy lacks its type" },
	{ SYSPROPS_E_READ_ONLY, "a name that starts with ro. can be set only once" },
	{ SYSPROPS_E_UNSET, "the property is not set" },
	{ SYSPROPS_E_MISMATCH, "the property does not have the value expected" },
	{ SYSPROPS_E_OUTRANKED, "a value that was saved or set takes precedence" },
	{ SYSPROPS_E_NOT_STORED,
	  "ctl.* and sys.powerctl are not stored, and take a plain set only" },
	{ SYSPROPS_E_FULL, "the store is full" },
	{ SYSPROPS_E_QUOTA, "this user's quota is used up" },
	{ SYSPROPS_E_NOT_SAVED, "the change is live but not saved" },
	{ SYSPROPS_E_NO_DAEMON, "propd is not running" },
	{ SYSPROPS_E_TIMEOUT, "the time allowed ran out" },
	{ SYSPROPS_E_BACKLOG, "too many requests are waiting for propd" },
	{ SYSPROPS_E_NO_SERVICE, "there is no such service" },
	{ SYSPROPS_E_NO_VERB, "there is no such ctl. verb" },
	{ SYSPROPS_E_FAILED, "propd could not carry out the request" },
	{ SYSPROPS_E_TAKEN, "the role, descriptor or store is in use already" },
	{ SYSPROPS_E_DESCRIPTOR, "the descriptor is of the wrong kind for this call" },
	{ SYSPROPS_E_FLAGS, "a flag is unknown, or conflicts with another" },
	{ SYSPROPS_E_NEWER, "the request uses a field that this version does not know" },
	{ SYSPROPS_E_MALFORMED, "the request is malformed" },
	{ SYSPROPS_E_NO_DEVICE,
	  "the sysprops module is not loaded, or its device is out of reach" },
	{ SYSPROPS_E_VERSION, "the device is not a property store of a known version" },
	{ SYSPROPS_E_BUFFER, "the buffer is too small for the value" },
	{ EAGAIN, "the properties change too fast to be read as of one moment" },
	{ EFAULT, "a pointer in the request is bad" },
	{ EINTR, "a signal ended the call" },
	{ EMFILE, "the process has too many open files" },
	{ ENFILE, "the system has too many open files" },
	{ ENOMEM, "there is not enough memory" },
};

const char *sysprops_strerror(int error)
{
	for (size_t i = 0; i < sizeof(causes) / sizeof(causes[0]); i++)
		if (causes[i].error == error || -causes[i].error == error)
			return causes[i].sentence;
	return "the system reported an unexpected error";
}
