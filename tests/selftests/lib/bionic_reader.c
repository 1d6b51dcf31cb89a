// SPDX-License-Identifier: MIT
#include "bionic_reader.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support.h"

#define TRIE 0xfc6ed0ab
#define TABLE 0x45434f76
#define NONE 0xffffffff

#define load(word) __atomic_load_n(word, __ATOMIC_ACQUIRE)

enum {
	NODE_LEN,
	NODE_RECORD,
	NODE_LEFT,
	NODE_RIGHT,
	NODE_CHILDREN,
	NODE_SEGMENT
};
enum {
	ENTRY_NAME,
	ENTRY_LEN,
	ENTRY_LABEL,
	ENTRY_TYPE
};
enum {
	RULES_CHILDREN = 1,
	RULES_PREFIXES = 3,
	RULES_EXACT = 5
};

static const char *directory;
static const uint32_t *info, *main_area, *areas[1024];
static off_t area_size;

static const uint32_t *map_file(const char *path, off_t *size)
{
	int fd = open(path, O_RDONLY | O_NOFOLLOW);
	struct stat about;
	void *words;

	if (fd < 0)
		return NULL;
	must(!fstat(fd, &about) && !about.st_uid && !about.st_gid && !(about.st_mode & 022));
	words = mmap(NULL, about.st_size, PROT_READ, MAP_SHARED, fd, 0);
	must(words != MAP_FAILED && !close(fd));
	*size = about.st_size;
	return words;
}

static const uint32_t *map_area(const char *path)
{
	off_t size;
	const uint32_t *area = map_file(path, &size);

	if (area) {
		must(area[2] == 0x504f5250 && (area[3] == TRIE || area[3] == TABLE));
		must(!area_size || size == area_size);
		area_size = size;
	}
	return area;
}

void bionic_open(const char *path)
{
	off_t size;

	info = map_file(format("%s/property_info", path), &size);
	must(!info || (info[1] == 1 && info[2] == size));
	directory = path;
	main_area = map_area(info ? format("%s/properties_serial", path) : path);
	must(main_area);
}

static const uint32_t *words_at(const void *base, uint32_t offset)
{
	return (const uint32_t *)((const char *)base + offset);
}

static const char *text_at(uint32_t offset)
{
	return (const char *)info + offset;
}

static const uint32_t *item(const uint32_t *node, int list, uint32_t index)
{
	return words_at(info, words_at(info, node[list + 1])[index]);
}

static void take(const uint32_t *entry, uint32_t *found)
{
	for (int i = ENTRY_LABEL; i <= ENTRY_TYPE; i++)
		found[i] = entry[i] == NONE ? found[i] : entry[i];
}

