/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The interface of sysprops.ko: area layout, ioctls, events and errors.
 * Documentation/abi.md gives the protocols that go with it.
 */
#ifndef _UAPI_LINUX_SYSPROPS_H
#define _UAPI_LINUX_SYSPROPS_H

#include <linux/errno.h>
#include <linux/ioctl.h>
#include <linux/types.h>

#define SYSPROPS_DEVICE_NAME "__properties__"

/* Lengths never count a terminating NUL. */
#define SYSPROPS_NAME_MAX 255
#define SYSPROPS_VALUE_MAX 8192
#define SYSPROPS_TEXT_MAX 1023 /* a label, type, path, note or reply */

/* One errno for each cause. EFAULT, ENOMEM and EINTR mean what they always do. */
#define SYSPROPS_E_NAME EINVAL /* illegal name */
#define SYSPROPS_E_NAME_LONG ENAMETOOLONG
#define SYSPROPS_E_VALUE_LONG EMSGSIZE
#define SYSPROPS_E_ENCODING EILSEQ /* not UTF-8, or holds a NUL */
#define SYSPROPS_E_TYPE EDOM /* the value is not of the name's type */
#define SYSPROPS_E_ACL EPERM
#define SYSPROPS_E_POLICY EACCES /* a security module denies it; or a read row of the ACL */
#define SYSPROPS_E_NO_LABEL ENOLINK /* no rule, or a label the policy lacks */
#define SYSPROPS_E_NO_RULES ENOTCONN /* only the administrator may set yet */
#define SYSPROPS_E_NOT_ADMIN ENOKEY /* no CAP_SYS_ADMIN in the initial namespace */
#define SYSPROPS_E_NO_CONTROL EKEYREJECTED /* SELinux denies the control permission */
#define SYSPROPS_E_READ_ONLY EROFS /* ro.* is set already */
#define SYSPROPS_E_UNSET ENOENT
#define SYSPROPS_E_MISMATCH ECANCELED /* the comparison failed */
#define SYSPROPS_E_OUTRANKED EEXIST /* a value of a stronger origin stands */
#define SYSPROPS_E_NOT_STORED ENOTBLK /* ctl.* and sys.powerctl take a plain set only */
#define SYSPROPS_E_FULL ENOSPC
#define SYSPROPS_E_QUOTA EDQUOT
#define SYSPROPS_E_NOT_SAVED EINPROGRESS /* the change is live; see the reply */
#define SYSPROPS_E_NO_DAEMON ECONNREFUSED
#define SYSPROPS_E_TIMEOUT ETIMEDOUT
#define SYSPROPS_E_BACKLOG ENOBUFS /* too many requests await the daemon */
#define SYSPROPS_E_NO_SERVICE ESRCH
#define SYSPROPS_E_NO_VERB EBADRQC /* unknown ctl.* verb */
#define SYSPROPS_E_FAILED EREMOTEIO /* the daemon tried and failed; see the reply */
#define SYSPROPS_E_TAKEN EBUSY /* the role or the descriptor is in use */
#define SYSPROPS_E_DESCRIPTOR EBADFD /* the descriptor is of the wrong kind */
#define SYSPROPS_E_FLAGS EOPNOTSUPP /* unknown flag, or flags that conflict */
#define SYSPROPS_E_NEWER E2BIG /* a field unknown to this module is set */
#define SYSPROPS_E_MALFORMED EBADMSG

/*
 * The area
 *
 * Map SYSPROPS_AREA_SIZE bytes from offset 0, read-only and shared. Unused
 * pages read as zeros, and pages that the process may not read as
 * SYSPROPS_DENIED_BYTE. All offsets count bytes from the start of the area.
 */
#define SYSPROPS_AREA_MAGIC 0x53505250u
#define SYSPROPS_AREA_VERSION 1u
#define SYSPROPS_AREA_SIZE (192u << 20)

#define SYSPROPS_DENIED_BYTE 0xfe
#define SYSPROPS_DENIED_STAMP 0xfefefefefefefefeull

/**
 * struct sysprops_area_index - where a hash index is
 * @key: the key for sysprops_hash()
 * @offset: offset of the first slot
 * @mask: number of slots, less one
 */
struct sysprops_area_index {
	__aligned_u64 key;
	__u32 offset;
	__u32 mask;
};

