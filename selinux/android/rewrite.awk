# SPDX-License-Identifier: MIT
# Moves "property_service set" to "sock_file write", which is what the module checks. The two now
# share a permission, so each rule is narrowed to its own kind of type: a rule about sockets must
# not grant a set, nor a rule about properties a write to a socket. sysprops.cil declares the kinds.

BEGIN {
	split("allow auditallow dontaudit neverallow", names)
	for (i in names)
		is_access_rule[names[i]] = 1
	split("booleanif tunableif true false", names)
	for (i in names)
		is_conditional[names[i]] = 1

	kind_types["property"] = "property_type"
	kind_types["socket"] = "(not sysprops_object)"
	kind_types["device"] = "(not properties_device)"

	SET = "(sock_file (write))"
}

function note_declaration(code,    words)
{
	if (code !~ /^[ \t]*\((type|class)[ \t]/)
		return
	split(code, words, /[ \t\r()]+/)
	if (words[2] == "type")
		is_type[words[3]] = 1
	else if (words[3] != "property_service" && !is_class[words[3]]++)
		classes[++class_count] = words[3]
}

function concerns(code)
{
	note_declaration(code)
	if (code ~ /\((common[ \t]+file|class[ \t]+chr_file)[ \t].*[ \t(]map[ \t\r)]/)
		has_map = 1
	if (code ~ /\(allow domain properties_device \(file \([a-z_ ]*read/)
		all_read_the_area = 1
	if (code ~ /\([ \t]*typeattribute[ \t]+property_type[ \t\r]*\)/)
		has_property_type = 1
	if (code ~ /\([ \t]*type[ \t]+properties_device[ \t\r]*\)/)
		has_device_type = 1
	if (code ~ /\([ \t]*fsuse[ \t]+trans[ \t]+"?tmpfs[" \t]/)
		has_tmpfs = 1
	return code ~ /property_service[^_]|sock_file|NO_IDENTIFIER/ ||
	       (code ~ /neverallow/ && code ~ /chr_file/)
}

# Returns an attribute that holds those of the target's types that are of the kind.
function narrowed(target, kind,    name)
{
	name = "sysprops_" kind "_of_" target
	gsub(/\./, "_", name)
	if (!(name in declared)) {
		declared[name] = 1
		declarations[++declaration_count] = \
			"(typeattribute " name ")\n" \
			"(typeattributeset " name " (and " target " " kind_types[kind] "))\n" \
			"(expandtypeattribute (" name ") true)"
	}
	return name
}

function move_to_sock_file(permissions,    text)
{
	text = format(permissions)
	if (text != "(property_service (set))" && text != "(property_service (all))")
		fail("cannot convert " text "; write (property_service (set))")
	replace(permissions, SET)
}

function rewrite_access_rule(rule,    class, source, target, kind)
{
	class = head(child[rule, 4])
	if (class == "property_service")
		kind = "property"
	else if (class == "sock_file")
		kind = "socket"
	else if (class == "chr_file" && head(rule) == "neverallow")
		kind = "device"
	else
		return

	source = word[child[rule, 2]]
	target = word[child[rule, 3]]
	if (kind == "property") {
		move_to_sock_file(child[rule, 4])
		# No domain is a property, so this comes to nothing either way.
		if (target == "self")
			target = source
	}
	if (target != "self")
		replace(child[rule, 3], narrowed(target, kind))
}

# A binary policy before version 29 lacks the names of the types that its constraints exempt.
# Each such test becomes one that never holds, which can only make the constraint stricter.
function drop_lost_exemptions(node,    i)
{
	if (head(node) == "not")
		fail("the policy is too old to record the types in a constraint, and it uses 'not'")
	if (size[node] == 3 && word[child[node, 3]] == "NO_IDENTIFIER") {
		replace(node, "(eq t1 sysprops_control)")
		return
	}
	for (i = 2; i <= size[node]; i++)
		if (is_list(child[node, i]))
			drop_lost_exemptions(child[node, i])
}

# The old expression comes first, which adds nothing to the depth that the kernel limits.
function rewrite_constraint(rule,    class, exemption)
{
	if (format(rule) ~ /NO_IDENTIFIER/) {
		drop_lost_exemptions(child[rule, 3])
		stricter_constraints++
	}
	class = head(child[rule, 2])
	if (class == "property_service") {
		move_to_sock_file(child[rule, 2])
		exemption = "(neq t2 property_type)"
	} else if (class == "sock_file") {
		exemption = "(eq t2 sysprops_object)"
	} else {
		return
	}
	replace(child[rule, 3], "(or " format(child[rule, 3]) " " exemption ")")
}

# With the class gone, a rule that is added later in Android's form fails to compile.
function drop_from_order(order,    i)
{
	for (i = 1; i <= size[order]; i++)
		if (word[child[order, i]] == "property_service")
			replace(child[order, i], "")
}

function names_a_shared_class(node,    i)
{
	if (head(node) == "property_service" || head(node) == "sock_file")
		return 1
	if (is_list(node))
		for (i = 1; i <= size[node]; i++)
			if (names_a_shared_class(child[node, i]))
				return 1
	return 0
}

function rewrite(node,    keyword, i)
{
	keyword = head(node)
	if (keyword in is_access_rule) {
		rewrite_access_rule(node)
	} else if (keyword == "constrain" || keyword == "mlsconstrain") {
		rewrite_constraint(node)
	} else if (keyword in is_conditional) {
		for (i = 2; i <= size[node]; i++)
			rewrite(child[node, i])
	} else if (keyword == "class" && word[child[node, 2]] == "property_service") {
		has_class = 1
		replace(node, "")
	} else if (keyword == "classorder") {
		drop_from_order(child[node, 2])
	} else if (names_a_shared_class(node)) {
		fail("cannot convert sock_file or property_service within '" keyword "'; " \
		     "write the rule at the top level, as checkpolicy does")
	}
}

# The file has the types that property_contexts uses, some of which a vendor may have left out.
function add_property_types(file,    type)
{
	while ((getline type <file) > 0) {
		if (!(type in is_type))
			continue
		if (!has_property_type++)
			print "(typeattribute property_type)"
		print "(typeattributeset property_type (" type "))"
	}
}

function warn(message)
{
	printf "convert: warning: %s\n", message >"/dev/stderr"
}

END {
	if (!has_class)
		fail("there is no class property_service; give all of an unconverted Android policy")
	if (ENVIRON["PROPERTY_TYPES"])
		add_property_types(ENVIRON["PROPERTY_TYPES"])
	if (!has_property_type)
		fail("there is no attribute property_type to tell properties from other types")
	if (!has_tmpfs)
		fail("there is no fs_use_trans for tmpfs, which the module's labels need")
	if (!has_device_type)
		print "(type properties_device)\n(roletype object_r properties_device)"
	for (i = 1; i <= declaration_count; i++)
		print declarations[i]
	if (has_map)
		print "(allow domain properties_device (chr_file (map)))"
	# Before Android 7 the properties were one file, and their types governed only sets.
	if (all_read_the_area && !("properties_serial" in is_type))
		print "(allow domain property_type (file (read)))"
	for (i = 1; ENVIRON["BOARD"] == "true" && i <= class_count; i++)
		print "(allow sysprops_board sysprops_ordinary (" classes[i] " (all)))"
	if (stricter_constraints)
		warn("the policy is too old to record which types " stricter_constraints \
		     " constraints exempt; they now exempt none, which matters only with categories")
}