static const uint32_t *child_named(const uint32_t *node, const char *name, size_t len)
{
	for (uint32_t low = 0, high = node[RULES_CHILDREN]; low < high;) {
		uint32_t middle = (low + high) / 2;
		const uint32_t *child = item(node, RULES_CHILDREN, middle);
		const char *text = text_at(words_at(info, child[0])[ENTRY_NAME]);
		int order = strncmp(text, name, len) ?: text[len];

		if (!order)
			return child;
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

static uint32_t route(const char *name, int wanted)
{
	const uint32_t *node = words_at(info, info[5]), *child;
	uint32_t found[] = { 0, 0, NONE, NONE };

	for (;; node = child) {
		const char *dot = strchr(name, '.');

		take(words_at(info, node[0]), found);
		for (uint32_t i = 0; i < node[RULES_PREFIXES]; i++) {
			const uint32_t *entry = item(node, RULES_PREFIXES, i);

			if (!strncmp(text_at(entry[ENTRY_NAME]), name, entry[ENTRY_LEN])) {
				take(entry, found);
				break;
			}
		}
		child = dot ? child_named(node, name, dot - name) : NULL;
		if (!child)
			break;
		name = dot + 1;
	}
	for (uint32_t i = 0; i < node[RULES_EXACT]; i++)
		if (!strcmp(text_at(item(node, RULES_EXACT, i)[ENTRY_NAME]), name))
			take(item(node, RULES_EXACT, i), found);
	return found[wanted];
}

const char *bionic_type(const char *name)
{
	return text_at(words_at(info, info[4])[1 + route(name, ENTRY_TYPE)]);
}

static const uint32_t *area_of_label(uint32_t index)
{
	const uint32_t *labels = words_at(info, info[3]);

	must(index < labels[0] && index < 1024);
	if (!areas[index])
		areas[index] = map_area(format("%s/%s", directory, text_at(labels[1 + index])));
	return areas[index];
}

static const uint32_t *follow(const uint32_t *area, const uint32_t *link)
{
	uint32_t offset = load(link);

	return offset ? words_at(area, 128 + offset) : NULL;
}

static const void *find_in_trie(const uint32_t *area, const char *name)
{
	const uint32_t *node = words_at(area, 128);

	for (;;) {
		int len = strcspn(name, "."), order;

		node = follow(area, &node[NODE_CHILDREN]);
		while (node && (order = len - (int)node[NODE_LEN] ?:
						memcmp(name, &node[NODE_SEGMENT], len)))
			node = follow(area, &node[order < 0 ? NODE_LEFT : NODE_RIGHT]);
		if (!node || !name[len])
			return node ? follow(area, &node[NODE_RECORD]) : NULL;
		name += len + 1;
	}
}

static const char *name_in_table(uint32_t entry)
{
	return (const char *)main_area + (entry & 0xffffff);
}

const struct bionic_record *bionic_find(const char *name)
{
	const uint32_t *area = info ? area_of_label(route(name, ENTRY_LABEL)) : main_area;

	if (!area || area[3] == TRIE)
		return area ? find_in_trie(area, name) : NULL;
	for (uint32_t i = 0, count = load(&area[0]); i < count; i++) {
		uint32_t entry = load(&area[8 + i]);

		if (entry >> 24 == strlen(name) && !memcmp(name_in_table(entry), name, entry >> 24))
			return (const void *)(name_in_table(entry) + 32);
	}
	return NULL;
}

const uint32_t *bionic_serial(void)
{
	return &main_area[1];
}

int bionic_wait(const uint32_t *word, uint32_t old)
{
	while (load(word) == old)
		syscall(SYS_futex, word, FUTEX_WAIT, old, NULL, NULL, 0);
	return 0;
}

const char *bionic_read(const struct bionic_record *record)
{
	static char value[sizeof(record->value)];

	for (;;) {
		uint32_t serial = load(&record->serial);

		if (serial & 1) {
			bionic_wait(&record->serial, serial);
			continue;
		}
		must(serial >> 24 < sizeof(value));
		memcpy(value, record->value, (serial >> 24) + 1);
		__atomic_thread_fence(__ATOMIC_ACQUIRE);
		if (load(&record->serial) == serial) {
			must(strlen(value) == serial >> 24);
			return value;
		}
	}
}

const char *bionic_get(const char *name)
{
	const struct bionic_record *record = bionic_find(name);

	if (!record)
		return "<none>";
	if (main_area[3] == TABLE || strncmp(name, "ro.", 3))
		return bionic_read(record);
	if (record->serial & 1 << 16)
		return (const char *)record + *words_at(record->value, 56);
	return record->value;
}

static int visit_nodes(const uint32_t *area, const uint32_t *node, void (*visit)(const char *))
{
	const uint32_t *record = node ? follow(area, &node[NODE_RECORD]) : NULL;
	int count = !!record;

	if (record)
		visit((const char *)record + sizeof(struct bionic_record));
	for (int link = NODE_LEFT; node && link <= NODE_CHILDREN; link++)
		count += visit_nodes(area, follow(area, &node[link]), visit);
	return count;
}

int bionic_foreach(void (*visit)(const char *name))
{
	int count = 0;

	for (uint32_t i = 0; main_area[3] == TABLE && i < main_area[0]; i++, count++)
		visit(name_in_table(main_area[8 + i]));
	if (main_area[3] == TRIE)
		count += visit_nodes(main_area, words_at(main_area, 128), visit);
	for (uint32_t i = 0; info && i < *words_at(info, info[3]); i++)
		if (area_of_label(i))
			count += visit_nodes(areas[i], words_at(areas[i], 128), visit);
	return count;
}