/**
 * struct sysprops_area_header - the start of the area
 * @magic: SYSPROPS_AREA_MAGIC
 * @version: SYSPROPS_AREA_VERSION
 * @epoch: changes whenever pages change hands; bit 0 selects from @index
 * @directory: offset of a __u32 array of record offsets, 0 for a gap, in which
 *	a property keeps its place for life
 * @index: the index in use, and the one before or after it
 * @reserved: zero; keeps what each set writes off the cache line that gets read
 * @delete_serial: of the last delete; it rises before the name is gone
 * @serial: rises with every set and delete, once all of a transaction is in
 * @count: number of properties
 * @directory_len: number of entries in the directory, gaps included
 */
struct sysprops_area_header {
	__u32 magic;
	__u32 version;
	__u32 epoch;
	__u32 directory;
	struct sysprops_area_index index[2];
	__aligned_u64 reserved[9];
	__aligned_u64 delete_serial;
	__aligned_u64 serial;
	__u32 count;
	__u32 directory_len;
};

/*
 * An index slot is a __u64: the top half of the name's hash above the offset of
 * its record. Probing is linear from (hash & mask) and ends at an empty slot or
 * after SYSPROPS_PROBE_MAX slots.
 */
#define SYSPROPS_SLOT_EMPTY 0ull
#define SYSPROPS_SLOT_DELETED 1ull
#define SYSPROPS_PROBE_MAX 128

/**
 * struct sysprops_record - one property, aligned to 16 bytes
 * @stamp: SYSPROPS_STAMP_MARK | serial << 1 | side; zero once retired
 * @value_len: length of the value on each side
 * @capacity: size of one side, a multiple of 8
 * @name_len: length of the name
 * @reserved: zero
 * @data: the name, then side 0, then side 1 if there is one; each padded with
 *	at least one NUL to a multiple of 8
 */
struct sysprops_record {
	__aligned_u64 stamp;
	__u16 value_len[2];
	__u16 capacity;
	__u8 name_len;
	__u8 reserved;
#ifdef __cplusplus
	__extension__ char data[0];
#else
	char data[];
#endif
};

/* UTF-8 has no byte 0xff, so a value cannot pose as a record in reused space. */
#define SYSPROPS_STAMP_MARK 0xff00000000000000ull
#define SYSPROPS_STAMP_SIDE(stamp) ((stamp) % 2)
#define SYSPROPS_STAMP_SERIAL(stamp) (((stamp) & ~SYSPROPS_STAMP_MARK) >> 1)
#define SYSPROPS_PADDED(len) (((len) | 7u) + 1)

/* A page first touched this far into a record is judged without an audit record. */
#define SYSPROPS_QUIET_OFFSET 1

static __inline__ __u64 sysprops_hash_mix(__u64 a, __u64 b)
{
#ifdef __SIZEOF_INT128__
	__uint128_t product = (__uint128_t)a * b;

	return (__u64)product ^ (__u64)(product >> 64);
#else
	__u64 low = (a & 0xffffffff) * (b & 0xffffffff);
	__u64 mid = (a >> 32) * (b & 0xffffffff) + (low >> 32);
	__u64 cross = (a & 0xffffffff) * (b >> 32) + (mid & 0xffffffff);

	return (a * b) ^ ((a >> 32) * (b >> 32) + (mid >> 32) + (cross >> 32));
#endif
}

static __inline__ __u64 sysprops_load_word(const char *bytes)
{
	__u64 word;

	__builtin_memcpy(&word, bytes, sizeof(word));
	return word;
}

/**
 * sysprops_hash() - hash a name for the index
 * @key: from the index in use
 * @name: the name
 * @len: its length
 *
 * Return: the hash. Both factors of every product depend on @key, so names
 * chosen to collide come apart when the module picks a new one.
 */
static __inline__ __u64 sysprops_hash(__u64 key, const char *name, __u32 len)
{
	__u64 state = (key << 32 | key >> 32) + len * 0x9e3779b97f4a7c15ull;
	__u64 first = 0, last = 0;
	__u32 at;

	if (len > 16) {
		for (at = 0; at + 16 < len; at += 16)
			state = sysprops_hash_mix(sysprops_load_word(name + at) ^ key,
						  sysprops_load_word(name + at + 8) ^ state);
		first = sysprops_load_word(name + len - 16);
		last = sysprops_load_word(name + len - 8);
	} else if (len >= 8) {
		first = sysprops_load_word(name);
		last = sysprops_load_word(name + len - 8);
	} else {
		for (at = 0; at < len; at++)
			first = first << 8 | (__u8)name[at];
	}
	return sysprops_hash_mix(sysprops_hash_mix(first ^ key, last ^ state),
				 0x9e3779b97f4a7c15ull);
}

