# SPDX-License-Identifier: MIT
# Reads CIL, and copies it out a statement at a time. One for which concerns(text) holds is parsed
# and given to rewrite(node) first. A node is a number: a word has word[node], and a list has
# size[node] and child[node, 1...].

function fail(message)
{
	printf "convert: %s%s\n", place, message >"/dev/stderr"
	failed = 1
	exit 1
}

function is_list(node)
{
	return node in size
}

function head(node)
{
	return is_list(node) && size[node] ? word[child[node, 1]] : ""
}

# Makes the node a word that prints as the given text, whatever it was.
function replace(node, text)
{
	delete size[node]
	word[node] = text
}

function format(node,    text, i)
{
	if (!is_list(node))
		return word[node]
	for (i = 1; i <= size[node]; i++)
		text = text (i > 1 ? " " : "") format(child[node, i])
	return "(" text ")"
}

# Returns a list of the statements in the code.
function parse(code,    stack, depth, token, node)
{
	stack[depth = 0] = ++nodes
	size[nodes] = 0
	while (match(code, /[()]|"[^"]*"|[^ \t\r()"]+/)) {
		token = substr(code, RSTART, RLENGTH)
		code = substr(code, RSTART + RLENGTH)
		if (token == ")") {
			depth--
			continue
		}
		node = ++nodes
		child[stack[depth], ++size[stack[depth]]] = node
		if (token == "(")
			size[stack[++depth] = node] = 0
		else
			word[node] = token
	}
	return stack[0]
}

function without_comment(line)
{
	if (!index(line, ";"))
		return line
	match(line, /^("[^"]*"|[^;"])*/)
	return substr(line, 1, RLENGTH)
}

function depth_change(code)
{
	gsub(/"[^"]*"/, "", code)
	return gsub(/\(/, "", code) - gsub(/\)/, "", code)
}

function finish_statement(    statements, i)
{
	if (concerns(pending_code)) {
		statements = parse(pending_code)
		for (i = 1; i <= size[statements]; i++) {
			rewrite(child[statements, i])
			print format(child[statements, i])
		}
	} else {
		printf "%s", pending_text
	}
	pending_code = pending_text = ""
}

function expect_closed()
{
	if (open_lists)
		fail("this statement is never closed")
}

FNR == 1 {
	expect_closed()
	sub(/^\357\273\277/, "")
}

{
	if (!open_lists)
		place = FILENAME ":" FNR ": "
	line_code = without_comment($0)
	pending_code = pending_code " " line_code
	pending_text = pending_text $0 "\n"
	open_lists += depth_change(line_code)
	if (open_lists < 0)
		fail("a parenthesis closes nothing")
	if (!open_lists)
		finish_statement()
}

END {
	if (failed)
		exit 1
	expect_closed()
	place = ""
}
