# SPDX-License-Identifier: MIT
# awk -v dir=DIR -v header=FILE -v version=N -f split.awk
#
# Splits the output of "kernel-doc -man" into DIR/NAME.3, a page for each call and structure, and
# gives each what a page of a library has and one of the kernel lacks.

function end_page()
{
	if (file == "")
		return
	print ".SH SEE ALSO\n.BR libsysprops (3)" >file
	close(file)
	file = ""
}

/^\.TH / {
	end_page()
	next
}

/^\.SH "?NAME/ {
	getline
	sub(/^struct /, "")
	file = dir "/" $1 ".3"
	print ".TH " $1 " 3 \"\" \"sysprops " version "\"\n.nh\n.nr HY 0\n.ad l\n.SH NAME" >file
}

/^\.SH "?SYNOPSIS/ {
	print ".SH LIBRARY\nlibsysprops (\\fBpkg\\-config \\-\\-cflags \\-\\-libs sysprops\\fP)" >file
	$0 = $0 "\n.B #include <" header ">\n.PP"
}

# kernel-doc ends a structure with an open quotation.
$0 == ".BI \"" {
	next
}

# It also puts a space before each comma.
/^\.BI / {
	sub(/ "  "/, "\" \"")
	sub(/" "/, "")
	sub(/^\.BI/, ".B")
}

/^\.SH "?(RETURN|Members|Description)"?$/ {
	$0 = toupper($0)
	sub(/RETURN/, "RETURN VALUE")
}

file != "" && NF {
	print >file
}

END {
	end_page()
}