/*
 * Ioctls
 *
 * Each argument starts with its own size and a flags word, and grows at the
 * end. Pointers travel as __u64. Strings have a length and need no NUL.
 * Reserved fields are zero. "Administrator" means CAP_SYS_ADMIN in the initial
 * user namespace and, under SELinux, the control permission.
 */
#define SYSPROPS_IOC_TYPE 0xbb

#define SYSPROPS_IOC_SET _IO(SYSPROPS_IOC_TYPE, 0x40) /* sysprops_change_args */
#define SYSPROPS_IOC_DELETE _IO(SYSPROPS_IOC_TYPE, 0x41) /* sysprops_change_args */
#define SYSPROPS_IOC_BATCH _IO(SYSPROPS_IOC_TYPE, 0x42) /* sysprops_batch_args */
#define SYSPROPS_IOC_WAIT _IO(SYSPROPS_IOC_TYPE, 0x43) /* sysprops_wait_args */
#define SYSPROPS_IOC_WATCH _IO(SYSPROPS_IOC_TYPE, 0x44) /* sysprops_watch_args */
#define SYSPROPS_IOC_QUERY _IO(SYSPROPS_IOC_TYPE, 0x45) /* sysprops_query_args */
#define SYSPROPS_IOC_STATUS _IO(SYSPROPS_IOC_TYPE, 0x46) /* sysprops_status_args */
#define SYSPROPS_IOC_REQUEST _IO(SYSPROPS_IOC_TYPE, 0x47) /* sysprops_request_args */
#define SYSPROPS_IOC_LOAD_RULES _IO(SYSPROPS_IOC_TYPE, 0x48) /* sysprops_rules_args */
#define SYSPROPS_IOC_ATTACH _IO(SYSPROPS_IOC_TYPE, 0x49) /* sysprops_attach_args */
#define SYSPROPS_IOC_ANSWER _IO(SYSPROPS_IOC_TYPE, 0x4a) /* sysprops_answer_args */
#define SYSPROPS_IOC_TRANSACT _IO(SYSPROPS_IOC_TYPE, 0x50) /* sysprops_transaction_args */
#define SYSPROPS_IOC_QUERY_PEER _IO(SYSPROPS_IOC_TYPE, 0x51) /* sysprops_peer_query_args */

/**
 * enum sysprops_origin - where a value came from, weakest first
 * @SYSPROPS_ORIGIN_NONE: the property is unset, or may not be read
 * @SYSPROPS_ORIGIN_DEFAULT: a prop file or the boot loader
 * @SYSPROPS_ORIGIN_SAVED: the saved store
 * @SYSPROPS_ORIGIN_SET: an ordinary set
 */
enum sysprops_origin {
	SYSPROPS_ORIGIN_NONE,
	SYSPROPS_ORIGIN_DEFAULT,
	SYSPROPS_ORIGIN_SAVED,
	SYSPROPS_ORIGIN_SET,
};

/* Do not wait for the disk. */
#define SYSPROPS_CHANGE_NO_SYNC (1u << 0)
/* Only if the value equals @expected; unset equals empty. Needs the right to read. */
#define SYSPROPS_CHANGE_IF_EQUAL (1u << 1)
/* Only if the property is unset. */
#define SYSPROPS_CHANGE_IF_UNSET (1u << 2)
/*
 * The next five are the administrator's, and exclude each other. A default or a
 * saved value is not written to disk, and gives way to a stronger origin and to
 * an unsaved delete.
 */
