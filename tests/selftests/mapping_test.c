// SPDX-License-Identifier: MIT
/* Only the module writes the area, and root is no exception. */
#include <sys/ptrace.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include "lib/common.h"

static const struct sysprops_area_header *area;
static char *targets[3]; /* the header, a record, and a page that is not in use */
static size_t page;
static int fd;

static void prepare(void)
{
	fresh_store();
	must(!sysprops_set("test.a", "old"));
	fd = open_device();
	area = map_area(fd);
	page = getpagesize();
	targets[0] = (char *)area;
	targets[1] = (char *)find_record(area, "test.a");
	targets[2] = (char *)area + SYSPROPS_AREA_SIZE - page;
}

static int try_mmap(size_t size, int protection, int flags, off_t offset)
{
	return mmap(NULL, size, protection, flags, fd, offset) == MAP_FAILED ? -errno : 0;
}

static int touch(char *at)
{
	return *(volatile char *)at;
}

TEST(the_device_does_not_open_for_writing)
{
	struct stat node;

	prepare();
	ASSERT_EQ(0, stat(DEVICE, &node));
	EXPECT_EQ(S_IFCHR | 0444, (int)node.st_mode);
	EXPECT_EQ(-EACCES, or_errno(open(DEVICE, O_RDWR)));
	EXPECT_EQ(-EACCES, or_errno(open(DEVICE, O_WRONLY)));
	EXPECT_EQ(-EACCES, or_errno(open(format("/proc/self/fd/%d", fd), O_RDWR)));
	EXPECT_EQ(-EACCES, or_errno(open(format("/proc/self/map_files/%lx-%lx", (long)area,
						(long)area + SYSPROPS_AREA_SIZE),
					 O_RDWR)));
	EXPECT_REFUSED(EBADF, or_errno(write(fd, "x", 1)));
	EXPECT_REFUSED(EINVAL, or_errno(ftruncate(fd, 0)));
}

TEST(no_mapping_is_or_becomes_writable)
{
	void *private;

	prepare();
	EXPECT_EQ(-EACCES, try_mmap(page, PROT_READ | PROT_WRITE, MAP_SHARED, 0));
	EXPECT_EQ(-EACCES, try_mmap(page, PROT_READ | PROT_WRITE, MAP_PRIVATE, 0));
	EXPECT_EQ(-EACCES, or_errno(mprotect((void *)area, page, PROT_READ | PROT_WRITE)));

	private = mmap(NULL, page, PROT_READ, MAP_PRIVATE, fd, 0);
	ASSERT_NE(MAP_FAILED, private);
	EXPECT_EQ(SYSPROPS_AREA_MAGIC, *(__u32 *)private);
	EXPECT_EQ(-EACCES, or_errno(mprotect(private, page, PROT_READ | PROT_WRITE)));
}

TEST(a_store_to_the_area_faults)
{
	prepare();
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++)
		EXPECT_REFUSED(-KILLED_BY(SIGSEGV), AS(ROOT, *(volatile char *)targets[i] = 1));
}

TEST(the_kernel_does_not_write_it_on_request)
{
	int memory, zeros;

	prepare();
	memory = open("/proc/self/mem", O_RDWR);
	zeros = open("/dev/zero", O_RDONLY);
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
		struct iovec from = { "12345678", 8 }, to = { targets[i], 8 };
		char *start = targets[i] - (uintptr_t)targets[i] % page;

		touch(targets[i]);
		EXPECT_REFUSED(EIO, or_errno(pwrite(memory, "12345678", 8, (uintptr_t)targets[i])));
		EXPECT_REFUSED(EFAULT, or_errno(process_vm_writev(getpid(), &from, 1, &to, 1, 0)));
		EXPECT_REFUSED(EFAULT, or_errno(read(zeros, targets[i], 8)));
		EXPECT_EQ(-1, madvise(start, page, MADV_REMOVE));
		EXPECT_VALUE("test.a", "old");
	}
}

static int stop_for_tracer(void)
{
	touch(targets[0]);
	touch(targets[1]);
	return ptrace(PTRACE_TRACEME, 0, NULL, NULL) ?: raise(SIGSTOP);
}

