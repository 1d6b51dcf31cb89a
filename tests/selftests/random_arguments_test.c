// SPDX-License-Identifier: MIT
/*
 * Sound calls, damaged at random, while another thread rewrites their memory.
 * $SYSPROPS_SEED and $SYSPROPS_CALLS vary the run.
 */
#include <pthread.h>
#include <sys/socket.h>

#include <common/syntax.h>

#include "lib/common.h"

#define ARENA_SIZE 65536

/* All that a call points to. Only low bits are damaged, so the kernel writes nowhere else. */
struct arena {
	union {
		__u32 words[32];
		struct sysprops_change_args change;
		struct sysprops_batch_args batch;
		struct sysprops_transaction_args transaction;
		struct sysprops_peer_query_args peer_query;
		struct sysprops_wait_args wait;
		struct sysprops_watch_args watch;
		struct sysprops_query_args query;
		struct sysprops_status_args status;
		struct sysprops_request_args request;
		struct sysprops_rules_args rules;
		struct sysprops_attach_args attach;
		struct sysprops_answer_args answer;
	} args;
	char name[32];
	char value[32];
	struct sysprops_change_args changes[2];
	__u32 labels[2];
	struct sysprops_context_rule contexts[2];
	struct sysprops_acl_rule acl[2];
	char strings[80];
	char output[] __attribute__((aligned(8)));
};

static struct arena *arena;

static uint64_t random_state;
static int scribbling;
static int sockets[2];

static uint32_t pick(uint32_t limit)
{
	return random_below(&random_state, limit);
}

#define PICK(array) (array)[pick(ARRAY_SIZE(array))]