#define SYSPROPS_CHANGE_DEFAULT (1u << 3)
#define SYSPROPS_CHANGE_SAVED (1u << 4)
/* A default that replaces any value, and has the saved one erased. */
#define SYSPROPS_CHANGE_RESET (1u << 5)
/* Judge the peer of the Unix socket @peer_fd in place of the caller. */
#define SYSPROPS_CHANGE_AS_PEER (1u << 6)
/* Change an ro.* name that is set. Fails with EPERM unless the module has allow_force=1. */
#define SYSPROPS_CHANGE_FORCE (1u << 8)
/* In a transaction only: delete the name. It need not be set. */
#define SYSPROPS_CHANGE_DELETE (1u << 9)
/* In a transaction only: check the condition and change nothing. Needs only the right to read. */
#define SYSPROPS_CHANGE_COMPARE (1u << 10)
/*
 * The module's own. If a task's cgroup is frozen while the task waits for the disk,
 * the module sets this in the call's flags, and clears it when the call is restarted.
 */
#define SYSPROPS_CHANGE_RESUME (1u << 11)

#define SYSPROPS_DEFAULT_TIMEOUT_MS 10000

/**
 * struct sysprops_reply - what became of work that the daemon had to do
 * @cause: for SYSPROPS_E_NOT_SAVED the disk's errno, SYSPROPS_E_NO_DAEMON or
 *	SYSPROPS_E_TIMEOUT; otherwise 0
 * @reserved: zero
 * @text: the daemon's own words, a reason that the errno does not give, or empty
 */
struct sysprops_reply {
	__s32 cause;
	__u32 reserved;
	char text[SYSPROPS_TEXT_MAX + 1];
};

/**
 * struct sysprops_change_args - set, compare-and-set or delete one property
 * @size: size of this structure
 * @flags: SYSPROPS_CHANGE_*
 * @name: the name
 * @value: the value; none for a delete
 * @expected: for SYSPROPS_CHANGE_IF_EQUAL
 * @note: where a default or saved value came from, for SYSPROPS_IOC_QUERY
 * @reply: 0, or a struct sysprops_reply to fill if the call waited for the daemon
 * @name_len: length of @name
 * @value_len: length of @value
 * @expected_len: length of @expected
 * @note_len: length of @note
 * @peer_fd: for SYSPROPS_CHANGE_AS_PEER
 * @timeout_ms: how long to wait for the daemon; 0 for the default
 */
struct sysprops_change_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 name;
	__aligned_u64 value;
	__aligned_u64 expected;
	__aligned_u64 note;
	__aligned_u64 reply;
	__u32 name_len;
	__u32 value_len;
	__u32 expected_len;
	__u32 note_len;
	__s32 peer_fd;
	__u32 timeout_ms;
};

#define SYSPROPS_BATCH_MAX 4096

/**
 * struct sysprops_batch_args - many sets in one call
 * @size: size of this structure
 * @flags: none yet
 * @changes: array of struct sysprops_change_args
 * @results: array of __s32; receives 0 or a negative errno for each
 * @count: number of elements in both
 * @stride: distance between elements of @changes
 *
 * Each set is judged by itself, in order, and none waits for the daemon. The
 * ioctl returns how many were refused.
 */
struct sysprops_batch_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 changes;
	__aligned_u64 results;
	__u32 count;
	__u32 stride;
};

#define SYSPROPS_TRANSACTION_MAX 256

/**
 * struct sysprops_transaction_args - sets, deletes and comparisons, all or none
 * @size: size of this structure
 * @flags: none for the caller to give
 * @changes: array of struct sysprops_change_args, with no reply, time-out or peer
 * @reply: 0, or a struct sysprops_reply to fill
 * @count: number of @changes
 * @stride: distance between elements of @changes
 * @timeout_ms: how long to wait for the disk; 0 for the default
 * @failed: out, the element that was refused; @count if it was none in particular
 *
 * Conditions are checked against the store as it was before. A name may be changed
 * only once (EINVAL). The call waits for the disk unless each change of a
 * persistent name has SYSPROPS_CHANGE_NO_SYNC.
 */
struct sysprops_transaction_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 changes;
	__aligned_u64 reply;
	__u32 count;
	__u32 stride;
	__u32 timeout_ms;
	__u32 failed;
};

/* Give up after @timeout_ns. */
#define SYSPROPS_WAIT_TIMEOUT (1u << 0)
/* On a watch of the name: also end if it has events, though the serial is 0 again. */
#define SYSPROPS_WAIT_EVENTS (1u << 1)

/**
 * struct sysprops_wait_args - sleep until a serial differs
 * @size: size of this structure
 * @flags: SYSPROPS_WAIT_*
 * @name: the property; with @name_len 0, the area's serial is meant
 * @serial: in, the serial last seen, 0 for unset; out, the new one
 * @timeout_ns: from now; a signal ends the call with EINTR
 * @name_len: length of @name
 * @reserved: zero
 */
