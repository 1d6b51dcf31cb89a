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

function concerns(code)
{
	if (code ~ /\([ \t]*typeattribute[ \t]+property_type[ \t\r]*\)/)
		has_property_type = 1
	if (code ~ /\([ \t]*type[ \t]+properties_device[ \t\r]*\)/)
		has_device_type = 1
	if (code ~ /\([ \t]*fsuse[ \t]+trans[ \t]+"?tmpfs[" \t]/)
		has_tmpfs = 1
	return code ~ /property_service|sock_file/ || (code ~ /neverallow/ && code ~ /chr_file/)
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

# The old expression comes first, which adds nothing to the depth that the kernel limits.
function rewrite_constraint(rule,    class, exemption)
{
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

END {
	if (!has_class)
		fail("there is no class property_service; give all of an unconverted Android policy")
	if (!has_property_type)
		fail("there is no attribute property_type to tell properties from other types")
	if (!has_tmpfs)
		fail("there is no fs_use_trans for tmpfs, which the module's labels need")
	if (!has_device_type)
		print "(type properties_device)\n(roletype object_r properties_device)"
	for (i = 1; i <= declaration_count; i++)
		print declarations[i]
}