static void make_arena(void)
{
	char *space = mmap(NULL, 4 * ARENA_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	arena = (void *)(space + ARENA_SIZE - (uintptr_t)space % ARENA_SIZE);
	must(!mprotect(arena, ARENA_SIZE, PROT_READ | PROT_WRITE));
}

static void fill_rules(void)
{
	static const char strings[] = "\0test.\0enum a b\0string\0u:object_r:test_prop:s0";

	memcpy(arena->strings, strings, sizeof(strings));
	arena->labels[0] = 23;
	arena->labels[1] = 1;
	arena->contexts[0] = (struct sysprops_context_rule){ .type = 16 };
	arena->contexts[1] = (struct sysprops_context_rule){ .pattern = 1, .type = 7 };
	arena->acl[0] = (struct sysprops_acl_rule){ .pattern = 1, .uid = 10000 };
	arena->acl[1] = (struct sysprops_acl_rule){ .flags = SYSPROPS_RULE_EXACT, .gid = 1 };
	if (pick(2))
		arena->acl[1] = (struct sysprops_acl_rule){ SYSPROPS_RULE_READ, .pattern = 1 };
	arena->args.rules =
		ARGS(rules, .flags = pick(32), .strings = ADDRESS(arena->strings),
		     .labels = ADDRESS(arena->labels), .acl = ADDRESS(arena->acl),
		     .contexts = ADDRESS(arena->contexts), .acl_count = 2,
		     .strings_size = sizeof(strings), .label_count = 2, .context_count = 2);
}

/* The first change compares, deletes or sets a shorter name, or is of the same one. */
static void fill_transaction(void)
{
	static const __u32 kinds[] = { 0, SYSPROPS_CHANGE_DELETE,
				       SYSPROPS_CHANGE_COMPARE | SYSPROPS_CHANGE_IF_EQUAL };

	arena->changes[0].flags = PICK(kinds);
	arena->changes[0].name_len -= pick(3);
	arena->changes[0].reply = arena->changes[1].reply = 0;
	arena->args.transaction =
		ARGS(transaction, .changes = ADDRESS(arena->changes), .count = 2,
		     .reply = ADDRESS(arena->output), .stride = sizeof(arena->changes[0]));
}

static void fill(unsigned long command)
{
	static const char *const names[] = { "test.a",	  "test.b",	    "ro.test.a",
					     "net.a",	  "persist.test.a", "test.secret.a",
					     "ctl.start", "sys.powerctl",   "gsm.a" };
	const char *name = PICK(names), *value = pick(2) ? "a" : "caf\xc3\xa9";
	__u64 name_at = ADDRESS(strcpy(arena->name, name)), output = ADDRESS(arena->output);
	__u32 name_len = strlen(name);

	strcpy(arena->value, value);
	arena->changes[0] =
		ARGS(change, .name = name_at, .name_len = name_len, .reply = output,
		     .value = ADDRESS(arena->value), .expected = output, .note = output);
	arena->changes[1] = arena->changes[0];
	arena->changes[1].value_len = strlen(value);

	switch (command) {
	case SYSPROPS_IOC_SET:
	case SYSPROPS_IOC_DELETE:
		arena->args.change = arena->changes[command == SYSPROPS_IOC_SET];
		break;
	case SYSPROPS_IOC_BATCH:
		arena->args.batch = ARGS(batch, .changes = ADDRESS(arena->changes), .count = 2,
					 .results = output, .stride = sizeof(arena->changes[0]));
		break;
	case SYSPROPS_IOC_TRANSACT:
		fill_transaction();
		break;
	case SYSPROPS_IOC_QUERY_PEER:
		arena->args.peer_query = (struct sysprops_peer_query_args){
			{ sizeof(arena->args.peer_query), .name = name_at, .name_len = name_len },
			.peer_fd = sockets[0],
		};
		break;
	case SYSPROPS_IOC_WAIT:
		arena->args.wait = ARGS(wait, .name = name_at, .name_len = name_len, .serial = 1,
					.flags = SYSPROPS_WAIT_TIMEOUT);
		break;
	case SYSPROPS_IOC_WATCH:
		arena->args.watch = ARGS(watch, .prefixes = name_at, .prefixes_len = name_len + 1);
		break;
	case SYSPROPS_IOC_QUERY:
		arena->args.query = ARGS(query, .name = name_at, .name_len = name_len,
					 .explanation = output, .explanation_size = 64);
		break;
	case SYSPROPS_IOC_STATUS:
		arena->args.status = ARGS(status);
		break;
	case SYSPROPS_IOC_REQUEST:
		arena->args.request = ARGS(request, .type = 1 + pick(5), .name = name_at,
					   .name_len = pick(2) * name_len, .reply = output);
		break;
	case SYSPROPS_IOC_LOAD_RULES:
		fill_rules();
		break;
	case SYSPROPS_IOC_ATTACH:
		arena->args.attach = ARGS(attach, .role = 1 + pick(2));
		break;
	default:
		arena->args.answer = ARGS(answer, .name = name_at, .name_len = name_len,
					  .serial = pick(2) * serial_of(NULL), .text = output);
	}
}

static void damage(void)
{
	static const __u32 edges[] = { 0, 1, 2, 95, 96, 255, 256, 1024, 4096, 8192, 8193, ~0u };
	__u32 *word = (__u32 *)arena + pick(pick(2) ? 18 : sizeof(*arena) / sizeof(*word));

	*word = pick(2) ? PICK(edges) : *word ^ 1u << pick(16);
}

/* Each word is put back, so that a second fetch of it can find either state. */
static void *scribble(void *seed)
{
	uint64_t state = (uintptr_t)seed;

	while (__atomic_load_n(&scribbling, __ATOMIC_RELAXED)) {
		__u32 *word = (__u32 *)arena + random_below(&state, sizeof(*arena) / sizeof(*word));
		__u32 bit = 1u << random_below(&state, 16);

		__atomic_fetch_xor(word, bit, __ATOMIC_RELAXED);
		for (volatile int spin = random_below(&state, 1000); spin; spin--)
			continue;
		__atomic_fetch_xor(word, bit, __ATOMIC_RELAXED);
	}
	return NULL;
}

static int is_illegal(const struct sysprops_property *property, void *unused)
{
	(void)unused;
	return sysprops_check_name(property->name, property->name_len) ||
	       sysprops_check_value(property->value, property->value_len) ||
	       sysprops_is_message(property->name, property->name_len) ||
	       strcmp(property->value, value_of(property->name));
}

/* No role outlasts its one call, so nothing waits for a daemon. */
static int make_call(unsigned long command)
{
	int fd = open_device(), result;

	if (command == SYSPROPS_IOC_ANSWER)
		call(fd, SYSPROPS_IOC_ATTACH, &ARGS(attach, .role = 1 + pick(2)));
	fill(command);
	for (int i = pick(4); i; i--)
		damage();
	result = call(fd, command, &arena->args);
	close(fd);
	return result;
}

/* Returns how many of the calls were accepted. */
static int make_calls(void)
{
	long seed = number_from_environment("SYSPROPS_SEED", 1);
	long count = number_from_environment("SYSPROPS_CALLS", 3000);
	pthread_t scribbler;
	int accepted = 0;

	random_state = seed;
	must(!socketpair(AF_UNIX, SOCK_STREAM, 0, sockets));
	make_arena();
	interrupt_often();
	for (long i = 0; i < count; i++) {
		int result = make_call(pick(5) ? SYSPROPS_IOC_SET + pick(11) :
						 SYSPROPS_IOC_TRANSACT + !pick(4));

		must(result >= 0 || strcmp(sysprops_strerror(result), sysprops_strerror(EXDEV)));
		accepted += result >= 0;
		if (i % 100 == 0)
			must(!sysprops_foreach(is_illegal, NULL));
		/* The first half can be repeated from the seed. */
		if (i == count / 2) {
			scribbling = true;
			must(!pthread_create(&scribbler, NULL, scribble, (void *)seed));
		}
	}
	__atomic_store_n(&scribbling, false, __ATOMIC_RELAXED);
	pthread_join(scribbler, NULL);
	return accepted;
}

static void prepare(void)
{
	fresh_store();
	must(!sysprops_set("ro.test.a", "kept") && !sysprops_set("test.secret.a", "kept"));
}

TEST(a_user_gains_nothing)
{
	prepare();
	EXPECT_LT(100, AS(APP, make_calls()));
	EXPECT_VALUE("ro.test.a", "kept");
	EXPECT_VALUE("test.secret.a", "kept");
	EXPECT_EQ(1, count_listed("test.secret."));
	EXPECT_EQ(0, count_listed("gsm."));
	EXPECT_EQ(1, status().rules_loads);
	EXPECT_EQ(0, sysprops_foreach(is_illegal, NULL));
}

TEST(the_administrator_breaks_nothing)
{
	prepare();
	EXPECT_LT(100, AS(ROOT, make_calls()));
	EXPECT_LT(10, status().rules_loads);
	ASSERT_EQ(0, load_rules(standard_rules(0)));
	EXPECT_VALUE("ro.test.a", "kept");
	EXPECT_EQ(0, sysprops_foreach(is_illegal, NULL));
	EXPECT_EQ(count_listed(""), (int)status().properties);
	EXPECT_EQ(0, status().watches + status().roles + status().requests);
}

TEST_HARNESS_MAIN