struct sysprops_wait_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 name;
	__aligned_u64 serial;
	__aligned_u64 timeout_ns;
	__u32 name_len;
	__u32 reserved;
};

/* The strings are whole names, of which root may give SYSPROPS_WATCH_NAMES_MAX. */
#define SYSPROPS_WATCH_NAMES (1u << 0)
/* An event has the setter's session in place of its pid; that outlasts a setter that exits. */
#define SYSPROPS_WATCH_SESSIONS (1u << 1)

#define SYSPROPS_WATCH_PREFIXES_MAX 64
#define SYSPROPS_WATCH_NAMES_MAX 65536
#define SYSPROPS_WATCH_QUEUE_MIN (16u << 10)
#define SYSPROPS_WATCH_QUEUE_DEFAULT (64u << 10)
#define SYSPROPS_WATCH_QUEUE_MAX (4u << 20)

/**
 * struct sysprops_watch_args - make this descriptor report changes
 * @size: size of this structure
 * @flags: SYSPROPS_WATCH_NAMES, SYSPROPS_WATCH_SESSIONS
 * @prefixes: strings, each ended by a NUL; with none, every name matches
 * @prefixes_len: their total size, NULs included
 * @queue_size: in bytes, a power of two; 0 for the default
 */
struct sysprops_watch_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 prefixes;
	__u32 prefixes_len;
	__u32 queue_size;
};

/**
 * enum sysprops_event_type - what read() reports; skip a type that you do not know
 * @SYSPROPS_EVENT_SET: to a watch
 * @SYSPROPS_EVENT_DELETE: to a watch
 * @SYSPROPS_EVENT_OVERFLOW: to a watch: changes were dropped here, so read afresh
 * @SYSPROPS_EVENT_SAVE: to the saver: put this value on disk
 * @SYSPROPS_EVENT_ERASE: to the saver: remove this name from disk
 * @SYSPROPS_EVENT_CTL: to the server: a permitted set of ctl.*
 * @SYSPROPS_EVENT_POWER: to the server: a permitted set of sys.powerctl
 * @SYSPROPS_EVENT_RESET: to the server: return this name to its default
 * @SYSPROPS_EVENT_RELOAD: to the server: load policy and rules again
 * @SYSPROPS_EVENT_REPORT: to the server: describe your state
 * @SYSPROPS_EVENT_CHECKPOINT: to the server: bring the files of saved values up to date
 * @SYSPROPS_EVENT_LOCATE: to the server: name the directory of saved values
 * @SYSPROPS_EVENT_COMMAND: to the server: the administrator's command, as the value
 */
enum sysprops_event_type {
	SYSPROPS_EVENT_SET = 1,
	SYSPROPS_EVENT_DELETE,
	SYSPROPS_EVENT_OVERFLOW,
	SYSPROPS_EVENT_SAVE,
	SYSPROPS_EVENT_ERASE,
	SYSPROPS_EVENT_CTL,
	SYSPROPS_EVENT_POWER,
	SYSPROPS_EVENT_RESET,
	SYSPROPS_EVENT_RELOAD,
	SYSPROPS_EVENT_REPORT,
	SYSPROPS_EVENT_CHECKPOINT,
	SYSPROPS_EVENT_LOCATE,
	SYSPROPS_EVENT_COMMAND,
};

/*
 * To the saver: save this together with the next event, or save neither.
 * To a watch: the next event is of the same transaction, and is queued already.
 */
#define SYSPROPS_EVENT_MORE (1u << 0)

/**
 * struct sysprops_event_header - starts each event that read() returns
 * @size: of the whole event, a multiple of 8
 * @flags: SYSPROPS_EVENT_MORE; ignore those that you do not know
 * @serial: of the change; for the server, the request's number
 * @pid: of the setter, or 0 if it is outside the reader's namespace
 * @uid: of the setter
 * @type: enum sysprops_event_type
 * @name_offset: from the start of the event to the name; a NUL, the value and
 *	another NUL follow it
 * @name_len: length of the name
 * @value_len: length of the value
 */
struct sysprops_event_header {
	__u32 size;
	__u32 flags;
	__aligned_u64 serial;
	__u32 pid;
	__u32 uid;
	__u16 type;
	__u16 name_offset;
	__u16 name_len;
	__u16 value_len;
};