TEST(a_debugger_does_not_write_it)
{
	struct child tracee;
	long word;

	prepare();
	tracee = START(ROOT, stop_for_tracer());
	ASSERT_EQ(tracee.pid, waitpid(tracee.pid, NULL, 0));
	EXPECT_EQ(0, ptrace(PTRACE_POKEDATA, tracee.pid, &word, 1L));
	for (size_t i = 0; i < ARRAY_SIZE(targets); i++)
		EXPECT_REFUSED(EIO, or_errno(ptrace(PTRACE_POKEDATA, tracee.pid, targets[i], 1L)));
	kill_child(tracee);
}

TEST(no_page_can_be_pinned)
{
	int ends[2];

	prepare();
	ASSERT_EQ(0, pipe(ends));
	touch(targets[1]);
	EXPECT_EQ(-EFAULT, or_errno(vmsplice(ends[1], &(struct iovec){ targets[1], 8 }, 1, 0)));
}

TEST(a_mapping_stays_within_the_area)
{
	int far;

	prepare();
	EXPECT_EQ(-EINVAL, try_mmap(SYSPROPS_AREA_SIZE + page, PROT_READ, MAP_SHARED, 0));
	EXPECT_EQ(-EINVAL, try_mmap(page, PROT_READ, MAP_SHARED, SYSPROPS_AREA_SIZE));
	/* A 32-bit kernel refuses this one itself. */
	far = try_mmap(page, PROT_READ, MAP_SHARED, 1LL << 32);
	EXPECT_TRUE(far == -EINVAL || (sizeof(long) == 4 && far == -EOVERFLOW));
	EXPECT_EQ(MAP_FAILED, mremap((void *)area, SYSPROPS_AREA_SIZE, SYSPROPS_AREA_SIZE + page,
				     MREMAP_MAYMOVE));
	EXPECT_EQ(0, touch(targets[2]));
}

TEST(a_window_shows_its_own_part_of_a_long_record)
{
	size_t offset;
	char *window;

	prepare();
	ASSERT_EQ(0, sysprops_set("test.long", repeated('x', 8192)));
	offset = (char *)find_record(area, "test.long") - (char *)area + 4096;
	window = mmap(NULL, page, PROT_READ, MAP_SHARED, fd, offset - offset % page);
	ASSERT_NE(MAP_FAILED, window);
	EXPECT_EQ('x', touch(window + offset % page));
	ASSERT_EQ(0, sysprops_delete("test.long"));
	EXPECT_EQ(0, touch(window + offset % page));
}

TEST(the_area_has_the_documented_form)
{
	const struct sysprops_record *record;
	static const char zeros[40];
	const __u32 *directory;

	prepare();
	record = (const void *)targets[1];
	directory = (const void *)area + area->directory;
	EXPECT_EQ(SYSPROPS_AREA_MAGIC, area->magic);
	EXPECT_EQ(SYSPROPS_AREA_VERSION, area->version);
	EXPECT_EQ(1, area->serial);
	EXPECT_EQ(1, area->count);
	EXPECT_EQ(1, area->directory_len);
	EXPECT_EQ(targets[1] - targets[0], (ptrdiff_t)directory[0]);
	EXPECT_EQ(0, directory[0] % 16);
	EXPECT_EQ(0,
		  memcmp(record, "\2\0\0\0\0\0\0\xff\3\0\0\0\10\0\6\0test.a\0\0old\0\0\0\0\0", 32));

	/* The new value goes beside the old one, which is then wiped. */
	ASSERT_EQ(0, sysprops_set("test.a", "newer"));
	EXPECT_EQ(SYSPROPS_STAMP_MARK | 2 << 1 | 1, record->stamp);
	EXPECT_EQ(5, record->value_len[1]);
	EXPECT_EQ(0, memcmp(record->data, "test.a\0\0\0\0\0\0\0\0\0\0newer\0\0\0", 24));

	ASSERT_EQ(0, sysprops_set("test.neighbour", "keeps the page"));
	ASSERT_EQ(0, sysprops_delete("test.a"));
	EXPECT_EQ(0, memcmp(record, zeros, sizeof(zeros)));
	EXPECT_EQ(0, directory[0]);
	EXPECT_EQ(1, area->count);
}

TEST_HARNESS_MAIN
