# SPDX-License-Identifier: MIT
# awk -v page=NAME.SECTION -f cut.awk MANUAL...: prints the Markdown of one man page.
#
# In the manual, a comment gives the text after it to some pages, up to the next such comment:
#
#   <!-- man getprop.1: print system properties -->    starts a page, in place of the next heading
#   <!-- man getprop.1 setprop.1 -->                   adds sections to each of these
#   <!-- man -->                                       is for no page
#
# Tables become lists of terms, since their prose does not fit a terminal in columns.

function reference(name)
{
	return "**" substr(name, 1, length(name) - 2) "**(" substr(name, length(name)) ")"
}

# A link to another page of the manual gives that page's file.
function unlink(text,    done, label, file)
{
	while (match(text, /\[[^][]*\]\([^)]*\)/)) {
		label = file = substr(text, RSTART + 1, RLENGTH - 2)
		done = done substr(text, 1, RSTART - 1)
		text = substr(text, RSTART + RLENGTH)
		sub(/\]\(.*/, "", label)
		sub(/.*\]\(/, "", file)
		sub(/#.*/, "", file)
		done = done label (file ~ /\.md$/ && file != label ? " (" file ")" : "")
	}
	return done text
}

function split_row(row, cells,    count, i)
{
	gsub(/\\\|/, "\001", row)
	count = split(substr(row, 2, length(row) - 2), cells, "|")
	for (i = 1; i <= count; i++) {
		gsub(/^ +| +$/, "", cells[i])
		gsub("\001", "|", cells[i])
	}
	return count
}

function print_row(row,    cells, count, i, text)
{
	count = split_row(unlink(row), cells)
	for (i = 2; i <= count; i++) {
		if (cells[i] == "")
			continue
		if (count > 2 && titles[i] !~ /^(meaning|does)$/ || titles[i] == "releases")
			cells[i] = "*" titles[i] ":* " cells[i]
		text = text (text == "" ? "" : "  \n") cells[i]
	}
	print cells[1] (text == "" ? "" : "\n: " text) "\n"
}

function print_heading(    i)
{
	if (top == "")
		top = length($1) - !starting
	if (length($1) == top)
		return
	if (length($1) > top + 1) {
		$1 = "##"
	} else {
		$1 = "#"
		for (i = 2; i <= NF; i++)
			if ($i !~ /[._]/)
				$i = toupper($i)
	}
	print
}

FNR == 1 {
	taking = 0
}

/^<!-- man .*-->$/ {
	starting = $3 == page ":"
	taking = starting || index($0, " " page " ") && $3 !~ /:$/
	top = ""
	if (starting) {
		source = FILENAME
		sub(/.*\//, "", source)
		print "# NAME\n\n" substr(page, 1, length(page) - 2) " - " \
			substr($0, index($0, ": ") + 2, length($0) - index($0, ": ") - 5) "\n"
		opening = 1
	} else if ($3 ~ /:$/) {
		others = others (others == "" ? "" : ", ") reference(substr($3, 1, length($3) - 1))
	}
	next
}

!taking {
	next
}

# An indented block after a list of terms would count as more of the last term.
indented && !/^    / {
	print "```"
	indented = 0
}

/^```/ {
	fenced = !fenced
}

!fenced && /^#+ / {
	print_heading()
	next
}

opening && NF && !indented {
	synopsis = !synopsis && /^    / && page ~ /[18]$/
	print (synopsis ? "# SYNOPSIS\n" : "# DESCRIPTION\n")
	opening = synopsis
}

fenced {
	print
	next
}

/^    / {
	if (!indented++)
		print "```"
	print substr($0, 5)
	next
}

/^\|/ {
	if (!rows++)
		split_row($0, titles)
	else if (rows > 2)
		print_row($0)
	next
}

{
	rows = 0
	print unlink($0)
}

END {
	if (indented)
		print "```"
	print "\n# SEE ALSO\n\n" others
	print "\nThis page is from *" source "* of the manual, whose files are in *share/doc/sysprops*."
}