/* read() returns whole events, and needs a buffer of at least this size. */
#define SYSPROPS_EVENT_MAX 8704

/* Audit a denied read, as one that was tried. */
#define SYSPROPS_QUERY_AUDIT_READ (1u << 0)

/* A read row of the ACL keeps the name from some users. */
#define SYSPROPS_EXPLAIN_READ_ROW (1u << 0)
/* The caller is one of them. */
#define SYSPROPS_EXPLAIN_NOT_IN_READ_ROW (1u << 1)
/* The value was forced over another. */
#define SYSPROPS_EXPLAIN_FORCED (1u << 2)

/**
 * struct sysprops_explanation - what the module knows of a name
 * @set_result: 0 if the caller may set it, else the negative errno it would get
 * @read_result: likewise for reading
 * @origin: enum sysprops_origin
 * @unsaved: 1 while a change has yet to reach the disk
 * @serial: of the last change
 * @time: of the last change, in seconds since 1970
 * @pid: of the last setter, or 0 outside the initial pid namespace
 * @uid: of the last setter
 * @rule_line: line of the rule that gave the label
 * @flags: SYSPROPS_EXPLAIN_*
 * @reserved: the former name of @flags
 * @rule_file: file of that rule
 * @rule: its pattern
 * @label: the label; empty if no rule matches
 * @type: as in property_contexts, such as "int" or "enum on off"
 * @note: as given with a default or saved value
 *
 * @origin to @uid and @note are filled only if the caller may read the name.
 */
struct sysprops_explanation {
	__s32 set_result;
	__s32 read_result;
	__u32 origin;
	__u32 unsaved;
	__aligned_u64 serial;
	__aligned_u64 time;
	__u32 pid;
	__u32 uid;
	__u32 rule_line;

	__extension__ union {
		__u32 flags;
		__u32 reserved;
	};
	char rule_file[SYSPROPS_TEXT_MAX + 1];
	char rule[SYSPROPS_NAME_MAX + 1];
	char label[SYSPROPS_TEXT_MAX + 1];
	char type[SYSPROPS_TEXT_MAX + 1];
	char note[SYSPROPS_TEXT_MAX + 1];
};

/**
 * struct sysprops_query_args - explain a name, set or not
 * @size: size of this structure
 * @flags: SYSPROPS_QUERY_*
 * @name: any bytes but NUL, so that "ctl.start$adbd" can be asked about
 * @explanation: a struct sysprops_explanation to fill
 * @name_len: length of @name
 * @explanation_size: room at @explanation; may be 0
 */
struct sysprops_query_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 name;
	__aligned_u64 explanation;
	__u32 name_len;
	__u32 explanation_size;
};

/**
 * struct sysprops_peer_query_args - explain a name as to another process; the administrator's
 * @query: as for SYSPROPS_IOC_QUERY, but with the size of this whole structure
 * @peer_fd: a Unix socket, whose peer is judged in place of the caller
 * @reserved: zero
 */
struct sysprops_peer_query_args {
	struct sysprops_query_args query;
	__s32 peer_fd;
	__u32 reserved;
};

/**
 * enum sysprops_selinux - SELinux's part in decisions
 * @SYSPROPS_SELINUX_ABSENT: none; the kernel runs without it
 * @SYSPROPS_SELINUX_NO_POLICY: none until a policy is loaded
 * @SYSPROPS_SELINUX_ACTIVE: it is asked each time
 */
enum sysprops_selinux {
	SYSPROPS_SELINUX_ABSENT,
	SYSPROPS_SELINUX_NO_POLICY,
	SYSPROPS_SELINUX_ACTIVE,
};

/* The ACL has read rows. */
#define SYSPROPS_STATE_READ_ROWS (1u << 0)
/* The module has allow_force=1. */
#define SYSPROPS_STATE_FORCE_ALLOWED (1u << 1)
/* An ro.* name has been changed or deleted by force. */
#define SYSPROPS_STATE_FORCED (1u << 2)

