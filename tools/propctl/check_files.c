// SPDX-License-Identifier: MIT
/* propctl check FILE... */
#include <sys/stat.h>

#include "check.h"
#include "parse/props/boot.h"
#include "parse/props/derive.h"

struct checked_file {
	struct input input;
	enum file_kind kind;
};

struct checked_files {
	ARRAY_OF(struct checked_file);
};

/* Only a warning, because the file may get another mode when it is installed. */
static void check_mode(const struct checked_file *file, struct diag *diag)
{
	struct place place = place_at(file->input.path, 0);
	struct stat status;

	if (file->kind > FILE_KIND_RC || stat(place.file, &status) || !S_ISREG(status.st_mode))
		return;
	if (status.st_mode & FILE_SHARED_MODE)
		diag_warning(diag, place,
			     "propd refuses a file that its group or others may write");
	if ((file->kind == FILE_KIND_PROP || file->kind == FILE_KIND_RC) &&
	    !lstat(place.file, &status) && S_ISLNK(status.st_mode))
		diag_warning(diag, place, "propd refuses a symbolic link");
}

static void add_file(struct check *check, struct checked_files *files, const char *path,
		     enum file_kind kind)
{
	struct checked_file file = { .kind = kind };

	if (!input_read(&file.input, path, &check->diag))
		return;
	if (file.kind == FILE_KIND_COUNT || file.input.saved.len)
		file.kind = file_kind_guess(&file.input);
	check_mode(&file, &check->diag);
	*array_push(files) = file;
}

static void parse_config(struct check *check, struct input *input)
{
	check_take_config(check, &input->text);
}

static void parse_contexts(struct check *check, struct input *input)
{
	contexts_parse(&check->contexts, &input->text, &check->diag);
	check->has_contexts = true;
}

static void parse_acl(struct check *check, struct input *input)
{
	acl_parse(&check->acl, &input->text, &check->diag);
}

static void parse_props(struct check *check, struct input *input)
{
	input_parse_props(input, &check->props);
}

static void parse_rc(struct check *check, struct input *input)
{
	const struct rc_source source = check_rc_source(check, check->config.release);

	rc_parse(&check->script, &input->text, &source);
}

static void parse_seapp(struct check *check, struct input *input)
{
	check_seapp(check, &input->text);
}

/* XML names its own encoding, so a file that can be read again is taken as it is. */
static void parse_mac_permissions(struct check *check, struct input *input)
{
	struct buffer bytes = {};

	if (file_read(input->path, 0, &bytes, NULL, &(struct diag){}))
		buffer_add(&bytes, input->text.data, input->text.len);
	check_mac_permissions(check, input->path, buffer_string(&bytes), bytes.len);
	buffer_free(&bytes);
}

static void pass_over(struct check *check, struct input *input)
{
	diag_note(&check->diag, place_at(input->path, 0),
		  "not checked: it labels something other than properties or apps");
}

typedef void (*parser_fn)(struct check *check, struct input *input);

void check_files(struct check *check, char *const *paths)
{
	static const parser_fn parsers[] = {
		[FILE_KIND_CONFIG] = parse_config,
		[FILE_KIND_CONTEXTS] = parse_contexts,
		[FILE_KIND_ACL] = parse_acl,
		[FILE_KIND_PROP] = parse_props,
		[FILE_KIND_RC] = parse_rc,
		[FILE_KIND_SEAPP] = parse_seapp,
		[FILE_KIND_MAC] = parse_mac_permissions,
		[FILE_KIND_OTHER] = pass_over,
	};
	struct checked_files files = {};

	if (check->config_path)
		add_file(check, &files, check->config_path, FILE_KIND_CONFIG);
	for (; *paths; paths++)
		add_file(check, &files, *paths, check->kind);

	for (enum file_kind kind = 0; kind < FILE_KIND_COUNT; kind++) {
		array_for_each(file, &files) {
			if (file->kind != kind)
				continue;
			parsers[kind](check, &file->input);
			input_free(&file->input);
		}
		if (kind == FILE_KIND_ACL)
			check_finish_rules(check);
		if (kind == FILE_KIND_ACL && check->cmdline)
			boot_copy(&check->props);
		if (kind == FILE_KIND_PROP && check->derive)
			derive_props(&check->props);
	}
	check_finish_rc(check, NULL);
	free(files.items);
}
