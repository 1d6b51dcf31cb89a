# SPDX-License-Identifier: MIT
# Reads the targets, then rows of name, ours, baseline, unit and place. Prints a table and a TSV.
BEGIN {
	FS = "\t"
	layout = "%-44s %10s %10s %-8s %7s %-14s %s\n"
	printf layout, "", "ours", "baseline", "", "ratio", "target", "measured"
	print "name\tours\tbaseline\tratio" >tsv
}

NR == FNR {
	target[$1] = $2
	next
}

{
	ratio = $3 == "-" ? "-" : sprintf("%.3f", $2 / $3)
	# A target named FIRST_* is for all rows that start with that word.
	key = $1 in target ? $1 : substr($1, 1, index($1, "_")) "*"
	verdict = key in target ? target[key] (ratio + 0 <= target[key] + 0 ? " met" : " MISSED") : ""
	printf layout, $1, $2, $3, $4, ratio, verdict, $5
	print $1 "\t" $2 "\t" $3 "\t" ratio >tsv
}