/**
 * struct sysprops_status_args - state and counters, all filled by the module
 * @size: size of this structure
 * @flags: none yet
 * @version: SYSPROPS_AREA_VERSION
 * @selinux: enum sysprops_selinux
 * @rules_loads: how often rules were loaded; 0 if there are none
 * @rules_flags: SYSPROPS_RULES_* in force
 * @labels: number of labels
 * @context_rules: number of context rules
 * @acl_rules: number of ACL rows
 * @roles: bit (1 << role) for each enum sysprops_role that is attached
 * @properties: number of properties
 * @properties_max: their limit
 * @watches: number of watch descriptors
 * @unsaved: changes that have yet to reach the disk
 * @requests: requests that await the server
 * @state: SYSPROPS_STATE_*
 * @reserved: the former name of @state
 * @memory: bytes of the area in use
 * @memory_max: their limit
 * @bookkeeping: bytes that the module holds for properties outside the area
 * @serial: the area's serial
 * @refusals: sets and deletes refused
 * @overflows: overflow events queued
 * @store_id: random, and different for each store and each load of the module
 */
struct sysprops_status_args {
	__u32 size;
	__u32 flags;
	__u32 version;
	__u32 selinux;
	__u32 rules_loads;
	__u32 rules_flags;
	__u32 labels;
	__u32 context_rules;
	__u32 acl_rules;
	__u32 roles;
	__u32 properties;
	__u32 properties_max;
	__u32 watches;
	__u32 unsaved;
	__u32 requests;

	__extension__ union {
		__u32 state;
		__u32 reserved;
	};
	__aligned_u64 memory;
	__aligned_u64 memory_max;
	__aligned_u64 bookkeeping;
	__aligned_u64 serial;
	__aligned_u64 refusals;
	__aligned_u64 overflows;
	__aligned_u64 store_id;
};

/**
 * enum sysprops_request_type - work for the daemon other than a set
 * @SYSPROPS_REQUEST_SYNC: wait until all changes so far, or those of one name,
 *	are on disk; failed writes are tried again
 * @SYSPROPS_REQUEST_RESET: return a name to its default; judged as a set of it,
 *	so an ro.* name must be unset
 * @SYSPROPS_REQUEST_RELOAD: judged as a set of selinux.reload_policy
 * @SYSPROPS_REQUEST_REPORT: the daemon's state as text; the administrator's
 * @SYSPROPS_REQUEST_RETRY: hand failed writes to the saver again, without
 *	waiting; the administrator's
 * @SYSPROPS_REQUEST_CHECKPOINT: move what the journal holds to the values' own files
 * @SYSPROPS_REQUEST_LOCATE: the directory of saved values, as the reply's text
 * @SYSPROPS_REQUEST_COMMAND: a line of text for the daemon, in place of the name;
 *	the administrator's
 */
enum sysprops_request_type {
	SYSPROPS_REQUEST_SYNC = 1,
	SYSPROPS_REQUEST_RESET,
	SYSPROPS_REQUEST_RELOAD,
	SYSPROPS_REQUEST_REPORT,
	SYSPROPS_REQUEST_RETRY,
	SYSPROPS_REQUEST_CHECKPOINT,
	SYSPROPS_REQUEST_LOCATE,
	SYSPROPS_REQUEST_COMMAND,
};

/**
 * struct sysprops_request_args - ask the daemon and wait for its answer
 * @size: size of this structure
 * @flags: none yet
 * @name: for a reset, a sync or a command
 * @reply: 0, or a struct sysprops_reply to fill
 * @type: enum sysprops_request_type
 * @name_len: length of @name
 * @timeout_ms: how long to wait; 0 for the default
 * @reserved: zero
 */
struct sysprops_request_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 name;
	__aligned_u64 reply;
	__u32 type;
	__u32 name_len;
	__u32 timeout_ms;
	__u32 reserved;
};

/* The pattern is a whole name; otherwise a prefix, and "" matches every name. */
#define SYSPROPS_RULE_EXACT (1u << 0)
/* ACL only: compare @uid with the caller's uid modulo SYSPROPS_UIDS_PER_USER. */
#define SYSPROPS_RULE_APP_ID (1u << 1)
#define SYSPROPS_UIDS_PER_USER 100000
/* ACL only: only root and those whom such rows admit may read the names. Grants no set. */
#define SYSPROPS_RULE_READ (1u << 3)

/**
 * struct sysprops_context_rule - gives names a label and a type
 * @flags: SYSPROPS_RULE_EXACT
 * @pattern: string offset
 * @label: index into the labels
 * @type: string offset: "string", "bool", "int", "uint", "double", "size", or
 *	"enum" and its words with one space before each; inheritance is resolved
 * @file: string offset; where the rule was written
 * @line: likewise
 */
struct sysprops_context_rule {
	__u32 flags;
	__u32 pattern;
	__u32 label;
	__u32 type;
	__u32 file;
	__u32 line;
};

/**
 * struct sysprops_acl_rule - lets a user or a group set names, or read them
 * @flags: SYSPROPS_RULE_*
 * @pattern: string offset
 * @uid: effective uid; 0 matches nobody
 * @gid: effective or supplementary gid; 0 matches nobody
 */
struct sysprops_acl_rule {
	__u32 flags;
	__u32 pattern;
	__u32 uid;
	__u32 gid;
};

/* Skip the ACL for sets while SELinux is active. While it is not, only root may set. */
#define SYSPROPS_RULES_NO_ACL (1u << 0)
/* Labels keep nobody from reading, and share pages. Read rows of the ACL still do. */
#define SYSPROPS_RULES_NO_READ_CONTROL (1u << 1)
/* Match ro.X as X, unless a pattern that starts with "ro." matches. */
#define SYSPROPS_RULES_STRIP_RO (1u << 2)
/* A set of net.X sets net.change to that name. */
#define SYSPROPS_RULES_NET_CHANGE (1u << 3)
/* next_boot.* is saved as persist.* is. */
#define SYSPROPS_RULES_NEXT_BOOT (1u << 4)

#define SYSPROPS_LABELS_MAX 8192
#define SYSPROPS_RULES_MAX 65536 /* of each kind */
#define SYSPROPS_STRINGS_MAX (8u << 20)

/**
 * struct sysprops_rules_args - replace all rules at once; the administrator's
 * @size: size of this structure
 * @flags: SYSPROPS_RULES_*
 * @strings: strings, each ended by a NUL, that the arrays refer to by offset
 * @labels: array of __u32 string offsets: SELinux contexts
 * @contexts: array of struct sysprops_context_rule, in any order, no two with
 *	the same pattern and flags
 * @acl: array of struct sysprops_acl_rule, in any order
 * @strings_size: size of @strings
 * @label_count: number of @labels
 * @context_count: number of @contexts
 * @acl_count: number of @acl rows
 */
struct sysprops_rules_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 strings;
	__aligned_u64 labels;
	__aligned_u64 contexts;
	__aligned_u64 acl;
	__u32 strings_size;
	__u32 label_count;
	__u32 context_count;
	__u32 acl_count;
};

/**
 * enum sysprops_role - the daemon's two jobs, each on a descriptor of its own
 * @SYSPROPS_ROLE_SERVER: reads requests
 * @SYSPROPS_ROLE_SAVER: reads unsaved changes, each name with its latest value
 */
enum sysprops_role {
	SYSPROPS_ROLE_SERVER = 1,
	SYSPROPS_ROLE_SAVER,
};

/**
 * struct sysprops_attach_args - take a role until this descriptor closes
 * @size: size of this structure
 * @flags: none yet
 * @role: enum sysprops_role
 * @reserved: zero
 *
 * The attach, and each read() and answer after it, is the administrator's.
 */
struct sysprops_attach_args {
	__u32 size;
	__u32 flags;
	__u32 role;
	__u32 reserved;
};

/* From the saver: the disk lacks what it should hold for @name, so hand that over again. */
#define SYSPROPS_ANSWER_RESAVE (1u << 0)

/**
 * struct sysprops_answer_args - finish an event read in a role
 * @size: size of this structure
 * @flags: SYSPROPS_ANSWER_RESAVE, which finishes no event
 * @serial: the event's; for programs of version 1.0, the saver's 0 is taken as that flag
 * @name: the event's; the server needs none
 * @text: for the caller's struct sysprops_reply
 * @name_len: length of @name
 * @text_len: length of @text
 * @error: 0 or a positive errno: from the saver the disk's, from the server
 *	the one that the caller is to get
 * @reserved: zero
 */
struct sysprops_answer_args {
	__u32 size;
	__u32 flags;
	__aligned_u64 serial;
	__aligned_u64 name;
	__aligned_u64 text;
	__u32 name_len;
	__u32 text_len;
	__u32 error;
	__u32 reserved;
};

#endif /* _UAPI_LINUX_SYSPROPS_H */
